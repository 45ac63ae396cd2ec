#version 330 core
// The third pass: the cost's slope with each field's backlight, carried back through the solve.
#include "lattice.glsl"
#include "solve.glsl"
#include "drift.glsl"
#include "cells.glsl"
#include "penalty.glsl"

uniform sampler2D retina0, retina1, worst_pixels;
uniform float error_weight;

const float NUDGE = 0.02;
// In ΔE00. Under it an error is only rounding, and has no direction.
const float ERROR_ROUNDING = 0.05;

vec4 retina_at(int axis, ivec2 point) {
    return axis == 0 ? texelFetch(retina0, point, 0) : texelFetch(retina1, point, 0);
}

// To a solve, more light in a field is like less to aim for. So the transmittances' slope with the target says how much
// of a change of any light they undo. `open_slopes` are the cost's with each transmittance.
vec3 undone_slope(vec3 target, vec3 lights[FIELDS], float open[FIELDS], float open_slopes[FIELDS], float way) {
    vec3 nudges = way * (target + 0.2 * largest(target) + 1e-4), undone = vec3(0.0);
    for (int c = 0; c < 3; c++) {
        float nudged[CHANNELS];
        solve(target + nudges * vec3(equal(ivec3(c), ivec3(0, 1, 2))), lights, nudged);
        for (int f = 0; f < FIELDS; f++) undone[c] += open_slopes[f] * (clamp(nudged[f], 0.0, 1.0) - open[f]);
    }
    return undone / nudges;
}

// The error's slope with the pixel's light, and the error.
vec4 error_and_slope(mat3 metric, vec3 miss) {
    vec3 seen = metric * miss;
    return vec4(seen * metric / length(vec4(seen, ERROR_ROUNDING)), length(seen));
}

// Returns the cost, and the break-up to the power by which it is pooled.
vec2 add_lattice_pixel(ivec2 point, float way, inout vec4 values[OUTPUTS]) {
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
    vec4 error = error_and_slope(metric, miss);
    float open_slopes[FIELDS];
    for (int f = 0; f < FIELDS; f++) {
        slopes[f] += error_weight * error.rgb;
        open_slopes[f] = dot(slopes[f], lights[f]) + dot(drift_slope, drifts[f]);
    }
    vec3 undone = undone_slope(target, lights, open, open_slopes, way);
    for (int f = 0; f < FIELDS; f++) values[f + 1].rgb = open[f] * (slopes[f] - undone);
    return vec2(breakup * breakup_scale + error_weight * min(error.a, 40.0), breakup);
}

// It bears the penalty for `share` of its block. Returns its error.
float add_worst_pixel(ivec2 place, float share, float way, inout vec4 values[OUTPUTS]) {
    vec4 layers[GAINS_LAYERS];
    vec3 target = working_target_at(place), lights[FIELDS];
    float open[CHANNELS];
    gains_at(place, layers);
    solve_with(target, layers, place.y, lights, open);
    vec3 miss = -target;
    for (int f = 0; f < FIELDS; f++) {
        open[f] = clamp(open[f], 0.0, 1.0);
        miss += open[f] * lights[f];
    }
    vec4 error = error_and_slope(metric_at(target), miss);
    float open_slopes[FIELDS];
    for (int f = 0; f < FIELDS; f++) open_slopes[f] = dot(error.rgb, lights[f]);
    vec3 slope = error.rgb - undone_slope(target, lights, open, open_slopes, way);
    for (int f = 0; f < FIELDS; f++) values[f + 1].rgb += error_weight * share * penalty_slope(error.a) * open[f] * slope;
    values[0] = vec4(max(-miss, 0.0) * step(3.0, error.a), error.a);
    return error.a;
}

void measure(ivec2 point, out vec4 values[OUTPUTS]) {
    for (int i = 0; i < OUTPUTS; i++) values[i] = vec4(0.0);
    // Neighbours nudge opposite ways, so that their biases cancel.
    float way = ((point.x ^ point.y) & 1) == 0 ? NUDGE : -NUDGE;
    vec2 cost = add_lattice_pixel(point, way, values);
    vec3 worst = texelFetch(worst_pixels, point, 0).xyz;
    float error = worst.z > 0.0 ? add_worst_pixel(ivec2(worst.xy), worst.z, way, values) : 0.0;
    values[1].a = cost.x + 0.5 * error_weight * worst.z * penalty_slope(error) * min(error, 40.0);
    values[2].a = worst.z * worst.z * step(GLARING, error);
    values[3].a = cost.y;
}
