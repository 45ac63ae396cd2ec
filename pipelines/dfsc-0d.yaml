# D-FSC with conventional dimming (Chu 2010, III). Each field's backlight falls to the field's peak,
# rounded up to eighths, and the LC opens to match. One bright pixel keeps a field at full level.
summary: dfsc with each field dimmed to its peak
extends: dfsc
dimming: peak
dimming_steps: 8
dither: false
