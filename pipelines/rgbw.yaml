# RGBWmin (C.-H. Chen, chapter 3). The grey part of each pixel moves into a white field, so
# white things don't break up at all. The white field doubles the LED power.
summary: a white field carries each pixel's grey part
fields: R G B W
