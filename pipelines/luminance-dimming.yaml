# Backlight luminance dimming, as Cheng and Pedram review it. The lamp falls to the factor b at which
# only a set share of the pixels saturates.
summary: a filter LCD with one dimmed lamp
extends: lcd
controller: luminance
keeps: contrast    # x' = x/b; or brightness, x' = x + (1 - b)
saturated: 0.01
