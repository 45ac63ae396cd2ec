// Calls the pipeline's solve for one pixel.
#include "working.glsl"
#include "zones.glsl"

// What each field is for: 0 to 2 carry the remainder (fields with one number share a transmittance).
const int MIXED = 3, BLACK = 4;
const int ROLE[FIELDS] = int[](ROLES);
const int CHANNELS = FILTERED == 1 ? 3 : FIELDS;

#include SOLVE

// The light of each field at full transmittance, then the leakage of all. Only channels that can be lit
// are stored, four to a layer; SLOT says where each is, or -1.
ZONE_VALUES(gains, GAINS_LAYERS);
const int SLOT[3 * FIELDS + 3] = int[](SLOTS);

void solve_at(ivec2 pixel, out vec4 groups[GROUPS]) {
    vec4 layers[GAINS_LAYERS];
    for (int i = 0; i < GAINS_LAYERS; i++) layers[i] = ZONE_VALUE(gains, i, (vec2(pixel) + 0.5));
    vec3 unpacked[FIELDS + 1];
    for (int f = 0; f <= FIELDS; f++) {
        for (int c = 0; c < 3; c++) {
            int slot = SLOT[3 * f + c];
            unpacked[f][c] = slot < 0 ? 0.0 : layers[max(slot, 0) / 4][max(slot, 0) % 4];
        }
    }
    vec3 backlight[FIELDS];
    for (int f = 0; f < FIELDS; f++) backlight[f] = unpacked[f];

    float transmittance[CHANNELS];
    solve(max(working_target_at(pixel) - unpacked[FIELDS], 0.0), backlight, transmittance);
    for (int i = 0; i < GROUPS; i++) groups[i] = vec4(0.0);
    for (int i = 0; i < CHANNELS; i++) groups[i / 4][i % 4] = transmittance[i];
}
