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
    int last_mixed = -1;
    for (int f = 0; f < FIELDS; f++) {
        if (ROLE[f] < MIXED) lights[min(ROLE[f], 2)] += backlight[f];
        if (ROLE[f] == MIXED) last_mixed = f;
    }
    mat3 to_shares = safe_inverse(lights);
    vec3 shares = to_shares * target, luminances = working_luminance * lights;
    for (int f = 0; f < FIELDS; f++) {
        transmittance[f] = 0.0;
        if (ROLE[f] == MIXED) {
            vec3 light = to_shares * backlight[f];
            float taken = peeled(shares, light);
            if (f == last_mixed) {
                // Where the remainder is out of reach this field makes up the luminance: paler, not darker.
                vec3 left = shares - taken * light;
                float missing = dot(left - clamp(left, 0.0, 1.0), luminances);
                taken = clamp(taken + missing / max(dot(backlight[f], working_luminance), DARK), 0.0, 1.0);
            }
            transmittance[f] = capped(taken, backlight[f]);
            shares -= transmittance[f] * light;
        }
    }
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
