#version 330 core
// Six vertices a quad. Each quad is three texels: its box in the window, its box in the atlas, its colour.

const int QUADS_PER_ROW = 256;

uniform sampler2D quads;
uniform vec2 window_size;

out vec2 atlas_position;
flat out vec4 tint;

void main() {
    int quad = gl_VertexID / 6, vertex = gl_VertexID % 6;
    vec2 corner = vec2(vertex & 1, vertex == 2 || vertex >= 4);
    ivec2 first = ivec2(3 * (quad % QUADS_PER_ROW), quad / QUADS_PER_ROW);
    vec4 box = texelFetch(quads, first, 0), source = texelFetch(quads, first + ivec2(1, 0), 0);
    tint = texelFetch(quads, first + ivec2(2, 0), 0);
    atlas_position = mix(source.xy, source.zw, corner);
    gl_Position = vec4((mix(box.xy, box.zw, corner) / window_size * 2.0 - 1.0) * vec2(1.0, -1.0), 0.0, 1.0);
}
