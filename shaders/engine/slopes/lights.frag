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

struct Pixel {
    vec3 target;
    mat3 metric;
    vec3 lights[FIELDS];
    float open[CHANNELS];
    vec3 light_slopes[FIELDS];  // of the cost, with the light that each field gives
    float open_slopes[FIELDS];  // of any other cost, with each transmittance
};

vec4 retina_at(int axis, ivec2 point) {
    return axis == 0 ? texelFetch(retina0, point, 0) : texelFetch(retina1, point, 0);
}

vec3 miss_of(Pixel pixel) {
    vec3 miss = -pixel.target;
    for (int f = 0; f < FIELDS; f++) miss += pixel.open[f] * pixel.lights[f];
    return miss;
}

// A solve holds some fields at their bounds, and fits up to three others by least squares. When a light changes, those
// move so as to stay fitted. One 3x3 system says what that costs, for all the lights at once.
void add_slopes(Pixel pixel, vec3 seen_miss, float weight, inout vec4 values[OUTPUTS]) {
    vec3 miss_slope = seen_miss * pixel.metric;
    vec3 error_slope = weight * miss_slope / length(vec4(seen_miss, ERROR_ROUNDING));
    // The first field at a bound, or else the last, is left out of the three.
    bool is_free[FIELDS];
    int held = FIELDS > 3 ? FIELDS - 1 : FIELDS;
    vec4 columns[FIELDS];  // how the free field's light looks, and the cost's slope with its transmittance
    for (int f = FIELDS - 1; f >= 0; f--) {
        is_free[f] = abs(pixel.open[f] - 0.5) < 0.5 - AT_A_BOUND;
        held = FIELDS > 3 && !is_free[f] ? f : held;
        float slope = dot(pixel.light_slopes[f] + error_slope, pixel.lights[f]) + pixel.open_slopes[f];
        columns[f] = is_free[f] ? vec4(pixel.metric * pixel.lights[f], slope) : vec4(0.0);
    }
    mat3 seen;
    vec3 slopes, scales;
    for (int k = 0; k < 3; k++) {
        vec4 column = k < held ? columns[k] : columns[min(k + 1, FIELDS - 1)];
        scales[k] = inversesqrt(dot(column.xyz, column.xyz) + 1e-8);
        seen[k] = column.xyz * scales[k];
        slopes[k] = column.w * scales[k];
    }
    mat3 products = transpose(seen) * seen;
    for (int k = 0; k < 3; k++) products[k][k] = 1.0 + 2e-5;
    vec3 moves = inverse(products) * slopes;
    vec3 undone = (seen * moves) * pixel.metric;
    moves *= scales;
    for (int f = 0; f < FIELDS; f++) {
        float move = f == held ? 0.0 : f < held ? moves[min(f, 2)] : moves[max(f - 1, 0)];
        values[f + 1].rgb += pixel.open[f] * (pixel.light_slopes[f] + error_slope - undone) - move * miss_slope;
    }
}

// Returns the cost, and the break-up to the power by which it is pooled.
vec2 add_lattice_pixel(ivec2 point, inout vec4 values[OUTPUTS]) {
    Pixel pixel;
    pixel.target = texelFetch(targets, point, 0).rgb;
    pixel.metric = metric_at(pixel.target);
    vec3 drift = vec3(0.0), drifts[FIELDS];
    float breakup = 0.0;
    for (int f = 0; f < FIELDS; f++) {
        vec4 field = solved_at(f, point);
        pixel.lights[f] = field.rgb;
        pixel.open[f] = field.a;
        drifts[f] = drift_at(f, point);
        drift += field.a * drifts[f];
        pixel.light_slopes[f] = vec3(0.0);
        for (int axis = 0; axis < 2; axis++) {
            vec4 retina = retina_at(axis, moved(point, (f - ANCHOR) * way_of(axis, point)));
            pixel.light_slopes[f] += retina.rgb;
            breakup += f == ANCHOR ? retina.a : 0.0;
        }
    }
    vec3 drift_slope = DRIFTS == 1 ? drift_cost_slope(pixel.metric * drift) * pixel.metric : vec3(0.0);
    for (int f = 0; f < FIELDS; f++) pixel.open_slopes[f] = dot(drift_slope, drifts[f]);
    vec3 seen_miss = pixel.metric * miss_of(pixel);
    add_slopes(pixel, seen_miss, error_weight, values);
    return vec2(breakup * breakup_scale + error_weight * min(length(seen_miss), 40.0), breakup);
}

// It bears the penalty for `share` of its block. Returns its error.
float add_worst_pixel(ivec2 place, float share, inout vec4 values[OUTPUTS]) {
    Pixel pixel;
    vec4 layers[GAINS_LAYERS];
    pixel.target = working_target_at(place);
    gains_at(place, layers);
    solve_with(pixel.target, layers, place.y, pixel.lights, pixel.open);
    pixel.metric = metric_at(pixel.target);
    for (int f = 0; f < FIELDS; f++) {
        pixel.open[f] = clamp(pixel.open[f], 0.0, 1.0);
        pixel.light_slopes[f] = vec3(0.0);
        pixel.open_slopes[f] = 0.0;
    }
    vec3 miss = miss_of(pixel), seen_miss = pixel.metric * miss;
    float error = length(seen_miss);
    add_slopes(pixel, seen_miss, error_weight * share * penalty_slope(error), values);
    values[0] = vec4(max(-miss, 0.0) * step(3.0, error), error);
    return error;
}

void measure(ivec2 point, out vec4 values[OUTPUTS]) {
    for (int i = 0; i < OUTPUTS; i++) values[i] = vec4(0.0);
    vec2 cost = add_lattice_pixel(point, values);
    vec3 worst = texelFetch(worst_pixels, point, 0).xyz;
    float error = worst.z > 0.0 ? add_worst_pixel(ivec2(worst.xy), worst.z, values) : 0.0;
    values[1].a = cost.x + 0.5 * error_weight * worst.z * penalty_slope(error) * min(error, 40.0);
    values[2].a = worst.z * step(GLARING, error);
    values[3].a = cost.y;
}
