// Three fields of any colours: the mix that equals the target, or else the one that looks nearest.
#include "nearest.glsl"

void solve(vec3 target, vec3 backlight[FIELDS], out float transmittance[CHANNELS]) {
    mat3 lights;
    int lit = 0;
    for (int f = 0; f < FIELDS; f++) {
        if (ROLE[f] != BLACK) lights[lit++] = backlight[f];
    }
    vec3 shares = nearest_of_three(target, lights, safe_inverse(lights) * target, difference_metric(target));
    lit = 0;
    for (int f = 0; f < FIELDS; f++) transmittance[f] = ROLE[f] != BLACK ? shares[lit++] : 0.0;
}
