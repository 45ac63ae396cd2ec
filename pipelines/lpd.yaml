# Local primary desaturation, in our reading of its outline. Each zone's three primaries move towards
# each other until their triangle just holds the zone's colours.
summary: three fields of locally desaturated primaries
fields: D1 D2 D3
controller: local-primaries
zones: 24x24
spread: gaussian
solve: invert
dimming: peak
peak_stride: 3
smoothing: 0.6
