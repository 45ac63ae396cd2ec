# Prior art (C.-H. Chen, chapter 3): the white field shows each pixel's largest channel, and R, G and B
# stay as they are. Every colour is washed out, as color_error reports. Half levels keep white at 1.
summary: a white field from the largest channel; it desaturates
fields: R G B W
levels: 1/2 1/2 1/2 1/2
solve: largest
