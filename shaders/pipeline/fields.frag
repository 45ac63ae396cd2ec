#version 330 core
// The main pass: from the decoded planes to the LC codes. A fragment is a span of four pixels and an output
// is a field, so each target read back is already that field's grey image.
#include "panel.glsl"
#include "solve.glsl"
#include "dither.glsl"

layout(location = 0) out vec4 planes[PLANES];

void main() {
    ivec2 first = ivec2(gl_FragCoord.xy) * ivec2(4, 1);
    vec4 spans[CHANNELS];
    solve_span(first, spans);
#if MOVING
    // motion/moved.frag makes the codes.
    for (int i = 0; i < PLANES; i++) planes[i] = clamp(spans[FIRST_PLANE + i], 0.0, 1.0);
#else
    vec4 thresholds = rounding_thresholds(first);
    for (int i = 0; i < PLANES; i++) planes[i] = stored_code_of(spans[FIRST_PLANE + i], FIRST_PLANE + i, thresholds);
#endif
}
