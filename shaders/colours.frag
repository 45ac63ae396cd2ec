#version 330 core
// Peaks and sums of R, G, B and the largest channel, and the count of pixels.
#include "working.glsl"
#include "cells.glsl"

void measure(ivec2 pixel, out vec4 values[OUTPUTS]) {
    vec3 colour = working_target_at(pixel);
    values[0] = values[1] = vec4(colour, largest(colour));
    values[2] = vec4(1.0, 0.0, 0.0, 0.0);
}
