// The most of `light` that fits under `colour` in every lit channel, up to 1. A dark light takes nothing.
#include "srgb.glsl"

const float DARK = 1e-6;

float peeled(vec3 colour, vec3 light) {
    vec3 fits = mix(vec3(1.0), colour / max(light, DARK), greaterThan(light, vec3(DARK)));
    return largest(light) > DARK ? clamp(smallest(fits), 0.0, 1.0) : 0.0;
}
