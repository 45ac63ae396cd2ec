# A conventional LCD, as the reference for power. It has no break-up.
summary: colour filters, and the backlight full on
fields: RGB
solve: filter
