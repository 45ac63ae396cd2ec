// The target in the space that the solve works in: as it is, or in the panel's native coordinates.
#include "source.glsl"

uniform mat3 srgb_to_working;
uniform vec3 working_luminance;

vec3 working_target_at(ivec2 pixel) {
#if COLOUR_MODEL
    return into_gamut(srgb_to_working * target_at(pixel), working_luminance);
#else
    return target_at(pixel);
#endif
}
