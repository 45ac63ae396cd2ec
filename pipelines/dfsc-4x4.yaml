# D-FSC with a vote in each block of the backlight (Chu 2010, II.B).
summary: dfsc with its own pattern in each of 4x4 blocks
extends: dfsc
zones: 4x4
spread: block
