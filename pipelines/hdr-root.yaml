# The square root of hdr-average's level (Y.-L. Chen, 2.1.2).
summary: a filter LCD whose zones follow the root of their mean
extends: hdr-max
rule: root
