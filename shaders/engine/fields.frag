#version 330 core
// The main pass: from the decoded planes to the LC codes. A fragment is a span of four pixels and an output
// is a field, so each target read back is already that field's grey image.
#include "panel.glsl"
#include "solve.glsl"

layout(location = 0) out vec4 planes[PLANES];

// An 8x8 Bayer matrix, in 0..1.
vec4 dither_thresholds(ivec2 first) {
    int y = first.y;
    ivec4 x = (first.x + ivec4(0, 1, 2, 3)) ^ y;
    ivec4 rank = (x & 1) << 5 | (y & 1) << 4 | (x & 2) << 2 | (y & 2) << 1 | (x & 4) >> 1 | (y & 4) >> 2;
    return (vec4(rank) + 0.5) / 64.0;
}

void main() {
    ivec2 first = ivec2(gl_FragCoord.xy) * ivec2(4, 1);
    vec4 spans[CHANNELS];
    solve_span(first, spans);
    vec4 thresholds = DITHER == 1 ? dither_thresholds(first) : vec4(0.5);
    for (int i = 0; i < PLANES; i++) planes[i] = stored_code_of(spans[FIRST_PLANE + i], FIRST_PLANE + i, thresholds);
}
