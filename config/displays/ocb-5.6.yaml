# C.-H. Chen's 5.6-inch test platform: a filterless OCB panel at 240 fields a second.
summary: 5.6-inch QVGA OCB panel, RGB LEDs (C.-H. Chen)
resolution: 320x240
diagonal_inches: 5.6
filters: none
tone_curve: {gamma: 2.2}
lc_bits: 8
led_bits: 10
leakage: 0.002
leds:
  r: {xy: [0.695, 0.302], efficacy: 40}
  g: {xy: [0.190, 0.715], efficacy: 40}
  b: {xy: [0.142, 0.045], efficacy: 40}
backlight: {zones: 1x1}   # it changes colour only as a whole
timing: {frame_rate: 60, addressing_ms: 1.2, settling_ms: 1.0, flash_ms: 1.9, response_ms: 1.0}
viewing_distance_m: 0.43
assumed: [tone_curve, lc_bits, led_bits, leakage, leds, white, timing.response_ms, luminance,
          viewing_distance_m, driver]
