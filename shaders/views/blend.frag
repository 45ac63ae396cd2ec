#version 330 core
// A weighted sum of the fields: all of them for an eye at rest, or two for a fade.
#include "view.glsl"

uniform float weights[FIELDS];

vec3 shown_at(vec2 position) {
    vec3 light = vec3(0.0);
    for (int f = 0; f < FIELDS; f++) light += weights[f] * field_light(f, position);
    return encoded(light);
}
