// The panel's tone curve and LC depth.
#include "srgb.glsl"

#define CURVE_SRGB 0
#define CURVE_GAMMA 1
#define CURVE_TABLE 2

const float top_code = float(TOP_CODE);
const float stored_max = TOP_CODE < 256 ? 255.0 : 65535.0;  // codes are whole numbers in an 8- or 16-bit texture
uniform float panel_gamma;
uniform sampler2D curve_table;
uniform sampler2D inverse_table;  // indexed by the square root of the transmittance

// `filters` says whose curve each value takes.
vec4 look_up(sampler2D table, vec4 position, ivec4 filters) {
    float entries = float(textureSize(table, 0).x);
    vec4 u = (position * (entries - 1.0) + 0.5) / entries;
    vec4 result;
    for (int i = 0; i < 4; i++) {
        result[i] = textureLod(table, vec2(u[i], 0.5), 0.0)[FILTERED == 1 ? filters[i] : 1];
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
    return look_up(curve_table, code, ivec4(0, 1, 2, 1));
#endif
}

// Four pixels of one channel. `threshold` is 0.5 to round, and varies over 0..1 to dither.
vec4 stored_code_of(vec4 transmittance, int channel, vec4 threshold) {
    transmittance = clamp(transmittance, 0.0, 1.0);
#if CURVE == CURVE_SRGB
    vec4 code = srgb_encode(transmittance);
#elif CURVE == CURVE_GAMMA
    vec4 code = pow(max(transmittance, 1e-30), vec4(1.0 / panel_gamma));
#else
    vec4 code = look_up(inverse_table, sqrt(transmittance), ivec4(min(channel, 2)));
#endif
    return floor(code * top_code + threshold) * (1.0 / stored_max);
}
