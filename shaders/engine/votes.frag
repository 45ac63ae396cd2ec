#version 330 core
// D-FSC's votes: for red, green and blue, the pixels in which it is clearly the smallest; then lit pixels.
#include "working.glsl"
#include "cells.glsl"

uniform float margin;

// Below this (code 25 of 255) a pixel is as good as black, and its ratios are noise.
const float LIT = 0.01;

void measure(ivec2 first, out vec4 values[4 * OUTPUTS]) {
    vec3 colours[4];
    working_targets_of_span(first, colours);
    for (int i = 0; i < 4; i++) {
        vec3 others = min(colours[i].gbr, colours[i].brg);
        vec3 votes = vec3(lessThan(colours[i], (1.0 - margin) * others)) * step(LIT, others);
        values[i] = vec4(votes, step(LIT, largest(colours[i])));
    }
}
