#version 330 core
// D-FSC's votes: for red, green and blue, the pixels in which it is clearly the smallest; then lit pixels.
#include "working.glsl"
#include "cells.glsl"

uniform float margin;

// Below this (code 25 of 255) a pixel is as good as black, and its ratios are noise.
const float LIT = 0.01;

void measure(ivec2 pixel, out vec4 values[OUTPUTS]) {
    vec3 colour = working_target_at(pixel);
    vec3 others = min(colour.gbr, colour.brg);
    vec3 votes = vec3(lessThan(colour, (1.0 - margin) * others)) * step(LIT, others);
    values[0] = vec4(votes, step(LIT, largest(colour)));
}
