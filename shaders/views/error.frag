#version 330 core
// The retinal image's CIEDE2000 difference from the target.
#include "view.glsl"
#include "retina.glsl"
#include "colour.glsl"
#include "heat.glsl"
#include "source.glsl"

uniform float hottest;

vec3 shown_at(vec2 position) {
    position = floor(clamp(position, vec2(0.5), fields_size - 0.5)) + 0.5;
    return heat(ciede2000(lab_of(target_at(ivec2(position))), lab_of(retina_at(position))).x / hottest);
}
