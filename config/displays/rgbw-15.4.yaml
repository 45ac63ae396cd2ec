# Y.-L. Chen's 15.4-inch laptop panel: filterless TN, with red, green, blue and white LEDs.
summary: 15.4-inch TN panel, RGB and white LEDs (Y.-L. Chen)
resolution: 1280x800
diagonal_inches: 15.4
filters: none
tone_curve: {gamma: 2.2}
lc_bits: 8
led_bits: 10
leds:
  r: {xy: [0.692, 0.305], efficacy: 40, leakage: 0.0010}
  g: {xy: [0.195, 0.710], efficacy: 40, leakage: 0.0009}
  b: {xy: [0.145, 0.042], efficacy: 40, leakage: 0.0014}
  w: {xy: [0.300, 0.305], efficacy: 100, leakage: 0.0010}
backlight: {zones: 1x1}   # lit from the sides
timing: {frame_rate: 60, addressing_ms: 1.39, settling_ms: 1.39, flash_ms: 1.39, response_ms: 1.4}
viewing_distance_m: 0.6
assumed: [tone_curve, lc_bits, led_bits, leds.r.xy, leds.g.xy, leds.b.xy, leds.w.xy, leds.r.leakage,
          leds.g.leakage, leds.b.leakage, leds.w.leakage, white, timing.addressing_ms, timing.settling_ms,
          timing.response_ms, luminance, viewing_distance_m, driver, backlight.scan_strips]
