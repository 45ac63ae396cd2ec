#version 330 core
// Each field's summed luminance as it would be solved.
#include "solve.glsl"
#include "cells.glsl"

void measure(ivec2 pixel, out vec4 values[OUTPUTS]) {
    vec3 target = working_target_at(pixel), backlight[FIELDS];
    vec4 layers[GAINS_LAYERS];
    float open[CHANNELS];
    gains_at(pixel, layers);
    solve_with(target, layers, pixel.y, backlight, open);
    for (int i = 0; i < OUTPUTS; i++) values[i] = vec4(0.0);
    for (int f = 0; f < FIELDS; f++) {
        values[f / 4][f % 4] = clamp(open[f], 0.0, 1.0) * dot(backlight[f], working_luminance);
    }
}
