# A locally dimmed filter LCD (Y.-L. Chen, 2.1.2). Each zone is as bright as its brightest subpixel.
summary: a filter LCD whose zones follow their peak
extends: lcd
controller: zone-rule
rule: max
zones: 8x8
spread: gaussian
compensation: colour   # or intensity, which ignores primaries, crosstalk and leakage
