// The light that a frame's fields give, as linear sRGB. Positions are in pixels, with centres at halves.
#include "panel.glsl"
#include "zones.glsl"
#include "carry.glsl"

uniform sampler2D codes0, codes1, codes2, codes3;
ZONE_VALUES(levels, FIELDS);
uniform vec2 fields_size;
uniform mat4x3 led_modulated, led_leaked;  // a column an LED, in native coordinates
uniform mat3 native_to_srgb, crosstalk;

// How much of the field that came `back` fields earlier the LC still shows.
float carry_at(int back, vec2 position) {
    return carry_in_row(back, position.y);
}

vec4 stored_codes_at(int group, vec2 position) {
    vec2 uv = position / fields_size;
    if (GROUPS > 3 && group == 3) return textureLod(codes3, uv, 0.0);
    if (GROUPS > 2 && group == 2) return textureLod(codes2, uv, 0.0);
    if (GROUPS > 1 && group == 1) return textureLod(codes1, uv, 0.0);
    return textureLod(codes0, uv, 0.0);
}

float driven_transmittance(int field, vec2 position) {
    vec4 stored = stored_codes_at(field >> 2, position);
    return transmittance_of(vec4(dot(stored, vec4(equal(ivec4(field & 3), ivec4(0, 1, 2, 3)))))).x;
}

vec3 transmittance_at(int field, vec2 position) {
#if FILTERED
    return crosstalk * transmittance_of(stored_codes_at(0, position)).rgb;
#elif SLOW_LC
    float shown = 0.0;
    for (int f = 0; f < FIELDS; f++) {
        shown += carry_at(field >= f ? field - f : field - f + FIELDS, position) * driven_transmittance(f, position);
    }
    return vec3(shown);
#else
    return vec3(driven_transmittance(field, position));
#endif
}

vec4 levels_at(int field, vec2 position) {
    return ZONE_VALUE(levels, field, position);
}

vec3 light_through(vec4 led_levels, vec3 transmittance) {
#if PLAIN_OPTICS
    return (led_levels.rgb + led_levels.w) * transmittance;
#else
    return native_to_srgb * (led_modulated * led_levels * transmittance + led_leaked * led_levels);
#endif
}

vec3 field_light(int field, vec2 position) {
    return light_through(levels_at(field, position), transmittance_at(field, position));
}

vec3 perceived_at(vec2 position) {
    vec3 sum = vec3(0.0);
    for (int f = 0; f < FIELDS; f++) sum += field_light(f, position);
    return sum;
}
