#version 330 core
// Samples for the D-colour search: short runs along rows, each sample one field's eye movement from the
// last, so that neighbours in a run are the pixels that fall on one spot of the retina.
#include "working.glsl"
#include "colour.glsl"

uniform ivec2 picture_size;
uniform vec2 run_spacing;
uniform int shift;
uniform mat3 working_to_srgb;

layout(location = 0) out vec4 colour;
layout(location = 1) out vec4 luv;

void main() {
    ivec2 here = ivec2(gl_FragCoord.xy);
    int run = here.x / (RUN + 3), place = here.x % (RUN + 3);
    // Each run has a row of its own, or a thin band could fall between the rows. The golden ratio spreads them evenly.
    int y = int((float(here.y) + fract(float(run) * 0.618034)) * run_spacing.y);
    // Each row starts at another phase, or thin upright lines could fall between all samples.
    int x = int(float(run) * run_spacing.x) + (place - 2) * shift + here.y * 5 % shift;
    ivec2 pixel = clamp(ivec2(x, y), ivec2(0), picture_size - 1);
    vec3 target = working_target_at(pixel);
    colour = vec4(target, 1.0);
    luv = vec4(luv_of(working_to_srgb * target), 1.0);
}
