#version 330 core
// Up to four planes of spans as the channels of one image, which views and figures can filter.

uniform sampler2D plane0, plane1, plane2, plane3;
uniform vec2 cell_size;  // above 1, a pixel from each cell

out vec4 codes;

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy * cell_size), span = ivec2(pixel.x >> 2, pixel.y);
    mat4 spans = mat4(
        texelFetch(plane0, span, 0), texelFetch(plane1, span, 0), texelFetch(plane2, span, 0), texelFetch(plane3, span, 0));
    codes = vec4(equal(ivec4(pixel.x & 3), ivec4(0, 1, 2, 3))) * spans;
}
