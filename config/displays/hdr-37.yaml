# Y.-L. Chen's 37-inch television: colour filters over 8x8 zones of RGB LEDs.
summary: 37-inch filter LCD over zones of RGB LEDs (Y.-L. Chen)
resolution: 1920x1080
diagonal_inches: 37
filters: fitted
filter_transmission: 1/3
crosstalk:   # a row an LED: the shares of its light that pass the red, green and blue filters
  - [0.96, 0.035, 0.005]
  - [0.03, 0.89, 0.08]
  - [0.005, 0.075, 0.92]
tone_curve: {gamma: 2.2}
lc_bits: 8
led_bits: 12
leakage: 0.001
leds:
  r: {xy: [0.695, 0.302], efficacy: 40}
  g: {xy: [0.190, 0.715], efficacy: 40}
  b: {xy: [0.142, 0.045], efficacy: 40}
backlight: {zones: 8x8, spread: gaussian}
timing: {frame_rate: 60, flash_ms: 16.6}
viewing_distance_m: 2.8
driver: {strings: 6}
assumed: [filter_transmission, crosstalk, tone_curve, lc_bits, led_bits, leakage, leds, white, timing,
          luminance, viewing_distance_m, driver, backlight.spread]
