# The four-field arrangement (C.-H. Chen, chapter 3): RGBR, GBRG, BRGB. The repeated colour is at half
# level each time.
summary: four fields in an order that turns with each cycle
fields: R G B R
levels: 1/2 1 1 1/2
order: turning
