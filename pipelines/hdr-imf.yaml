# Each zone's peak goes through the inverse of the frame's cumulative histogram (Y.-L. Chen, 2.1.2),
# which dims dark frames harder than bright ones.
summary: a filter LCD dimmed by the inverse of a mapping function
extends: hdr-max
rule: imf
