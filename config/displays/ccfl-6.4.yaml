# Cheng and Pedram's LP064V1: a filter LCD lit by one cold-cathode lamp.
summary: 6.4-inch filter LCD with a CCFL (Cheng and Pedram)
resolution: 640x480
diagonal_inches: 6.4
filters: fitted
filter_transmission: 1/3
tone_curve: {gamma: 2.2}
lc_bits: 8
led_bits: 12
leakage: 0.002
leds:   # the lamp's light through each filter
  r: {xy: [0.66, 0.33]}
  g: {xy: [0.26, 0.64]}
  b: {xy: [0.145, 0.055]}
lamp:   # brightness = slope x watts + offset, below and above saturation
  linear_slope: 0.4991
  linear_offset: 0.1113
  saturated_slope: 0.1489
  saturated_offset: 0.6119
  panel_watts: [2.703e-3, 2.821e-4, 2.807e-5]
timing: {frame_rate: 60, flash_ms: 16.6}
viewing_distance_m: 0.5
assumed: [resolution, filter_transmission, tone_curve, lc_bits, led_bits, leakage, leds, white, timing,
          luminance, viewing_distance_m]
