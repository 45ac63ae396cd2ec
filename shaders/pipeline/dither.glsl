// What is added to a span's four codes before they are rounded down: a half, or an 8x8 Bayer matrix in 0..1.

vec4 rounding_thresholds(ivec2 first) {
    int y = first.y;
    ivec4 x = (first.x + ivec4(0, 1, 2, 3)) ^ y;
    ivec4 rank = (x & 1) << 5 | (y & 1) << 4 | (x & 2) << 2 | (y & 2) << 1 | (x & 4) >> 1 | (y & 4) >> 2;
    return DITHER == 1 ? (vec4(rank) + 0.5) / 64.0 : vec4(0.5);
}
