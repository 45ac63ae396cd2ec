# RGBWw (Y.-L. Chen, chapter 4): a white LED lights the white field, for far less power than three
# coloured ones. Its white is not theirs, so the colour model is needed.
summary: rgbw with the white field lit by a white LED
fields: R G B Ww
compensation: colour
