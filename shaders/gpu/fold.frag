#version 330 core
// Folds blocks of cells into fewer, never across the border of a cell of the final grid.

uniform sampler2D cells0, cells1, cells2, cells3, cells4;
uniform ivec2 before, after;  // cells in each cell of the final grid
uniform int folded;

layout(location = 0) out vec4 results[OUTPUTS];

vec4 cell_at(int output_index, ivec2 cell) {
    if (output_index == 0) return texelFetch(cells0, cell, 0);
    if (output_index == 1) return texelFetch(cells1, cell, 0);
    if (output_index == 2) return texelFetch(cells2, cell, 0);
    if (output_index == 3) return texelFetch(cells3, cell, 0);
    return texelFetch(cells4, cell, 0);
}

void main() {
    ivec2 here = ivec2(gl_FragCoord.xy);
    ivec2 origin = here / after * before, start = here % after * folded;
    ivec2 end = min(start + folded, before);
    vec4 totals[OUTPUTS];
    for (int i = 0; i < OUTPUTS; i++) totals[i] = vec4(0.0);
    for (int y = start.y; y < end.y; y++) {
        for (int x = start.x; x < end.x; x++) {
            for (int i = 0; i < OUTPUTS; i++) {
                vec4 value = cell_at(i, origin + ivec2(x, y));
                totals[i] = i < PEAKS ? max(totals[i], value) : totals[i] + value;
            }
        }
    }
    for (int i = 0; i < OUTPUTS; i++) results[i] = totals[i];
}
