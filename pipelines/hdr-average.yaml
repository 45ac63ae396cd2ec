# Each zone is the mean of its pixels' largest subpixels (Y.-L. Chen, 2.1.2). Highlights clip.
summary: a filter LCD whose zones follow their mean
extends: hdr-max
rule: average
