#version 330 core
// RGBC/Y's counts: pixels with r >= g, and pixels with b >= g.
#include "working.glsl"
#include "cells.glsl"

void measure(ivec2 first, out vec4 values[4 * OUTPUTS]) {
    vec3 colours[4];
    working_targets_of_span(first, colours);
    for (int i = 0; i < 4; i++) values[i] = vec4(step(colours[i].gg, colours[i].rb), 0.0, 0.0);
}
