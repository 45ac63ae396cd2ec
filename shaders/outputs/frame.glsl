// What packed frames share: whole pixels in, whole bytes out. The including file defines bytes_at().

uniform int top_row, row_step;  // a window counts its rows from the bottom, and an image from the top
uniform ivec4 patch_box;        // the photodiode's: left, top, right, bottom

out vec4 screen;

ivec3 bytes_at(ivec2 pixel);

bool is_in_patch(ivec2 pixel) {
    return all(greaterThanEqual(pixel, patch_box.xy)) && all(lessThan(pixel, patch_box.zw));
}

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    screen = vec4(vec3(bytes_at(ivec2(pixel.x, top_row + row_step * pixel.y))) / 255.0, 1.0);
}
