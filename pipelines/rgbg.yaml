# The order of HoloLens (Microsoft, "Hologram stability"). Green has most of the luminance, and
# showing it twice at half level moves most of the flicker to twice the cycle rate.
summary: rgb with green shown twice
fields: R G B G
levels: 1 1/2 1 1/2
