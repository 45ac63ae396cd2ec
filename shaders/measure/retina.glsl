// What a moving eye sees: each field lands a step further along than the one before.
#include "light.glsl"

uniform vec2 eye_step;  // pixels from one field to the next
// With FOLLOWS, each pixel has a step of its own: from its motion, in pixels a cycle.
uniform sampler2D picture_motion;
uniform float anchor;   // the field that stays in place
uniform float duty;     // with SMEARS, the share of its slot for which a field is lit
// Where the order changes: how much of each field a slot shows over the exposure, zone by zone. A layer
// holds one slot's weights for one group of four fields.
uniform sampler2DArray slot_mixes;
uniform vec2 mix_zones;  // its columns and rows
// With MOVED_SLOTS, the motion that those fields were drawn ahead along.
uniform sampler2D drawn_motion;

// MIXED_SLOTS has a bit for each slot whose field changes. As a constant it spares the others' work.
bool is_mixed(int slot) {
    return (MIXED_SLOTS >> slot & 1) == 1;
}

// A slot's light over the exposure. With MOVED_SLOTS, only the part that it has from the field `source`.
vec3 slot_light(int slot, int source, vec2 position) {
    position = clamp(position, vec2(0.5), fields_size - 0.5);
#if MIXED_SLOTS
    if (!is_mixed(slot)) return field_light(slot, position);
    // The quarter gives a centre that lies on a border to the later zone, however the division rounds.
    ivec2 zone = ivec2((position * mix_zones + 0.25) / fields_size);
    vec4 weights[GROUPS];
    for (int group = 0; group < GROUPS; group++) {
        weights[group] = texelFetch(slot_mixes, ivec3(zone, group * FIELDS + slot), 0);
    }
#if MOVED_SLOTS
    return weights[source / 4][source % 4] * field_light(source, position);
#else
    vec3 light = vec3(0.0);
    for (int f = 0; f < FIELDS; f++) {
        if (is_mixed(f)) light += weights[f / 4][f % 4] * field_light(f, position);
    }
    return light;
#endif
#else
    return field_light(slot, position);
#endif
}

// Fractions of a pixel are interpolated in light, not in codes.
vec3 slot_light_across(int slot, int source, vec2 position, float fraction) {
    vec3 light = slot_light(slot, source, position);
    if (BETWEEN_COLUMNS + MOVED_SLOTS == 0) return light;
    return mix(light, slot_light(slot, source, position + vec2(1.0, 0.0)), fraction);
}

vec3 slot_light_from(int slot, int source, vec2 position, vec2 offset) {
    vec2 whole = floor(offset), fraction = offset - whole;
    vec3 light = slot_light_across(slot, source, position + whole, fraction.x);
    if (BETWEEN_ROWS + MOVED_SLOTS == 0) return light;
    return mix(light, slot_light_across(slot, source, position + whole + vec2(0.0, 1.0), fraction.x), fraction.y);
}

// A longer smear is sampled more coarsely, so that no speed can stall a GPU or reach llvmpipe's limit on loops.
const int TURNS_A_SAMPLE = (MIXED_SLOTS == 0 ? 1 : FIELDS + 1) * (SLOW_LC == 0 ? 1 : FIELDS + 1);
const float LONGEST_EXACT_SMEAR = min(768.0, 5000.0 / float(TURNS_A_SAMPLE)) / float(FIELDS);

// The mean over the eye's travel while the slot is lit, centred on `offset`. Along a row or a column the
// light is linear between whole pixels, so the middle of each such piece gives its mean exactly.
vec3 slot_light_while_lit(int slot, int source, vec2 position, vec2 offset, vec2 stride) {
#if SMEARS
    vec2 travel = duty * stride;
    vec2 longer = abs(travel.x) >= abs(travel.y) ? vec2(1.0, 0.0) : vec2(0.0, 1.0);
    float span = max(abs(dot(travel, longer)), 1e-4);
    vec2 way = travel * sign(dot(travel, longer)) / span, start = offset - 0.5 * span * way;
    float piece = ceil(span / LONGEST_EXACT_SMEAR) * (travel.x * travel.y == 0.0 ? 1.0 : 0.5);
    float lead = mod(dot(start, longer), piece);
    int pieces = int(ceil((span + lead) / piece));
    vec3 sum = vec3(0.0);
    for (int i = 0; i < pieces; i++) {
        vec2 ends = clamp(vec2(i, i + 1) * piece - lead, 0.0, span);
        sum += (ends.y - ends.x) * slot_light_from(slot, source, position, start + 0.5 * (ends.x + ends.y) * way);
    }
    return sum / span;
#else
    return slot_light_from(slot, source, position, offset);
#endif
}

vec2 step_of(sampler2D motion, vec2 position) {
    return textureLod(motion, position / fields_size, 0.0).xy / float(FIELDS);
}

vec3 retina_at(vec2 position) {
    // To an eye that follows, later fields land behind.
    vec2 stride = FOLLOWS == 1 ? -step_of(picture_motion, position) : eye_step;
    vec3 sum = vec3(0.0);
    for (int slot = 0; slot < FIELDS; slot++) {
        vec2 offset = (anchor - float(slot)) * stride;
        if (MOVED_SLOTS == 1 && is_mixed(slot)) {
            // In this slot, another field's light would have been drawn so many steps further along.
            vec2 drawn = step_of(drawn_motion, position);
            for (int f = 0; f < FIELDS; f++) {
                vec2 moved = offset - float(slot - f) * drawn;
                if (is_mixed(f)) sum += slot_light_while_lit(slot, f, position, moved, stride);
            }
        } else {
            sum += slot_light_while_lit(slot, slot, position, offset, stride);
        }
    }
    return sum;
}
