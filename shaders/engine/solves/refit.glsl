// One mixed field and three of any colours. As peel, but a colour out of reach becomes the one that looks nearest:
// G keeps its peeled share, and the other three are fitted to the rest.
#include "nearest.glsl"
#include "peeled.glsl"

uniform float threshold;  // the most light that the mixed field may give

void solve(vec3 target, vec3 backlight[FIELDS], out float transmittance[CHANNELS]) {
    mat3 lights = mat3(0.0);
    vec3 mixed = vec3(0.0);
    for (int f = 0; f < FIELDS; f++) {
        if (ROLE[f] < MIXED) lights[min(ROLE[f], 2)] += backlight[f];
        if (ROLE[f] == MIXED) mixed += backlight[f];
    }
    float cap = CAPPED == 1 ? min(threshold / max(largest(mixed), DARK), 1.0) : 1.0;
    mixed *= cap;
    mat3 to_shares = safe_inverse(lights);
    vec3 wanted = to_shares * target, given = to_shares * mixed;
    float taken = peeled(wanted, given);
    vec3 shares = wanted - taken * given;
    if (smallest(shares) < -1e-4 || largest(shares) > 1.0) {
        float green = clamp(shares.g, 0.0, 1.0);
        mat3 others = mat3(lights[0], mixed, lights[2]);
        vec3 rest = target - green * lights[1];
        vec3 fitted = nearest_of_three(rest, others, safe_inverse(others) * rest, difference_metric(target));
        shares = vec3(fitted.r, green, fitted.b);
        taken = fitted.g;
    }
    for (int f = 0; f < FIELDS; f++) {
        transmittance[f] = ROLE[f] < MIXED ? shares[min(ROLE[f], 2)] : ROLE[f] == MIXED ? cap * taken : 0.0;
    }
}
