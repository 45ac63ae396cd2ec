# Prior art (C.-H. Chen, chapter 3): RGB twice a frame, at half level. The fringes are half as wide,
# and the panel must run twice as fast.
summary: rgb at twice the field rate
fields: R G B R G B
levels: 1/2 1/2 1/2 1/2 1/2 1/2
