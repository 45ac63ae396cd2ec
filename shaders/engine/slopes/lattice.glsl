// Reading the solved lattice.
#include "difference.glsl"
#include "points.glsl"

uniform sampler2D solved0, solved1, solved2, solved3, targets;
uniform int hop;
uniform float breakup_scale;  // from a point's pooled break-up to its share of the cost

// The eye moves across (axis 0) and down (axis 1). Odd rows and columns take the opposite sense, so two
// retinal images serve for all four directions.
ivec2 way_of(int axis, ivec2 point) {
    ivec2 sense = hop * (1 - 2 * (point.yx & 1));
    return axis == 0 ? ivec2(sense.x, 0) : ivec2(0, sense.y);
}

// No further than the edge of its patch.
ivec2 moved(ivec2 point, ivec2 way) {
    ivec2 corner = point >> patch_bits << patch_bits;
    return clamp(point + way, corner, min(corner + (1 << patch_bits), points) - 1);
}

vec4 solved_at(int field, ivec2 point) {
    if (field == 0) return texelFetch(solved0, point, 0);
    if (field == 1) return texelFetch(solved1, point, 0);
    if (field == 2) return texelFetch(solved2, point, 0);
    return texelFetch(solved3, point, 0);
}
