#version 330 core
// Each field's summed luminance, which gives the flicker and the retinal image's anchor. An output past
// those counts the pixels.
#include "light.glsl"
#include "cells.glsl"

void measure(ivec2 pixel, out vec4 values[OUTPUTS]) {
    for (int i = 0; i < OUTPUTS; i++) values[i] = vec4(i < GROUPS ? 0.0 : 1.0);
    for (int f = 0; f < FIELDS; f++) {
        values[f / 4][f % 4] = max(dot(field_light(f, vec2(pixel) + 0.5), LUMINANCE), 0.0);
    }
}
