#version 330 core
// The target as sRGB codes, or as linear light.
#include "source.glsl"

out vec4 target;

void main() {
    vec3 light = target_at(ivec2(gl_FragCoord.xy));
    target = vec4(AS_CODES == 1 ? srgb_encode(light) : light, 1.0);
}
