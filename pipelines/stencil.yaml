# Stencil-FSC. A backlight of local colours lets D carry nearly the whole picture, and R, G and B add
# the detail. Those three are dimmed to levels at which no pixel clips, whatever the spread.
summary: a D field of local colours, and all fields dimmed locally
fields: D R G B
controller: local-colour
headroom: 1.3    # D is this many times each zone's peak
zones: 24x24
spread: gaussian
dimming: peak
smoothing: 0.8   # levels still rise at once, and start afresh at a cut
