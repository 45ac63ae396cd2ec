#version 330 core
// Pixels at which the backlight's luminance, summed over the frame, changes too slowly to be seen.
#include "zones.glsl"
#include "cells.glsl"

ZONE_VALUES(glow, 1);
uniform vec2 reach;           // pixels to each side over which the gradient is taken
uniform float visible_slope;  // per pixel, as a share of the level

float glow_at(vec2 position) {
    return ZONE_VALUE(glow, 0, position).r;
}

void measure(ivec2 pixel, out vec4 values[OUTPUTS]) {
    vec2 here = vec2(pixel) + 0.5;
    vec2 low = max(here - reach, 0.5), high = min(here + reach, vec2(picture_size) - 0.5);
    vec2 rise = vec2(
        glow_at(vec2(high.x, here.y)) - glow_at(vec2(low.x, here.y)),
        glow_at(vec2(here.x, high.y)) - glow_at(vec2(here.x, low.y)));
    values[0] = vec4(length(rise / max(high - low, 1.0)) <= visible_slope * glow_at(here) + 1e-9, 0.0, 0.0, 0.0);
}
