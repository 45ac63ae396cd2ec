#version 330 core
// One pixel's numbers. A column for each field holds its light over its codes. The last column holds the
// target over its CIEDE2000 differences from what an eye at rest and a moving eye see.
#include "retina.glsl"
#include "colour.glsl"
#if HAS_TARGET
#include "source.glsl"
#endif

uniform vec2 probed;

out vec4 numbers;

vec3 codes_of(int field) {
    vec4 codes = stored_codes_at(field >> 2, probed) * stored_max;
    return FILTERED == 1 ? codes.rgb : vec3(codes[field & 3]);
}

void main() {
    int column = int(gl_FragCoord.x);
    bool is_light = gl_FragCoord.y < 1.0;
    numbers = vec4(0.0);
    if (column < FIELDS) {
        numbers.rgb = is_light ? field_light(column, probed) : codes_of(column);
        return;
    }
#if HAS_TARGET
    vec3 target = target_at(ivec2(probed)), wanted = lab_of(target);
    float at_rest = ciede2000(wanted, lab_of(perceived_at(probed))).x;
    float moving = ciede2000(wanted, lab_of(retina_at(probed))).x;
    numbers.rgb = is_light ? target : vec3(at_rest, moving, 0.0);
#endif
}
