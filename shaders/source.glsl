// The input picture as linear sRGB. Passes call this themselves: storing the result would cost a pass.
#include "srgb.glsl"
#include "hdr.glsl"

#define TRANSFER_SRGB 0
#define TRANSFER_GAMMA 1
#define TRANSFER_PQ 2
#define TRANSFER_HLG 3

// A constant, because on llvmpipe twelve uniforms cost a sixth of the main pass.
const mat4x3 samples_to_rgb = mat4x3(SAMPLES_TO_RGB);

uniform sampler2D source_main;
uniform sampler2D source_chroma;
uniform sampler2D source_alpha;
uniform vec4 chroma_placement;  // scale and offset from a luma pixel to a chroma coordinate
uniform float alpha_scale;
uniform mat3x2 upright_to_stored;
uniform float source_gamma;
uniform mat3 source_to_srgb;
uniform float peak_nits;

// R'G'B' in 0..1, over black. The pixel must lie in the picture.
vec3 coded_at(ivec2 pixel) {
#if SOURCE_TURNED
    pixel = ivec2(upright_to_stored * vec3(pixel, 1.0) + 0.5);
#endif
    vec4 samples = texelFetch(source_main, pixel, 0);
#if SOURCE_YCBCR
    samples.gb = textureLod(source_chroma, vec2(pixel) * chroma_placement.xy + chroma_placement.zw, 0.0).rg;
#elif SOURCE_CHANNELS == 1
    samples.gb = samples.rr;
#endif
    vec3 coded = clamp(samples_to_rgb * vec4(samples.rgb, 1.0), 0.0, 1.0);
#if SOURCE_ALPHA_PLANE
    coded *= texelFetch(source_alpha, pixel, 0).r * alpha_scale;
#elif SOURCE_CHANNELS == 4
    coded *= samples.a;
#endif
#if SOURCE_8_BIT
    // Whole codes, so that a frame and its rgb() give the same fields.
    coded = floor(coded * 255.0 + 0.5) * (1.0 / 255.0);
#endif
    return coded;
}

vec3 target_at(ivec2 pixel) {
    vec3 coded = coded_at(pixel);
#if SOURCE_TRANSFER == TRANSFER_SRGB
    vec3 light = srgb_decode(coded);
#elif SOURCE_TRANSFER == TRANSFER_GAMMA
    vec3 light = pow(max(coded, 1e-12), vec3(source_gamma));
#elif SOURCE_TRANSFER == TRANSFER_PQ
    vec3 light = tone_mapped(pq_to_nits(coded), peak_nits);
#else
    vec3 light = tone_mapped(hlg_to_nits(coded), peak_nits);
#endif
#if SOURCE_WIDE
    light = into_gamut(source_to_srgb * light, LUMINANCE);
#endif
    return light;
}
