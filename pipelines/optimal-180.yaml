# optimal in three fields. With no green field a zone can't mix every colour, so a little colour error
# is traded for break-up.
summary: optimal in three fields, for 180 Hz panels
extends: optimal
fields: R D B
solve: invert
