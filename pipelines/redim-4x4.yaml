# Re-dimming with a pattern and levels for each block (Chu 2010, IV).
summary: redim in each of 4x4 blocks
extends: redim
zones: 4x4
spread: block
