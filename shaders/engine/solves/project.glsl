// Two fields of any colours: the mix that looks nearest to the target.
#include "nearest.glsl"

void solve(vec3 target, vec3 backlight[FIELDS], out float transmittance[CHANNELS]) {
    mat3 metric = difference_metric(target);
    vec3 lights[2];
    int lit = 0;
    for (int f = 0; f < FIELDS; f++) {
        if (ROLE[f] != BLACK) lights[lit++] = metric * backlight[f];
    }
    vec2 shares = nearest_of_two(metric * target, lights[0], lights[1]);
    lit = 0;
    for (int f = 0; f < FIELDS; f++) transmittance[f] = ROLE[f] != BLACK ? shares[lit++] : 0.0;
}
