#version 330 core
// The motion over a dim grey picture. Hue and arrows give its direction; their strength and length, its speed.
#include "view.glsl"

uniform sampler2D picture_motion;  // pixels a cycle, right and down
uniform float fastest;             // the speed at the top of the scale

const float ARROWS_ALONG = 32.0, SMALLEST_CELL = 14.0;

vec2 motion_at(vec2 position) {
    return textureLod(picture_motion, position / fields_size, 0.0).xy;
}

// The root, so that slow motion shows too.
float strength_of(vec2 motion) {
    return sqrt(min(length(motion) / fastest, 1.0));
}

// Red to the right, then yellow-green up, cyan to the left and violet down.
vec3 hue_of(vec2 motion) {
    float turns = motion == vec2(0.0) ? 0.0 : atan(-motion.y, motion.x) / radians(360.0);
    return clamp(abs(6.0 * fract(turns + vec3(0.0, 2.0, 1.0) / 3.0) - 3.0) - 1.0, 0.0, 1.0);
}

float from_segment(vec2 point, vec2 start, vec2 end) {
    vec2 along = end - start;
    return distance(point, start + along * clamp(dot(point - start, along) / dot(along, along), 0.0, 1.0));
}

// How much of this pixel its cell's arrow covers. Where nothing moves, a faint dot is left.
float arrow_at(vec2 position) {
    float cell = max(max(fields_size.x, fields_size.y) / ARROWS_ALONG, SMALLEST_CELL);
    vec2 centre = (floor(position / cell) + 0.5) * cell, motion = motion_at(centre), offset = position - centre;
    float reach = 0.45 * cell * strength_of(motion), pixel = abs(view_placement.x);
    float width = max(cell / 45.0, 0.5 * pixel);
    if (reach < width) return 0.4 * clamp(0.5 + (1.5 * width - length(offset)) / pixel, 0.0, 1.0);
    vec2 way = normalize(motion), point = vec2(dot(offset, way), abs(dot(offset, vec2(-way.y, way.x))));
    vec2 tip = vec2(reach, 0.0), barb = tip + min(reach, 0.22 * cell) * vec2(-1.0, 0.6);
    float away = min(from_segment(point, -tip, tip), from_segment(point, barb, tip));
    return clamp(0.5 + (width - away) / pixel, 0.0, 1.0);
}

vec3 shown_at(vec2 position) {
    vec2 motion = motion_at(position);
    vec3 grey = encoded(vec3(dot(perceived_at(position), LUMINANCE)));
    return mix(0.35 * grey + 0.5 * strength_of(motion) * hue_of(motion), vec3(1.0), arrow_at(position));
}
