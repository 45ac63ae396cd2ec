#version 330 core
// The third pass: the cost's slope with each field's backlight, carried back through the solve.
#include "lattice.glsl"
#include "solve.glsl"
#include "cells.glsl"
#include "drift.glsl"

uniform sampler2D retina0, retina1, worst_pixels;
uniform float error_weight;

const float NUDGE = 0.02;

// A pixel's cost near its solved state. Break-up is taken as linear in each field's light.
struct Pixel {
    vec3 target;
    mat3 metric;
    vec3 lights[FIELDS], breakup_slopes[FIELDS], drifts[FIELDS];
    float weight;
};

vec4 retina_at(int axis, ivec2 point) {
    return axis == 0 ? texelFetch(retina0, point, 0) : texelFetch(retina1, point, 0);
}

float cost_with(Pixel pixel, vec3 lights[FIELDS], out vec3 miss) {
    float open[CHANNELS], cost = 0.0;
    solve(pixel.target, lights, open);
    vec3 drift = vec3(0.0);
    miss = -pixel.target;
    for (int f = 0; f < FIELDS; f++) {
        float share = clamp(open[f], 0.0, 1.0);
        miss += share * lights[f];
        drift += share * pixel.drifts[f];
        cost += share * dot(pixel.breakup_slopes[f], lights[f]);
    }
    return cost + pixel.weight * length(pixel.metric * miss) + drift_cost(pixel.metric * drift);
}

// Differences work for any solve. Returns the error, and in `miss` the light that there is too much of.
float add_slopes(Pixel pixel, float way, inout vec4 values[OUTPUTS], out vec3 miss) {
    float before = cost_with(pixel, pixel.lights, miss);
    for (int f = 0; f < FIELDS; f++) {
        for (int c = 0; c < 3; c++) {
            vec3 nudged[FIELDS] = pixel.lights, unused;
            float nudge = way * (nudged[f][c] + 0.2 * largest(nudged[f]) + 1e-3);
            nudged[f][c] += nudge;
            values[f + 1][c] += (cost_with(pixel, nudged, unused) - before) / nudge;
        }
    }
    return length(pixel.metric * miss);
}

Pixel lattice_pixel(ivec2 point, out float breakup) {
    Pixel pixel;
    pixel.target = texelFetch(targets, point, 0).rgb;
    pixel.metric = metric_at(pixel.target);
    pixel.weight = error_weight;
    breakup = 0.0;
    for (int f = 0; f < FIELDS; f++) {
        pixel.lights[f] = solved_at(f, point).rgb;
        pixel.drifts[f] = drift_at(f, point);
        pixel.breakup_slopes[f] = vec3(0.0);
        for (int axis = 0; axis < 2; axis++) {
            vec4 retina = retina_at(axis, inside(point + (f - ANCHOR) * way_of(axis, point)));
            pixel.breakup_slopes[f] += retina.rgb;
            breakup += f == ANCHOR ? retina.a : 0.0;
        }
    }
    return pixel;
}

// It bears the penalty of its whole block.
Pixel worst_pixel(ivec2 place, float steepness) {
    Pixel pixel;
    vec4 layers[GAINS_LAYERS];
    float open[CHANNELS];
    pixel.target = working_target_at(place);
    gains_at(place, layers);
    solve_with(pixel.target, layers, place.y, pixel.lights, open);
    pixel.metric = metric_at(pixel.target);
    pixel.weight = error_weight * steepness;
    for (int f = 0; f < FIELDS; f++) pixel.breakup_slopes[f] = pixel.drifts[f] = vec3(0.0);
    return pixel;
}

void measure(ivec2 point, out vec4 values[OUTPUTS]) {
    for (int i = 0; i < OUTPUTS; i++) values[i] = vec4(0.0);
    // Neighbours nudge opposite ways, so that their biases cancel.
    float way = ((point.x ^ point.y) & 1) == 0 ? NUDGE : -NUDGE, breakup;
    vec3 miss;
    float error = min(add_slopes(lattice_pixel(point, breakup), way, values, miss), 40.0);
    float cost = breakup + error_weight * error;
    vec4 worst = texelFetch(worst_pixels, point, 0);
    if (worst.w > 0.0) {
        float worst_error = add_slopes(worst_pixel(ivec2(worst.xy), worst.w), way, values, miss);
        values[0] = vec4(max(-miss, 0.0) * step(3.0, worst_error), worst_error);
        cost += 0.5 * error_weight * worst.w * min(worst_error, 40.0);
    }
    values[1].a = cost;
    values[2].a = worst.z;
    values[3].a = 1.0;
}
