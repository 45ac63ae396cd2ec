// PQ and HLG (ITU-R BT.2100), tone-mapped so that 203 nits is white.
#include "srgb.glsl"

const float WHITE_NITS = 203.0;
const float PQ_M1 = 0.1593017578125, PQ_M2 = 78.84375;
const float PQ_C1 = 0.8359375, PQ_C2 = 18.8515625, PQ_C3 = 18.6875;
const mat3 LMS_TO_BT2020 = mat3(
    3.4366067, -0.7913296, -0.0259499,
    -2.5064521, 1.9836005, -0.0989137,
    0.0698454, -0.1922709, 1.1248636
);

vec3 pq_to_nits(vec3 code) {
    vec3 root = pow(max(code, 1e-7), vec3(1.0 / PQ_M2));
    return 10000.0 * pow(max(root - PQ_C1, 1e-12) / (PQ_C2 - PQ_C3 * root), vec3(1.0 / PQ_M1));
}

float nits_to_pq(float nits) {
    float root = pow(max(nits, 1e-6) / 10000.0, PQ_M1);
    return pow((PQ_C1 + PQ_C2 * root) / (1.0 + PQ_C3 * root), PQ_M2);
}

vec3 hlg_to_scene(vec3 code) {
    vec3 upper = (exp((code - 0.55991073) / 0.17883277) + 0.28466892) / 12.0;
    return mix(code * code / 3.0, upper, greaterThan(code, vec3(0.5)));
}

// On the 1000-nit reference display, whose system gamma is 1.2.
vec3 hlg_to_nits(vec3 scene) {
    return 1000.0 * scene * pow(max(dot(scene, vec3(0.2627, 0.6780, 0.0593)), 1e-9), 0.2);
}

// The roll-off of ITU-R BT.2390, applied to the largest channel so that hues hold.
vec3 tone_mapped(vec3 nits, float peak_nits) {
    float brightest = max(largest(nits), 1e-6);
    float source_peak = nits_to_pq(max(peak_nits, WHITE_NITS + 1.0));
    float level = min(nits_to_pq(brightest) / source_peak, 1.0);
    float top = nits_to_pq(WHITE_NITS) / source_peak;
    float knee = 1.5 * top - 0.5;
    float t = (level - knee) / (1.0 - knee);
    float rolled = mix(knee, top, t * t * (3.0 - 2.0 * t)) + t * (t - 1.0) * (t - 1.0) * (1.0 - knee);
    float gain = level > knee ? pq_to_nits(vec3(rolled * source_peak)).x / brightest : 1.0;
    return nits * gain / WHITE_NITS;
}
