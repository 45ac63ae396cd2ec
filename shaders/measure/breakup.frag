#version 330 core
// The retinal image's distance from the target: CIEDE2000, the same without lightness, and CIELUV;
// then the count of pixels.
#include "source.glsl"
#include "retina.glsl"
#include "colour.glsl"
#include "cells.glsl"

void measure(ivec2 pixel, out vec4 values[OUTPUTS]) {
    vec3 target = target_at(pixel), retina = retina_at(vec2(pixel) + 0.5);
    float luv = WITH_LUV == 1 ? distance(luv_of(target), luv_of(retina)) : 0.0;
    values[0] = vec4(ciede2000(lab_of(target), lab_of(retina)), luv, 1.0);
}
