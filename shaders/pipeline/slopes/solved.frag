#version 330 core
// The optimiser's first pass: the solve on a lattice. For each field its light and its transmittance; then the target.
#include "solve.glsl"

uniform ivec2 picture_size, origin;
uniform int pitch;

layout(location = 0) out vec4 solved[FIELDS + 1];

void main() {
    ivec2 pixel = min(origin + pitch * ivec2(gl_FragCoord.xy), picture_size - 1);
    vec3 target = working_target_at(pixel), backlight[FIELDS];
    vec4 layers[GAINS_LAYERS];
    float open[CHANNELS];
    gains_at(pixel, layers);
    solve_with(target, layers, pixel.y, backlight, open);
    for (int f = 0; f < FIELDS; f++) solved[f] = vec4(backlight[f], clamp(open[f], 0.0, 1.0));
    solved[FIELDS] = vec4(target, 0.0);
}
