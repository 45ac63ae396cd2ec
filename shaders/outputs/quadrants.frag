#version 330 core
// Four slots' light as linear RGB: top left, top right, bottom left, bottom right.
#include "light.glsl"
#include "frame.glsl"

uniform ivec2 quadrant_size, picture_corner;
uniform ivec4 slot_fields;  // -1 for a dark slot

ivec3 bytes_at(ivec2 pixel) {
    ivec2 quadrant = ivec2(greaterThanEqual(pixel, quadrant_size));
    ivec2 pair = quadrant.y == 0 ? slot_fields.xy : slot_fields.zw;
    int field = quadrant.x == 0 ? pair.x : pair.y;
    pixel -= quadrant * quadrant_size;
    if (is_in_patch(pixel)) return ivec3(field == 0 ? 255 : 0);
    vec2 position = vec2(pixel - picture_corner) + 0.5;
    if (field < 0 || any(lessThan(position, vec2(0.0))) || any(greaterThan(position, fields_size))) return ivec3(0);
    return ivec3(255.0 * clamp(field_light(field, position), 0.0, 1.0) + 0.5);
}
