# Ours. Gradient descent on the R, G and B levels of every zone in every field, against break-up in
# four directions, colour error and power. R, G and B name only how their fields start: any may take
# any colour. Each frame goes on from the last, and each cut starts afresh.
summary: every zone's colours optimised against break-up, colour error and power
fields: R D B G
controller: optimiser
solve: refit
zones: 24x24
spread: gaussian
compensation: colour
sharpness: 1.5    # how much more a doubled edge counts than a colour fringe; at 1 both count as in ΔE00
power_weight: 1   # raise it to save power, at a cost in colour error and then in break-up
reorder: false    # true races all six orders at each cut: slow, and this one usually wins
