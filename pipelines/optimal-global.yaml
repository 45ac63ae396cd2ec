# Ours. optimal for a display with one backlight: gradient descent on the R, G and B levels of each field,
# from a few thousand pixels a frame. Blue is furthest from D, as its fringe carries the least lightness.
summary: one backlight's colours optimised against break-up, colour error and power
fields: R D G B
controller: global-optimiser
solve: refit
compensation: colour
sharpness: 1.85
error_weight: 1.5
reorder: true   # a green picture does better as R D B G
