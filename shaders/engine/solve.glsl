// Calls the pipeline's solve for each pixel.
#include "working.glsl"
#include "zones.glsl"
#include "carry.glsl"
#include "motion/motion.glsl"

// What each field is for: 0 to 2 carry the remainder (fields with one number share a transmittance).
const int MIXED = 3, BLACK = 4;
const int ROLE[FIELDS] = int[](ROLES);
const int CHANNELS = FILTERED == 1 ? 3 : FIELDS;

#include SOLVE
#if MENDS
#include "mend.glsl"
#endif

// The light of each field at full transmittance, then the leakage of all. Only channels that can be lit
// are stored, four to a layer; SLOT says where each is, or -1.
ZONE_VALUES(gains, GAINS_LAYERS);
const int SLOT[3 * FIELDS + 3] = int[](SLOTS);

void gains_at(ivec2 pixel, out vec4 layers[GAINS_LAYERS]) {
    vec2 here = vec2(pixel) + 0.5;
#if MOVING && ZONED
    // A layer is then a field, whose light is wanted where the pixel will be drawn.
    vec2 motion = motion_at(here).xy;
    float start = first_delay();
    for (int i = 0; i < GAINS_LAYERS; i++) {
        layers[i] = ZONE_VALUE(gains, i, (i < FIELDS ? here + motion * (start + float(i) / float(FIELDS)) : here));
    }
#else
    for (int i = 0; i < GAINS_LAYERS; i++) layers[i] = ZONE_VALUE(gains, i, here);
#endif
}

vec3 unpacked(vec4 layers[GAINS_LAYERS], int field) {
    vec3 light;
    for (int c = 0; c < 3; c++) {
        int slot = SLOT[3 * field + c];
        light[c] = slot < 0 ? 0.0 : layers[max(slot, 0) / 4][max(slot, 0) % 4];
    }
    return light;
}

// A slow LC still shows part of this field's image while the next ones flash.
vec3 controlled_light(vec4 layers[GAINS_LAYERS], int field, int row) {
#if SOLVES_CARRY && SLOW_LC
    vec3 light = vec3(0.0);
    for (int k = 0; k < FIELDS; k++) light += carry_in_row(k, float(row) + 0.5) * unpacked(layers, (field + k) % FIELDS);
    return light;
#else
    return unpacked(layers, field);
#endif
}

// Leaves the target less the leakage.
void solve_with(
    inout vec3 target, vec4 layers[GAINS_LAYERS], int row, out vec3 backlight[FIELDS], out float open[CHANNELS]
) {
    for (int f = 0; f < FIELDS; f++) backlight[f] = controlled_light(layers, f, row);
    target = max(target - unpacked(layers, FIELDS), 0.0);
    solve(target, backlight, open);
#if MENDS
    mend(target, backlight, open);
#endif
}

// For each channel, the transmittances of a span's four pixels.
void solve_span(ivec2 first, out vec4 spans[CHANNELS]) {
    vec3 targets[4];
    working_targets_of_span(first, targets);
    vec4 left[GAINS_LAYERS], right[GAINS_LAYERS];
    gains_at(first, left);
    gains_at(first + ivec2(3, 0), right);
    for (int i = 0; i < 4; i++) {
        vec4 layers[GAINS_LAYERS];
#if ZONES_ARE_SMOOTH
        for (int k = 0; k < GAINS_LAYERS; k++) layers[k] = left[k] + float(i) / 3.0 * (right[k] - left[k]);
#elif ZONES_HOLD_SPANS
        layers = left;
#else
        gains_at(first + ivec2(i, 0), layers);
#endif
        vec3 backlight[FIELDS];
        float open[CHANNELS];
        solve_with(targets[i], layers, first.y, backlight, open);
        for (int c = 0; c < CHANNELS; c++) spans[c][i] = open[c];
    }
}
