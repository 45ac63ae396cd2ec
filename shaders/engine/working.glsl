// The target in the space that the solve works in: as it is, or in the panel's native coordinates.
#include "source.glsl"

uniform mat3 srgb_to_working;
uniform vec3 working_luminance;

vec3 in_working_space(vec3 target) {
    return COLOUR_MODEL == 1 ? into_gamut(srgb_to_working * target, working_luminance) : target;
}

vec3 working_target_at(ivec2 pixel) {
    return in_working_space(target_at(pixel));
}

void working_targets_of_span(ivec2 first, out vec3 targets[4]) {
    targets_of_span(first, targets);
    for (int i = 0; i < 4; i++) targets[i] = in_working_space(targets[i]);
}
