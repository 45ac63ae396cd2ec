// Black through purple and orange to pale yellow, lighter all the way, as sRGB codes.

vec3 heat(float share) {
    float x = 4.0 * clamp(share, 0.0, 1.0);
    vec3 colour = mix(vec3(0.0), vec3(0.33, 0.07, 0.47), clamp(x, 0.0, 1.0));
    colour = mix(colour, vec3(0.76, 0.20, 0.36), clamp(x - 1.0, 0.0, 1.0));
    colour = mix(colour, vec3(0.98, 0.56, 0.10), clamp(x - 2.0, 0.0, 1.0));
    return mix(colour, vec3(1.0, 1.0, 0.70), clamp(x - 3.0, 0.0, 1.0));
}
