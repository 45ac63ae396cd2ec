#version 330 core
// The third pass: the cost's slope with each field's backlight, carried back through the solve.
#include "lattice.glsl"
#include "solve.glsl"
#include "drift.glsl"
#include "cells.glsl"
#include "penalty.glsl"

uniform sampler2D retina0, retina1, worst_pixels;
uniform float error_weight;

// A transmittance this near to 0 or 1 is held there by its bound.
const float AT_A_BOUND = 2e-4;
// In ΔE00. Under it an error is only rounding, and has no direction.
const float ERROR_ROUNDING = 0.05;

vec4 retina_at(int axis, ivec2 point) {
    return axis == 0 ? texelFetch(retina0, point, 0) : texelFetch(retina1, point, 0);
}

// A solve holds some fields at their bounds, and fits up to three others to the target. When a light changes, those move
// to stay fitted, and so undo part of what the change would cost. One 3x3 system gives that part, for all the lights.
// `columns` has how each field's light looks, and the cost's slope with its transmittance.
vec3 undone_slope(vec4 columns[FIELDS], float open[FIELDS]) {
    int left_out = FIELDS > 3 ? FIELDS - 1 : FIELDS;
    for (int f = FIELDS - 1; f >= 0; f--) {
        bool is_free = abs(open[f] - 0.5) < 0.5 - AT_A_BOUND;
        left_out = FIELDS > 3 && !is_free ? f : left_out;
        columns[f] *= is_free ? inversesqrt(dot(columns[f].xyz, columns[f].xyz) + 1e-8) : 0.0;
    }
    mat3 seen;
    vec3 slopes;
    for (int k = 0; k < 3; k++) {
        vec4 column = k < left_out ? columns[k] : columns[min(k + 1, FIELDS - 1)];
        seen[k] = column.xyz;
        slopes[k] = column.w;
    }
    mat3 products = transpose(seen) * seen;
    for (int k = 0; k < 3; k++) products[k][k] = 1.0 + 2e-5;
    return seen * (inverse(products) * slopes);
}

// The error, after its slope with the pixel's light. The solve has made it least, so nothing of that slope is undone.
vec4 error_and_slope(mat3 metric, vec3 miss) {
    vec3 seen = metric * miss;
    return vec4(seen * metric / length(vec4(seen, ERROR_ROUNDING)), length(seen));
}

// Returns the cost, and the break-up to the power by which it is pooled.
vec2 add_lattice_pixel(ivec2 point, inout vec4 values[OUTPUTS]) {
    vec3 target = texelFetch(targets, point, 0).rgb, miss = -target, drift = vec3(0.0);
    mat3 metric = metric_at(target);
    vec3 lights[FIELDS], drifts[FIELDS], slopes[FIELDS];
    float open[FIELDS], breakup = 0.0;
    for (int f = 0; f < FIELDS; f++) {
        vec4 field = solved_at(f, point);
        lights[f] = field.rgb;
        open[f] = field.a;
        drifts[f] = drift_at(f, point);
        miss += open[f] * lights[f];
        drift += open[f] * drifts[f];
        slopes[f] = vec3(0.0);
        for (int axis = 0; axis < 2; axis++) {
            vec4 retina = retina_at(axis, moved(point, (f - ANCHOR) * way_of(axis, point)));
            slopes[f] += retina.rgb;
            breakup += f == ANCHOR ? retina.a : 0.0;
        }
    }
    vec3 drift_slope = DRIFTS == 1 ? drift_cost_slope(metric * drift) * metric : vec3(0.0);
    vec4 columns[FIELDS], error = error_and_slope(metric, miss);
    for (int f = 0; f < FIELDS; f++) {
        columns[f] = vec4(metric * lights[f], dot(slopes[f], lights[f]) + dot(drift_slope, drifts[f]));
    }
    vec3 for_all = error_weight * error.rgb - undone_slope(columns, open) * metric;
    for (int f = 0; f < FIELDS; f++) values[f + 1].rgb = open[f] * (slopes[f] + for_all);
    return vec2(breakup * breakup_scale + error_weight * min(error.a, 40.0), breakup);
}

// It bears the penalty for `share` of its block. Returns its error.
float add_worst_pixel(ivec2 place, float share, inout vec4 values[OUTPUTS]) {
    vec4 layers[GAINS_LAYERS];
    vec3 target = working_target_at(place), lights[FIELDS];
    float open[CHANNELS];
    gains_at(place, layers);
    solve_with(target, layers, place.y, lights, open);
    vec3 miss = -target;
    for (int f = 0; f < FIELDS; f++) miss += clamp(open[f], 0.0, 1.0) * lights[f];
    vec4 error = error_and_slope(metric_at(target), miss);
    vec3 slope = error_weight * share * penalty_slope(error.a) * error.rgb;
    for (int f = 0; f < FIELDS; f++) values[f + 1].rgb += clamp(open[f], 0.0, 1.0) * slope;
    values[0] = vec4(max(-miss, 0.0) * step(3.0, error.a), error.a);
    return error.a;
}

void measure(ivec2 point, out vec4 values[OUTPUTS]) {
    for (int i = 0; i < OUTPUTS; i++) values[i] = vec4(0.0);
    vec2 cost = add_lattice_pixel(point, values);
    vec3 worst = texelFetch(worst_pixels, point, 0).xyz;
    float error = worst.z > 0.0 ? add_worst_pixel(ivec2(worst.xy), worst.z, values) : 0.0;
    values[1].a = cost.x + 0.5 * error_weight * worst.z * penalty_slope(error) * min(error, 40.0);
    values[2].a = worst.z * worst.z * step(GLARING, error);
    values[3].a = cost.y;
}
