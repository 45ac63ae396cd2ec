// Each mixed field in turn takes all it can; the three others carry what is left.
#include "nearest.glsl"
#include "peeled.glsl"

uniform float threshold;  // the most light that a mixed field may give

float capped(float taken, vec3 light) {
    return CAPPED == 1 ? min(taken, threshold / max(largest(light), DARK)) : taken;
}

#if COLOURED_REMAINDER

// The remainder's lights are not pure primaries, so peel in the coordinates in which they are.
void solve(vec3 target, vec3 backlight[FIELDS], out float transmittance[CHANNELS]) {
    mat3 lights = mat3(0.0);
    for (int f = 0; f < FIELDS; f++) {
        if (ROLE[f] < MIXED) lights[min(ROLE[f], 2)] += backlight[f];
    }
    mat3 to_shares = safe_inverse(lights);
    vec3 shares = to_shares * target, remainder = target;
    for (int f = 0; f < FIELDS; f++) {
        transmittance[f] = 0.0;
        if (ROLE[f] == MIXED) {
            vec3 light = to_shares * backlight[f];
            transmittance[f] = capped(peeled(shares, light), backlight[f]);
            shares -= transmittance[f] * light;
            remainder -= transmittance[f] * backlight[f];
        }
    }
    shares = nearest_of_three(remainder, lights, shares, difference_metric(target));
    for (int f = 0; f < FIELDS; f++) {
        if (ROLE[f] < MIXED) transmittance[f] = shares[min(ROLE[f], 2)];
    }
}

#else

void solve(vec3 target, vec3 backlight[FIELDS], out float transmittance[CHANNELS]) {
    vec3 primaries = vec3(0.0);
    for (int f = 0; f < FIELDS; f++) {
        transmittance[f] = 0.0;
        if (ROLE[f] == MIXED) {
            transmittance[f] = capped(peeled(target, backlight[f]), backlight[f]);
            target -= transmittance[f] * backlight[f];
        } else {
            primaries += backlight[f];
        }
    }
    vec3 shares = max(target, 0.0) / max(primaries, DARK);
    // A field's lit channel tells which primary it is, here and in this frame.
    for (int f = 0; f < FIELDS; f++) {
        if (ROLE[f] < MIXED) transmittance[f] = dot(shares, vec3(greaterThan(backlight[f], vec3(DARK))));
    }
}

#endif
