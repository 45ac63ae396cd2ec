#version 330 core
// A field's backlight behind open pixels, with faint lines between the zones.
#include "tiles.glsl"

uniform vec2 zones;

vec3 field_shown_at(int shown, vec2 position) {
    vec2 zone_size = fields_size / zones, line_width = max(abs(view_placement.xy), 1.0);
    bool is_line = any(lessThan(mod(position, zone_size), line_width)) && all(greaterThan(zone_size, 5.0 * line_width));
    vec3 codes = encoded(light_through(levels_at(shown, position), vec3(1.0)));
    return is_line ? mix(codes, vec3(0.25), 0.3) : codes;
}
