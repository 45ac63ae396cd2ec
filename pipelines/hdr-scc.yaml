# Y.-L. Chen (2.1.2) only sketches this; here is our reading. Each channel's mean puts the zone in a
# dark, a middle or a bright segment, which take the average, root and max rule.
summary: a filter LCD with coloured zones, segment colour control
extends: hdr-max
rule: scc
