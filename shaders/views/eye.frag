#version 330 core
// The retinal image.
#include "view.glsl"
#include "retina.glsl"

vec3 shown_at(vec2 position) {
    return encoded(retina_at(position));
}
