# rgbw solved through the display's colour model (Y.-L. Chen, chapter 4): its primaries, its leakage,
# and what a slow LC carries into the next field.
summary: rgbw through the display's colour model
extends: rgbw
compensation: colour
