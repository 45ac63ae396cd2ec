#version 330 core
// A field's light.
#include "tiles.glsl"

vec3 field_shown_at(int shown, vec2 position) {
    return encoded(field_light(shown, position));
}
