# Colour field arrangement (C.-H. Chen, chapter 3): RGB, GBR, BRG. Over three cycles the fringes average
# to grey, but green can stay off for five fields, and that flickers.
summary: rgb in an order that turns with each cycle
fields: R G B
order: turning
