# Y.-L. Chen (2.1.2) only sketches this; here is our reading. Start from hdr-max's white level, and
# lower each LED by the difference between that and its own channel's peak.
summary: a filter LCD with coloured zones, delta-colour adjustment
extends: hdr-max
rule: dca
