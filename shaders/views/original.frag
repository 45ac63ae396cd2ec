#version 330 core
// The target.
#include "view.glsl"
#include "source.glsl"

vec3 shown_at(vec2 position) {
    return encoded(target_at(ivec2(clamp(position, vec2(0.5), fields_size - 0.5))));
}
