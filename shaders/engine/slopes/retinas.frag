#version 330 core
// The second pass: for an eye moving along each axis, the break-up here and its slope with the retinal colour.
#include "lattice.glsl"

uniform vec3 sharpness_weights;  // of lightness, chroma and hue
uniform float pooling;           // the power by which break-up is summed

// On a nearly flat screen the few edges would otherwise outweigh any wrong colour.
const float MOST_WEIGHT = 2.0;

layout(location = 0) out vec4 retinas[2];

void main() {
    ivec2 point = ivec2(gl_FragCoord.xy);
    Reference reference = reference_of(texelFetch(targets, point, 0).rgb);
    for (int i = 0; i < 3; i++) reference.weighted[i] *= sharpness_weights;
    vec4 held = solved_at(ANCHOR, point);
    for (int axis = 0; axis < 2; axis++) {
        vec3 retina = held.rgb * held.a;
        for (int f = 0; f < FIELDS; f++) {
            vec4 field = f == ANCHOR ? vec4(0.0) : solved_at(f, moved(point, (ANCHOR - f) * way_of(axis, point)));
            retina += field.rgb * field.a;
        }
        vec4 breakup = difference_and_slope(reference, retina, 0.5);
        float weight = pow(breakup.a + 1e-3, pooling - 1.0);
        retinas[axis] = 0.5 * vec4(min(breakup_scale * weight, MOST_WEIGHT) * breakup.rgb, weight * breakup.a);
    }
}
