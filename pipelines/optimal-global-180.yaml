# optimal-global in three fields. With no green field it can't mix every colour, so a little colour error
# is traded for break-up.
summary: optimal-global in three fields, for 180 Hz panels
extends: optimal-global
fields: R D B
solve: invert
sharpness: 2
error_weight: 1
