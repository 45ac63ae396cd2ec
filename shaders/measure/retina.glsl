// What a moving eye sees: each field lands a step further along than the one before.
#include "light.glsl"

uniform vec2 eye_step;  // pixels from one field to the next
uniform float anchor;   // the field that stays in place
// Where the order changes: how much of each field a slot shows over the exposure, zone by zone. A layer
// holds one slot's weights for one group of four fields.
uniform sampler2DArray slot_mixes;
uniform vec2 mix_zones;  // its columns and rows

// MIXED_SLOTS has a bit for each slot whose field changes. As a constant it spares the others' work.
bool is_mixed(int slot) {
    return (MIXED_SLOTS >> slot & 1) == 1;
}

vec3 slot_light(int slot, vec2 position) {
    position = clamp(position, vec2(0.5), fields_size - 0.5);
#if MIXED_SLOTS
    if (!is_mixed(slot)) return field_light(slot, position);
    // The quarter gives a centre that lies on a border to the later zone, however the division rounds.
    ivec2 zone = ivec2((position * mix_zones + 0.25) / fields_size);
    vec3 light = vec3(0.0);
    vec4 weights[GROUPS];
    for (int group = 0; group < GROUPS; group++) {
        weights[group] = texelFetch(slot_mixes, ivec3(zone, group * FIELDS + slot), 0);
    }
    for (int f = 0; f < FIELDS; f++) {
        if (is_mixed(f)) light += weights[f / 4][f % 4] * field_light(f, position);
    }
    return light;
#else
    return field_light(slot, position);
#endif
}

// Fractions of a pixel are interpolated in light, not in codes.
vec3 slot_light_across(int slot, vec2 position, vec2 fraction) {
    vec3 light = slot_light(slot, position);
    return BETWEEN_COLUMNS == 1 ? mix(light, slot_light(slot, position + vec2(1.0, 0.0)), fraction.x) : light;
}

vec3 retina_at(vec2 position) {
    vec3 sum = vec3(0.0);
    for (int f = 0; f < FIELDS; f++) {
        vec2 offset = (anchor - float(f)) * eye_step;
        vec2 whole = floor(offset), fraction = offset - whole;
        vec3 light = slot_light_across(f, position + whole, fraction);
        if (BETWEEN_ROWS == 1) {
            light = mix(light, slot_light_across(f, position + whole + vec2(0.0, 1.0), fraction), fraction.y);
        }
        sum += light;
    }
    return sum;
}
