#version 330 core
// The optimiser's first pass. For each field, its light and transmittance at a point of the lattice; then the target;
// then the worst pixel of the block that the point stands for. The lattice alone would miss a rare colour.
#include "difference.glsl"
#include "penalty.glsl"
#include "solve.glsl"

uniform ivec2 picture_size, origin;
uniform int pitch, search_stride;

layout(location = 0) out vec4 solved[FIELDS + 2];

// Returns the light that the pixel lacks.
vec3 solve_pixel(ivec2 pixel, out vec3 target, out vec3 backlight[FIELDS], out float open[CHANNELS]) {
    vec4 layers[GAINS_LAYERS];
    target = working_target_at(pixel);
    gains_at(pixel, layers);
    solve_with(target, layers, pixel.y, backlight, open);
    vec3 lacking = target;
    for (int f = 0; f < FIELDS; f++) lacking -= clamp(open[f], 0.0, 1.0) * backlight[f];
    return lacking;
}

void main() {
    ivec2 first = pitch * ivec2(gl_FragCoord.xy), end = min(first + pitch, picture_size);
    vec3 target, backlight[FIELDS];
    float open[CHANNELS];
    solve_pixel(min(first + origin, picture_size - 1), target, backlight, open);
    for (int f = 0; f < FIELDS; f++) solved[f] = vec4(backlight[f], clamp(open[f], 0.0, 1.0));
    solved[FIELDS] = vec4(target, 0.0);

    ivec2 worst_pixel = first;
    float worst = 0.0, glaring = 0.0, steepness = 0.0;
    for (int y = first.y; y < end.y; y++) {
        for (int x = first.x + (y + origin.x) % search_stride; x < end.x; x += search_stride) {
            vec3 lacking = solve_pixel(ivec2(x, y), target, backlight, open);
            if (largest(abs(lacking)) < 1e-4) continue;
            float error = length(metric_at(target) * lacking);
            worst_pixel = error > worst ? ivec2(x, y) : worst_pixel;
            worst = max(worst, error);
            glaring += step(GLARING, error);
            steepness += penalty_slope(error);
        }
    }
    // Its place; the share of the block that glares; the penalty's mean slope.
    solved[FIELDS + 1] = vec4(worst_pixel, vec2(glaring, steepness) * float(search_stride) / float(pitch * pitch));
}
