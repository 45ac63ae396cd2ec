// One field behind red, green and blue filters.
#include "nearest.glsl"

uniform vec2 tone;  // gain and lift of the target, for methods that trade fidelity for power
uniform mat3 filter_crosstalk, filter_separation;  // the second is the inverse of the first

void solve(vec3 target, vec3 backlight[FIELDS], out float transmittance[CHANNELS]) {
    target = max(tone.x * target + tone.y, 0.0);
    vec3 open = target / max(backlight[0], 1e-6);
#if CROSSTALK
    mat3 lights = matrixCompMult(filter_crosstalk, mat3(backlight[0], backlight[0], backlight[0]));
    open = nearest_of_three(target, lights, filter_separation * open, difference_metric(target));
#endif
    for (int c = 0; c < 3; c++) transmittance[c] = open[c];
}
