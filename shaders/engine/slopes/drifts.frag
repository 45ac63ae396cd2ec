#version 330 core
// With a spread tolerance, a fourth pass: the cost's slope with each field's drift.
#include "lattice.glsl"
#include "cells.glsl"
#include "drift.glsl"

void measure(ivec2 point, out vec4 values[OUTPUTS]) {
    mat3 metric = metric_at(texelFetch(targets, point, 0).rgb);
    vec3 drift = vec3(0.0);
    for (int f = 0; f < FIELDS; f++) drift += solved_at(f, point).a * drift_at(f, point);
    vec3 slope = drift_cost_slope(metric * drift) * metric;
    for (int f = 0; f < FIELDS; f++) values[f] = vec4(solved_at(f, point).a * slope, 0.0);
}
