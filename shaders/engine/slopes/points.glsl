// Where the lattice's points are. Each stands for a block of pixels, and the blocks lie in square patches.

uniform ivec2 lattice_last;  // the picture's bottom right pixel
uniform int pitch;           // a block's side
uniform ivec2 origin;        // the point's place in its block
uniform int patch_bits;      // a patch has 2 to this power of points a side
uniform ivec2 patch_pitch, patch_origin;
uniform ivec2 points;
uniform vec2 search_phase;

ivec2 block_of(ivec2 point) {
    return patch_origin + (point >> patch_bits) * patch_pitch + (point & ((1 << patch_bits) - 1)) * pitch;
}

ivec2 pixel_of(ivec2 point) {
    return min(block_of(point) + origin, lattice_last);
}

// Patches would miss a small thing of a rare colour, so their points search blocks that lie evenly over the picture.
// Those may overhang it, so that its edges are searched as often as the rest.
ivec2 searched_block_of(ivec2 point) {
    if (patch_pitch.x == 0) return block_of(point);
    return ivec2((vec2(point) + search_phase) / vec2(points) * vec2(lattice_last + pitch)) - (pitch - 1);
}
