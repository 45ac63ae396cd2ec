// The input picture as linear sRGB. Passes call this themselves: storing the result would cost a pass.
#include "srgb.glsl"
#include "hdr.glsl"

#define TRANSFER_SRGB 0
#define TRANSFER_GAMMA 1
#define TRANSFER_PQ 2
#define TRANSFER_HLG 3
#define TRANSFER_CINEON 4

// A constant, because on llvmpipe twelve uniforms cost a sixth of the main pass.
const mat4x3 samples_to_rgb = mat4x3(SAMPLES_TO_RGB);

uniform sampler2D source_main;    // one channel is stored four pixels to a texel
uniform sampler2D source_chroma;  // two CbCr pairs to a texel, with a texel of repeated edge on each side
uniform sampler2D source_alpha;
uniform vec3 chroma_placement;    // a texel's width; scale and offset from a luma row to a coordinate
uniform float alpha_scale;
uniform mat3x2 upright_to_stored;
uniform ivec2 source_last;        // the bottom right pixel, upright
uniform float source_gamma;
uniform mat3 source_to_srgb;
uniform float peak_nits;

// The texture's filter blends the rows; callers blend the columns.
vec4 chroma_pairs(int texel, int row) {
    vec2 place = vec2((float(texel) + 0.5) * chroma_placement.x, float(row) * chroma_placement.y + chroma_placement.z);
    return textureLod(source_chroma, place, 0.0);
}

vec2 chroma_at(ivec2 stored) {
    float place = (float(stored.x) - CHROMA_SITE) / float(CHROMA_STEP) + 2.0;
    int before = int(place);
    vec4 pairs = chroma_pairs(before >> 1, stored.y);
    bool is_second = (before & 1) == 1;
    if (CHROMA_STEP == 1) return is_second ? pairs.zw : pairs.xy;
    pairs = is_second ? vec4(pairs.zw, chroma_pairs((before >> 1) + 1, stored.y).xy) : pairs;
    return pairs.xy + fract(place) * (pairs.zw - pairs.xy);
}

#if SOURCE_CONSTANT_LUMINANCE
// ITU-R BT.2020, table 4: green is what luminance leaves over, in the light of the camera's curve.
vec3 from_constant_luminance(vec3 ycc) {
    vec2 blue_red = ycc.x + ycc.yz * mix(vec2(1.9404, 1.7184), vec2(1.5816, 0.9936), greaterThan(ycc.yz, vec2(0.0)));
    vec3 coded = clamp(vec3(ycc.x, blue_red), 0.0, 1.0);
    vec3 light = mix(coded / 4.5, pow((coded + 0.0993) / 1.0993, vec3(1.0 / 0.45)), greaterThan(coded, vec3(0.0812)));
    float green = max(dot(light, vec3(1.0, -0.0593, -0.2627)) / 0.6780, 0.0);
    return vec3(coded.z, green < 0.0181 ? 4.5 * green : 1.0993 * pow(green, 0.45) - 0.0993, coded.y);
}
#endif

vec3 coded_of(vec3 samples, float alpha) {
    vec3 coded = samples_to_rgb * vec4(samples, 1.0);
#if SOURCE_CONSTANT_LUMINANCE
    coded = from_constant_luminance(coded);
#endif
    coded = clamp(coded, 0.0, 1.0) * alpha;
#if SOURCE_8_BIT
    // Whole codes, so that a frame and its rgb() give the same fields.
    coded = floor(coded * 255.0 + 0.5) * (1.0 / 255.0);
#endif
    return coded;
}

// R'G'B' in 0..1, over black. The pixel must lie in the picture.
vec3 coded_at(ivec2 pixel) {
#if SOURCE_TURNED
    pixel = ivec2(upright_to_stored * vec3(pixel, 1.0) + 0.5);
#endif
#if SOURCE_CHANNELS == 1
    vec4 four = texelFetch(source_main, ivec2(pixel.x >> 2, pixel.y), 0);
    vec4 samples = vec4(vec3(dot(four, vec4(equal(ivec4(pixel.x & 3), ivec4(0, 1, 2, 3))))), 1.0);
#else
    vec4 samples = texelFetch(source_main, pixel, 0);
#endif
#if SOURCE_YCBCR
    samples.gb = chroma_at(pixel);
#endif
#if SOURCE_ALPHA_PLANE
    samples.a = texelFetch(source_alpha, pixel, 0).r * alpha_scale;
#endif
    return coded_of(samples.rgb, samples.a);
}

// ICtCp codes cone responses, where all other matrices code R, G and B.
vec3 as_rgb(vec3 light) {
#if SOURCE_ICTCP
    light = max(LMS_TO_BT2020 * light, 0.0);
#endif
    return light;
}

// Kodak's conversion of printing density: 300 codes of 1023 to a decade, black at 95 and white at 685.
vec3 cineon_to_light(vec3 coded) {
    const float black = 0.0107977516;
    vec3 exposure = pow(vec3(10.0), (1023.0 * coded - 685.0) / 300.0);
    return clamp((exposure - black) / (1.0 - black), 0.0, 1.0);
}

vec3 target_of(vec3 coded) {
#if SOURCE_TRANSFER == TRANSFER_SRGB
    vec3 light = srgb_decode(coded);
#elif SOURCE_TRANSFER == TRANSFER_GAMMA
    vec3 light = pow(max(coded, 1e-12), vec3(source_gamma));
#elif SOURCE_TRANSFER == TRANSFER_CINEON
    vec3 light = cineon_to_light(coded);
#elif SOURCE_TRANSFER == TRANSFER_PQ
    vec3 light = tone_mapped(as_rgb(pq_to_nits(coded)), peak_nits);
#else
    vec3 light = tone_mapped(hlg_to_nits(as_rgb(hlg_to_scene(coded))), peak_nits);
#endif
#if SOURCE_WIDE && SOURCE_CLIPS_GAMUT
    light = clamp(source_to_srgb * light, 0.0, 1.0);
#elif SOURCE_WIDE
    light = into_gamut(source_to_srgb * light, LUMINANCE);
#endif
    return light;
}

vec3 target_at(ivec2 pixel) {
    return target_of(coded_at(pixel));
}

// A span is four pixels of a row, from a multiple of four. Ordinary video then needs three or four
// texture reads where single pixels would need twelve.
void targets_of_span(ivec2 first, out vec3 targets[4]) {
#if SOURCE_YCBCR && CHROMA_STEP == 2 && !SOURCE_TURNED && !SOURCE_ALPHA_PLANE
    int texel = first.x >> 2;
    vec4 lumas = texelFetch(source_main, ivec2(texel, first.y), 0), own = chroma_pairs(texel + 1, first.y);
    vec2 earlier = CHROMA_SITE > 0.0 ? chroma_pairs(texel, first.y).zw : own.xy;
    vec2 chromas[4] = vec2[](earlier, own.xy, own.zw, chroma_pairs(texel + 2, first.y).xy);
    for (int i = 0; i < 4; i++) {
        float place = (float(i) - CHROMA_SITE) / 2.0 + 1.0;
        vec2 chroma = chromas[int(place)] + fract(place) * (chromas[int(place) + 1] - chromas[int(place)]);
        targets[i] = target_of(coded_of(vec3(lumas[i], chroma), 1.0));
    }
#else
    for (int i = 0; i < 4; i++) targets[i] = target_at(ivec2(min(first.x + i, source_last.x), first.y));
#endif
}
