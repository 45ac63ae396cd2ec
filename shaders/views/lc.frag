#version 330 core
// A field's LC codes, as the panel would be sent them.
#include "tiles.glsl"

vec3 field_shown_at(int shown, vec2 position) {
    vec4 codes = stored_codes_at(shown >> 2, position) * (stored_max / top_code);
    return FILTERED == 1 ? codes.rgb : vec3(codes[shown & 3]);
}
