#version 330 core
// The retinal image in linear sRGB. With a target, alpha is the CIEDE2000 difference whose mean is cbu.
#include "retina.glsl"
#include "colour.glsl"
#if HAS_TARGET
#include "source.glsl"
#endif

out vec4 seen;

void main() {
    seen = vec4(retina_at(gl_FragCoord.xy), 0.0);
#if HAS_TARGET
    seen.a = ciede2000(lab_of(target_at(ivec2(gl_FragCoord.xy))), lab_of(seen.rgb)).x;
#endif
}
