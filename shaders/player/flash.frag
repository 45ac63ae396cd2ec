#version 330 core
// One field's light, with square pixels. This runs every refresh, so it reads the field's own plane and
// as few uniforms as it can. field.frag is the general case.
#include "light.glsl"

uniform sampler2D plane;
uniform int field;

in vec2 position;
flat in vec4 level;  // of a single zone
out vec4 screen;

void main() {
    ivec2 pixel = ivec2(position);
    vec4 span = texelFetch(plane, ivec2(pixel.x >> 2, pixel.y), 0);
    span.xy = (pixel.x & 2) == 0 ? span.xy : span.zw;
    float open = transmittance_of(vec4((pixel.x & 1) == 0 ? span.x : span.y)).x;
    vec3 light = light_through(ZONED == 1 ? levels_at(field, vec2(pixel) + 0.5) : level, vec3(open));
    screen = vec4(srgb_encode(clamp(light, 0.0, 1.0)), 1.0);
}
