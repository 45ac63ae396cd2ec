// The frame of a statistics pass: each fragment folds the pixels of one cell. The including file defines
// measure(): of a pixel, or with SPANS of a span, one pixel's values after another's. Values that are
// kept as peaks must not be negative. Sums are of the pixels visited, which is all of them at stride 1.

uniform ivec2 picture_size;
uniform ivec2 cell_count;
uniform int stride;

layout(location = 0) out vec4 folded[OUTPUTS];

const int WIDTH = SPANS == 1 ? 4 : 1;

void measure(ivec2 pixel, out vec4 values[WIDTH * OUTPUTS]);

// A pixel belongs to the cell that holds its centre.
ivec2 first_pixel(ivec2 cell) {
    return (2 * cell * picture_size + cell_count - 1) / (2 * cell_count);
}

void main() {
    ivec2 cell = ivec2(gl_FragCoord.xy);
    ivec2 first = first_pixel(cell), end = first_pixel(cell + 1);
    vec4 totals[OUTPUTS];
    for (int i = 0; i < OUTPUTS; i++) totals[i] = vec4(0.0);
    ivec2 pixel = first & ivec2(-WIDTH, -1);
    int left = pixel.x, across = WIDTH * stride;
    int end_row = first.x < end.x ? end.y : 0;  // a cell narrower than a pixel may hold none
    // The test must come first: as a do-while, this loop miscounts on zink.
    while (pixel.y < end_row) {
        vec4 values[WIDTH * OUTPUTS];
        measure(pixel, values);
        for (int k = 0; k < WIDTH; k++) {
            bool is_inside = WIDTH == 1 || (pixel.x + k >= first.x && pixel.x + k < end.x);
            for (int i = 0; i < OUTPUTS; i++) {
                vec4 value = is_inside ? values[k * OUTPUTS + i] : vec4(0.0);
                totals[i] = i < PEAKS ? max(totals[i], value) : totals[i] + value;
            }
        }
        bool wraps = pixel.x + across >= end.x;
        pixel = wraps ? ivec2(left, pixel.y + stride) : ivec2(pixel.x + across, pixel.y);
    }
    for (int i = 0; i < OUTPUTS; i++) folded[i] = totals[i];
}
