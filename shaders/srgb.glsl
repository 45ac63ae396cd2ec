// The sRGB curve of IEC 61966-2-1, for values in 0..1.

const vec3 LUMINANCE = vec3(0.21263901, 0.71516868, 0.07219232);

vec4 srgb_decode(vec4 code) {
    return mix(code / 12.92, pow((code + 0.055) / 1.055, vec4(2.4)), greaterThan(code, vec4(0.04045)));
}

vec4 srgb_encode(vec4 light) {
    return mix(light * 12.92, 1.055 * pow(light, vec4(1.0 / 2.4)) - 0.055, greaterThan(light, vec4(0.0031308)));
}

vec3 srgb_decode(vec3 code) { return srgb_decode(vec4(code, 0.0)).rgb; }
vec3 srgb_encode(vec3 light) { return srgb_encode(vec4(light, 0.0)).rgb; }

float largest(vec3 v) { return max(v.x, max(v.y, v.z)); }
float smallest(vec3 v) { return min(v.x, min(v.y, v.z)); }

// Brings a colour into the unit cube and keeps its hue: greyer until no channel is negative, then darker.
vec3 into_gamut(vec3 colour, vec3 luminance_weights) {
    float grey = max(dot(colour, luminance_weights), 0.0);
    float shortfall = max(-smallest(colour), 0.0);
    colour = max(mix(colour, vec3(grey), shortfall / max(grey + shortfall, 1e-12)), 0.0);
    return colour / max(largest(colour), 1.0);
}
