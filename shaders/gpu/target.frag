#version 330 core
// The target as sRGB codes.
#include "source.glsl"

out vec4 codes;

void main() {
    codes = vec4(srgb_encode(target_at(ivec2(gl_FragCoord.xy))), 1.0);
}
