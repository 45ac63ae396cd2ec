# C.-H. Chen's 32-inch television: a filterless OCB panel at 240 fields a second.
summary: 32-inch OCB television, RGB LEDs (C.-H. Chen)
resolution: 1366x768
diagonal_inches: 32
filters: none
tone_curve: {gamma: 2.2}
lc_bits: 8
led_bits: 10
leakage: 0.0017
leds:
  r: {xy: [0.695, 0.302], efficacy: 40}
  g: {xy: [0.190, 0.715], efficacy: 40}
  b: {xy: [0.142, 0.045], efficacy: 40}
backlight: {zones: 1x1}   # it changes colour only as a whole
timing: {frame_rate: 60, addressing_ms: 1.1, settling_ms: 1.0, flash_ms: 2.0, response_ms: 1.0}
viewing_distance_m: 2.4
driver: {strings: 12}   # of Huang's converter, which comes to about the thesis's 50 W
assumed: [tone_curve, lc_bits, led_bits, leakage, leds, white, timing.addressing_ms, timing.settling_ms,
          timing.flash_ms, timing.response_ms, luminance, viewing_distance_m, driver, backlight.scan_strips]
