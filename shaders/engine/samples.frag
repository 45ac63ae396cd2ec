#version 330 core
// The pixel at the middle of each cell of a grid: as working light, or as input codes for histograms.
#include "working.glsl"

uniform vec2 cell_size;

out vec4 colour;

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy * cell_size);
#if AS_CODES == 0
    colour = vec4(working_target_at(pixel), 1.0);
#elif SOURCE_TRANSFER <= TRANSFER_GAMMA && SOURCE_WIDE == 0
    colour = vec4(coded_at(pixel), 1.0);
#else
    colour = vec4(srgb_encode(target_at(pixel)), 1.0);
#endif
}
