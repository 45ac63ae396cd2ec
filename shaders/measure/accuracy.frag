#version 330 core
// For an eye at rest: the colour error, and whether the backlight can reach the target at all.
#include "source.glsl"
#include "light.glsl"
#include "colour.glsl"
#include "cells.glsl"

uniform mat3 srgb_to_native;

const int LIGHTS = FILTERED == 1 ? 3 : FIELDS;

bool is_past(vec3 normal, vec3 from_centre, vec3 halves[LIGHTS], vec3 tolerance) {
    float reach = dot(abs(normal), tolerance);
    for (int k = 0; k < LIGHTS; k++) reach += abs(dot(normal, halves[k]));
    return abs(dot(normal, from_centre)) > reach;
}

// The colours within reach are a zonotope: the sum of one segment for each light. Widened by a box of
// tolerance it is never flat, and each of its faces is parallel to two of the segments.
bool is_beyond(vec3 from_centre, vec3 halves[LIGHTS], vec3 tolerance) {
    bool beyond = false;
    for (int i = 0; i < LIGHTS; i++) {
        // Loops that run over whole arrays are the ones that Mesa unrolls.
        for (int j = 0; j < LIGHTS; j++) {
            if (j < i) beyond = is_past(cross(halves[i], halves[j]), from_centre, halves, tolerance) || beyond;
        }
        beyond = is_past(vec3(0.0, halves[i].z, -halves[i].y), from_centre, halves, tolerance) || beyond;
        beyond = is_past(vec3(-halves[i].z, 0.0, halves[i].x), from_centre, halves, tolerance) || beyond;
        beyond = is_past(vec3(halves[i].y, -halves[i].x, 0.0), from_centre, halves, tolerance) || beyond;
    }
    vec3 reach = tolerance;
    for (int i = 0; i < LIGHTS; i++) reach += abs(halves[i]);
    return beyond || any(greaterThan(abs(from_centre), reach));
}

bool is_clipped(vec3 target, vec2 position) {
    vec3 native = srgb_to_native * target, centre = vec3(0.0);
    vec3 gains[FIELDS], halves[LIGHTS];
    for (int f = 0; f < FIELDS; f++) {
        vec4 led_levels = levels_at(f, position);
        gains[f] = led_modulated * led_levels;
        centre += 0.5 * gains[f] + led_leaked * led_levels;
    }
    for (int i = 0; i < LIGHTS; i++) {
#if FILTERED
        halves[i] = 0.5 * gains[0] * crosstalk[i];
#elif SLOW_LC
        halves[i] = vec3(0.0);
        for (int k = 0; k < FIELDS; k++) halves[i] += 0.5 * carry_at(k, position) * gains[(i + k) % FIELDS];
#else
        halves[i] = 0.5 * gains[i];
#endif
    }
    // About one step of an 8-bit sRGB code at the target's level.
    return is_beyond(native - centre, halves, 0.0003 + 0.008 * sqrt(abs(native)));
}

void measure(ivec2 pixel, out vec4 values[OUTPUTS]) {
    vec2 position = vec2(pixel) + 0.5;
    vec3 target = target_at(pixel);
    float error = ciede2000(lab_of(target), lab_of(perceived_at(position))).x;
    values[0] = vec4(error, 0.0, 0.0, 0.0);  // kept as a peak
    values[1] = vec4(error, is_clipped(target, position), 0.0, 0.0);
}
