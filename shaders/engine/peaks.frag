#version 330 core
// Each field's highest transmittance, for dimming.
#include "solve.glsl"
#include "cells.glsl"

void measure(ivec2 first, out vec4 values[4 * OUTPUTS]) {
    vec4 spans[CHANNELS];
    solve_span(first, spans);
    for (int i = 0; i < 4 * OUTPUTS; i++) values[i] = vec4(0.0);
    for (int i = 0; i < 4; i++) {
        for (int c = 0; c < CHANNELS; c++) values[i * OUTPUTS + c / 4][c % 4] = spans[c][i];
    }
}
