# Two-field colour, in our reading of its outline. A zone's colours lie near a line; the fields are its
# two ends, and each pixel is the nearest mix. Colour is not exact.
summary: two fields of local colours
fields: D1 D2
controller: two-colours
zones: 24x24
spread: gaussian
solve: project
smoothing: 0.6
