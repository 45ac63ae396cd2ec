#version 330 core
// The third pass: the cost's slope with each field's backlight, carried back through the solve.
#include "lattice.glsl"
#include "solve.glsl"
#include "cells.glsl"

uniform sampler2D retina0, retina1;
uniform float error_weight;

const float NUDGE = 0.02;

// Differences of this size count double, so that a few ruined pixels don't hide in a good mean.
const float GLARING = 6.0;

vec4 retina_at(int axis, ivec2 point) {
    return axis == 0 ? texelFetch(retina0, point, 0) : texelFetch(retina1, point, 0);
}

float error_cost(float error) {
    return error_weight * error * (1.0 + 0.5 * error / GLARING);
}

// The cost near the solved one, for other lights. Break-up is taken as linear in each field's light.
float cost_with(vec3 lights[FIELDS], vec3 target, vec3 slopes[FIELDS], mat3 metric) {
    float open[CHANNELS];
    solve(target, lights, open);
    vec3 miss = -target;
    float cost = 0.0;
    for (int f = 0; f < FIELDS; f++) {
        vec3 light = clamp(open[f], 0.0, 1.0) * lights[f];
        miss += light;
        cost += dot(slopes[f], light);
    }
    return cost + error_cost(min(length(metric * miss), 40.0));
}

void measure(ivec2 point, out vec4 values[OUTPUTS]) {
    vec3 target = texelFetch(targets, point, 0).rgb, shown = vec3(0.0);
    vec3 lights[FIELDS], slopes[FIELDS];
    float breakup = 0.0;
    for (int f = 0; f < FIELDS; f++) {
        vec4 field = solved_at(f, point);
        lights[f] = field.rgb;
        shown += field.rgb * field.a;
        slopes[f] = vec3(0.0);
        for (int axis = 0; axis < 2; axis++) {
            vec4 retina = retina_at(axis, inside(point + (f - ANCHOR) * way_of(axis, point)));
            slopes[f] += retina.rgb;
            breakup += f == ANCHOR ? retina.a : 0.0;
        }
    }
    Reference reference = reference_of(target);
    vec3 steepness = curve_slope(reference.curved);
    mat3 metric = reference.weighted * matrixCompMult(mat3(steepness, steepness, steepness), working_to_xyz);
    float error = length(metric * (shown - target)), before = cost_with(lights, target, slopes, metric);
    values[0] = vec4(max(target - shown, 0.0) * step(3.0, error), 0.0);

    // Differences work for any solve. Neighbours nudge opposite ways, so that their biases cancel.
    float way = ((point.x ^ point.y) & 1) == 0 ? NUDGE : -NUDGE;
    for (int f = 0; f < FIELDS; f++) {
        values[f + 1].a = f == 0 ? breakup + error_cost(error) : f == 1 ? min(error, 40.0) : 1.0;
        for (int c = 0; c < 3; c++) {
            vec3 nudged[FIELDS] = lights;
            float nudge = way * (lights[f][c] + 0.2 * largest(lights[f]) + 1e-3);
            nudged[f][c] += nudge;
            values[f + 1][c] = (cost_with(nudged, target, slopes, metric) - before) / nudge;
        }
    }
}
