# The mixed order (Huang 2010): each zone shows R, G and B in its own order, drawn anew for every
# cycle. A black field follows.
summary: each zone has its own pseudo-random colour order
fields: R G B K
order: shuffled
zones: 8x8
spread: block
seed: 0
