#version 330 core
// The retinal image's CIEDE2000 difference from the target. A recording has no target, so there the
// picture at rest stands in for it.
#include "view.glsl"
#include "retina.glsl"
#include "colour.glsl"
#include "heat.glsl"
#if HAS_TARGET
#include "source.glsl"
#endif

uniform float hottest;

vec3 shown_at(vec2 position) {
    position = floor(clamp(position, vec2(0.5), fields_size - 0.5)) + 0.5;
#if HAS_TARGET
    vec3 target = target_at(ivec2(position));
#else
    vec3 target = perceived_at(position);
#endif
    return heat(ciede2000(lab_of(target), lab_of(retina_at(position))).x / hottest);
}
