# RGBDw (Y.-L. Chen, chapter 4): the white LED gives the grey part of the searched colour, and the
# coloured LEDs the rest.
summary: rgbd with a white LED for the grey part of D
extends: rgbd-opt
fields: R G B Dw
