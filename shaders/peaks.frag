#version 330 core
// Each field's highest transmittance, for dimming.
#include "solve.glsl"
#include "cells.glsl"

void measure(ivec2 pixel, out vec4 values[OUTPUTS]) {
    solve_at(pixel, values);
}
