# As dfsc-0d, with a pattern and a level for each block (Chu 2010).
summary: dfsc-4x4 with each block dimmed to its peak
extends: dfsc-0d
zones: 4x4
spread: block
