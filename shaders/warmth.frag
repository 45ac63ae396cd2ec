#version 330 core
// RGBC/Y's counts: pixels with r >= g, and pixels with b >= g.
#include "working.glsl"
#include "cells.glsl"

void measure(ivec2 pixel, out vec4 values[OUTPUTS]) {
    vec3 colour = working_target_at(pixel);
    values[0] = vec4(step(colour.gg, colour.rb), 0.0, 0.0);
}
