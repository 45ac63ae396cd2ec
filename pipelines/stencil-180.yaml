# The 180 Hz stencil method, in our reading of its outline. There is no green field: D carries all the
# green, with as much red and blue as nearly all pixels of the zone can take.
summary: three fields, a green-based local colour, then R and B
fields: D R B
controller: green-base
zones: 24x24
spread: gaussian
solve: invert
dimming: peak
peak_stride: 3
smoothing: 0.6
