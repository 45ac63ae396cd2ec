#version 330 core
// Peaks and sums of R, G, B and the largest channel, and the count of pixels.
#include "working.glsl"
#include "cells.glsl"

void measure(ivec2 first, out vec4 values[4 * OUTPUTS]) {
    vec3 colours[4];
    working_targets_of_span(first, colours);
    for (int i = 0; i < 4; i++) {
        values[3 * i] = values[3 * i + 1] = vec4(colours[i], largest(colours[i]));
        values[3 * i + 2] = vec4(1.0, 0.0, 0.0, 0.0);
    }
}
