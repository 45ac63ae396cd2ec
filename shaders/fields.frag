#version 330 core
// The main pass: from the decoded planes to the LC codes of every field, four fields to a target.
#include "panel.glsl"
#include "solve.glsl"

layout(location = 0) out vec4 codes[GROUPS];

// An 8x8 Bayer matrix, in 0..1.
float dither_threshold(ivec2 pixel) {
    int x = pixel.x ^ pixel.y, y = pixel.y;
    int rank = (x & 1) << 5 | (y & 1) << 4 | (x & 2) << 2 | (y & 2) << 1 | (x & 4) >> 1 | (y & 4) >> 2;
    return (float(rank) + 0.5) / 64.0;
}

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    vec4 transmittance[GROUPS];
    solve_at(pixel, transmittance);
    float threshold = DITHER == 1 ? dither_threshold(pixel) : 0.5;
    for (int i = 0; i < GROUPS; i++) codes[i] = stored_code_of(transmittance[i], threshold);
}
