// The sRGB curve of IEC 61966-2-1, for values in 0..1.

const vec3 LUMINANCE = vec3(0.21263901, 0.71516868, 0.07219232);

// A minimax polynomial stands in for the power: within 3e-6 of it, exact at 1, and far quicker on a CPU.
vec4 srgb_decode(vec4 code) {
    vec4 upper = 1.26253047 + code * (-1.09752169 + code * (0.555372078 - code * 0.121369627));
    upper = 0.479359545 + code * (0.904240595 + code * (-1.01916116 + code * upper));
    upper = 0.000845126961 + code * (0.0357046595 + code * upper);
    return mix(code * (1.0 / 12.92), upper, greaterThan(code, vec4(0.04045)));
}

// Likewise, in the fourth root.
vec4 srgb_encode(vec4 light) {
    vec4 root = sqrt(sqrt(light));
    vec4 upper = -0.845407497 + root * (0.646594928 + root * (-0.310830158 + root * 0.0660337186));
    upper = -0.0595896187 + root * (0.140164012 + root * (1.36303461 + root * upper));
    return mix(light * 12.92, upper, greaterThan(light, vec4(0.0031308)));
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
