#version 330 core
// Three or four fields' codes in the word G + 256 R + 65536 B.
#include "frame.glsl"

uniform sampler2D plane0, plane1, plane2, plane3;  // four pixels to a texel
uniform ivec4 first_bits;

int code_at(sampler2D plane, ivec2 pixel) {
    vec4 span = texelFetch(plane, ivec2(pixel.x >> 2, pixel.y), 0);
    span.xy = (pixel.x & 2) == 0 ? span.xy : span.zw;
    int code = int(255.0 * ((pixel.x & 1) == 0 ? span.x : span.y) + 0.5);
    // A recording of fewer bits keeps its light.
    return TOP_CODE == TOP_PACKED ? code : (min(code, TOP_CODE) * TOP_PACKED + TOP_CODE / 2) / TOP_CODE;
}

ivec3 bytes_at(ivec2 pixel) {
    ivec4 codes = ivec4(code_at(plane0, pixel), code_at(plane1, pixel), code_at(plane2, pixel), 0);
    if (FIELDS > 3) codes.w = code_at(plane3, pixel);
    if (is_in_patch(pixel)) codes = ivec4(TOP_PACKED, 0, 0, 0);
    codes = codes << first_bits;
    int word = codes.x | codes.y | codes.z | codes.w;
    return ivec3(word >> 8, word, word >> 16) & 255;
}
