// What a moving eye sees: each field lands a step further along than the one before.
#include "light.glsl"

uniform vec2 eye_step;  // pixels from one field to the next
uniform float anchor;   // the field that stays in place
uniform float cycle_share[FIELDS];  // where the order turns: each slot's share of the primaries' light

vec3 slot_light(int slot, vec2 position) {
    position = clamp(position, vec2(0.5), fields_size - 0.5);
#if TURNING
    vec3 primaries = vec3(0.0);
    for (int f = 0; f < FIELDS; f++) primaries += sign(cycle_share[f]) * field_light(f, position);
    return cycle_share[slot] > 0.0 ? cycle_share[slot] * primaries : field_light(slot, position);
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
