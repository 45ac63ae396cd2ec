# RGBDw with a colour for each zone, which Y.-L. Chen proposes in chapter 5. The fields are dimmed
# by zone.
summary: rgbdw with local colours
fields: R G B Dw
controller: local-colour
zones: 8x8
spread: gaussian
smoothing: 0.8
compensation: colour
dimming: peak
