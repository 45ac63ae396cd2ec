#version 330 core
// For an eye at rest: the colour error, and whether the backlight can reach the target at all.
#include "source.glsl"
#include "light.glsl"
#include "colour.glsl"
#include "cells.glsl"

uniform mat3 srgb_to_native;

const int LIGHTS = FILTERED == 1 ? 3 : FIELDS;

// The colours within reach are a zonotope: the sum of one segment for each light. Widened by a box of
// tolerance it is never flat, and each of its faces is parallel to two of the segments.
bool is_beyond(vec3 from_centre, vec3 halves[LIGHTS], vec3 tolerance) {
    bool beyond = false;
    for (int i = 0; i < LIGHTS + 3; i++) {
        for (int j = 0; j < LIGHTS + 3; j++) {
            if (j >= i) continue;
            vec3 a = i < 3 ? mat3(1.0)[min(i, 2)] : halves[max(i - 3, 0)];
            vec3 b = j < 3 ? mat3(1.0)[min(j, 2)] : halves[max(j - 3, 0)];
            vec3 normal = cross(a, b);
            float reach = dot(abs(normal), tolerance);
            for (int k = 0; k < LIGHTS; k++) reach += abs(dot(normal, halves[k]));
            beyond = beyond || abs(dot(normal, from_centre)) > reach;
        }
    }
    return beyond;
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
        for (int k = 0; k < FIELDS; k++) halves[i] += 0.5 * carry[k] * gains[(i + k) % FIELDS];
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
    values[0] = vec4(ciede2000(lab_of(target), lab_of(perceived_at(position))).x, is_clipped(target, position), 0.0, 0.0);
}
