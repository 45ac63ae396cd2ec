# Pseudo 0-D dimming (Chu 2010, III). The mixed field's light is capped, so its backlight can be halved
# on any picture. R, G and B carry the whole remainder, which the paper's (6) to (8) would clip.
summary: dfsc with a capped mixed field at half level
extends: dfsc
levels: 1 1 1 1/2
threshold: 1/3
dither: false
