#version 330 core
// The colour error of each pixel of some chosen cells, a tile a cell. What a tile has to spare is 0.
#include "source.glsl"
#include "light.glsl"
#include "colour.glsl"

uniform sampler2D chosen_cells;  // each one's first pixel, and the one past its last

out vec4 error;

void main() {
    ivec2 here = ivec2(gl_FragCoord.xy);
    ivec4 cell = ivec4(texelFetch(chosen_cells, here / CELL_SIDE, 0));
    ivec2 pixel = cell.xy + here % CELL_SIDE;
    vec3 target = target_at(min(pixel, source_last)), seen = perceived_at(vec2(pixel) + 0.5);
    error = vec4(all(lessThan(pixel, cell.zw)) ? ciede2000(lab_of(target), lab_of(seen)).x : 0.0);
}
