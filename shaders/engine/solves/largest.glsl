// Mixed fields show the largest channel, and the primaries their own. The sum is paler than the target.

void solve(vec3 target, vec3 backlight[FIELDS], out float transmittance[CHANNELS]) {
    for (int f = 0; f < FIELDS; f++) {
        transmittance[f] = largest(target * vec3(greaterThan(backlight[f], vec3(0.0))));
    }
}
