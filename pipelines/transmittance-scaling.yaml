# Transmittance scaling (Cheng and Pedram): the least backlight whose best window of codes keeps the
# contrast fidelity. `fieldlight display front` shows every other choice of fidelity.
summary: a filter LCD with the least lamp power for a given fidelity
extends: lcd
controller: fidelity
fidelity: 0.9
max_shift: 0.06   # of black; without a bound, shadows are crushed
