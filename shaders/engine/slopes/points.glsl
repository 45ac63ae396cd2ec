// Where the lattice's points are. Each stands for a block of pixels, and the blocks lie in square patches.

uniform ivec2 lattice_last;  // the picture's bottom right pixel
uniform int pitch;           // a block's side
uniform ivec2 origin;        // the point's place in its block
uniform int patch_bits;      // a patch has 2 to this power of points a side
uniform ivec2 patch_pitch, patch_origin;

ivec2 block_of(ivec2 point) {
    return patch_origin + (point >> patch_bits) * patch_pitch + (point & ((1 << patch_bits) - 1)) * pitch;
}

ivec2 pixel_of(ivec2 point) {
    return min(block_of(point) + origin, lattice_last);
}
