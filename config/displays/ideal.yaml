# A panel with no faults, on which a method shows only its own.
summary: sRGB primaries and curve, 8-bit LC, a D65 white LED, no leakage
tone_curve: srgb
lc_bits: 8
led_bits: 12
filters: optional
leds:
  r: {xy: [0.64, 0.33], efficacy: 40}
  g: {xy: [0.30, 0.60], efficacy: 40}
  b: {xy: [0.15, 0.06], efficacy: 40}
  w: {xy: [0.3127, 0.3290], efficacy: 100}
