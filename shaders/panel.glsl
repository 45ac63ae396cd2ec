// The panel's tone curve and LC depth. Behind filters the first three channels are R, G and B.
#include "srgb.glsl"

#define CURVE_SRGB 0
#define CURVE_GAMMA 1
#define CURVE_TABLE 2

uniform float top_code;
uniform float stored_max;  // codes are stored as whole numbers in an 8- or 16-bit texture
uniform float panel_gamma;
uniform sampler2D curve_table;
uniform sampler2D inverse_table;  // indexed by the square root of the transmittance

vec4 look_up(sampler2D table, vec4 position) {
    float entries = float(textureSize(table, 0).x);
    vec4 u = (position * (entries - 1.0) + 0.5) / entries;
    vec4 result;
    for (int i = 0; i < 4; i++) {
        result[i] = textureLod(table, vec2(u[i], 0.5), 0.0)[FILTERED == 1 ? i : 1];
    }
    return result;
}

vec4 transmittance_of(vec4 stored) {
    vec4 code = stored * (stored_max / top_code);
#if CURVE == CURVE_SRGB
    return srgb_decode(code);
#elif CURVE == CURVE_GAMMA
    return pow(max(code, 1e-12), vec4(panel_gamma));
#else
    return look_up(curve_table, code);
#endif
}

// `threshold` is 0.5 to round, and varies over 0..1 to dither.
vec4 stored_code_of(vec4 transmittance, float threshold) {
    transmittance = clamp(transmittance, 0.0, 1.0);
#if CURVE == CURVE_SRGB
    vec4 code = srgb_encode(transmittance);
#elif CURVE == CURVE_GAMMA
    vec4 code = pow(max(transmittance, 1e-30), vec4(1.0 / panel_gamma));
#else
    vec4 code = look_up(inverse_table, sqrt(transmittance));
#endif
    return floor(code * top_code + threshold) * (1.0 / stored_max);
}
