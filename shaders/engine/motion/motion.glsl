// The picture's motion, and the field that stays where it is.

// Pixels a cycle, right and down. xy is the motion here, and zw the fastest that could reach here within a cycle.
uniform sampler2D motion_vectors;
uniform vec2 motion_scale;        // from a position in pixels to its place in that texture
uniform sampler2D anchor_choice;  // one texel, with the anchor's number in r

vec4 motion_at(vec2 position) {
    return textureLod(motion_vectors, position * motion_scale, 0.0);
}

// How much of a cycle after the anchor each field is shown, less field / FIELDS.
float first_delay() {
    return -texelFetch(anchor_choice, ivec2(0), 0).r / float(FIELDS);
}
