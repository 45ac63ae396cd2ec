// CIELAB, CIELUV and CIEDE2000 of linear sRGB, with white at (1, 1, 1).

// Each row of the usual matrix is divided by D65's value, so white has X = Y = Z = 1.
const mat3 SRGB_TO_XYZ = mat3(
    0.43389060, 0.21263901, 0.01775004,
    0.37623492, 0.71516868, 0.10944762,
    0.18987448, 0.07219232, 0.87280234);
const vec3 D65 = vec3(0.95045593, 1.0, 1.08905775);

vec3 lab_curve(vec3 ratio) {
    const float TOE = 216.0 / 24389.0;
    return mix(ratio * (841.0 / 108.0) + 4.0 / 29.0, pow(max(ratio, TOE), vec3(1.0 / 3.0)), greaterThan(ratio, vec3(TOE)));
}

vec3 lab_of(vec3 rgb) {
    vec3 f = lab_curve(SRGB_TO_XYZ * rgb);
    return vec3(116.0 * f.y - 16.0, 500.0 * (f.x - f.y), 200.0 * (f.y - f.z));
}

vec2 chromaticity_uv(vec3 xyz) {
    return vec2(4.0, 9.0) * xyz.xy / max(dot(xyz, vec3(1.0, 15.0, 3.0)), 1e-9);
}

vec3 luv_of(vec3 rgb) {
    vec3 xyz = SRGB_TO_XYZ * rgb;
    float lightness = 116.0 * lab_curve(xyz.yyy).x - 16.0;
    return vec3(lightness, 13.0 * lightness * (chromaticity_uv(xyz * D65) - chromaticity_uv(D65)));
}

float chroma_weight(float chroma) {
    float c = chroma / 25.0, cubed = c * c * c, seventh = cubed * cubed * c;
    return sqrt(seventh / (seventh + 1.0));
}

vec2 turned_by(vec2 a, vec2 b) { return vec2(a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x); }

// The difference, and the difference without its lightness term. Hues are kept as unit vectors, since
// the precision of GPU trigonometry is unspecified.
vec2 ciede2000(vec3 first, vec3 second) {
    vec2 stretch = vec2(1.5 - 0.5 * chroma_weight(0.5 * (length(first.yz) + length(second.yz))), 1.0);
    vec2 ab1 = first.yz * stretch, ab2 = second.yz * stretch;
    float c1 = length(ab1), c2 = length(ab2), chroma = 0.5 * (c1 + c2);
    vec2 hue1 = ab1 / max(c1, 1e-12), hue2 = ab2 / max(c2, 1e-12);
    float sense = hue1.x * hue2.y >= hue1.y * hue2.x ? 1.0 : -1.0;
    vec2 chord = hue2 - hue1;
    // The sum and the chord's normal both point at the mean hue, and never vanish together.
    vec2 towards_mean = hue1 + hue2 + sense * vec2(chord.y, -chord.x);
    vec2 h1 = towards_mean / max(length(towards_mean), 1e-12);
    vec2 h2 = turned_by(h1, h1), h3 = turned_by(h2, h1), h4 = turned_by(h2, h2);
    float t = 1.0 - 0.17 * dot(h1, vec2(0.86602540, 0.5)) + 0.24 * h2.x
        + 0.32 * dot(h3, vec2(0.99452190, -0.10452846)) - 0.20 * dot(h4, vec2(0.45399050, 0.89100652));
    float from_blue = degrees(acos(clamp(dot(h1, vec2(0.08715574, -0.99619470)), -1.0, 1.0))) / 25.0;
    float angle = radians(60.0) * exp(-from_blue * from_blue), squared = angle * angle;
    float sine = angle * (1.0 - squared / 6.0 * (1.0 - squared / 20.0 * (1.0 - squared / 42.0)));

    float from_grey = 0.5 * (first.x + second.x) - 50.0;
    from_grey *= from_grey;
    float d_lightness = (second.x - first.x) / (1.0 + 0.015 * from_grey * inversesqrt(20.0 + from_grey));
    float d_chroma = (c2 - c1) / (1.0 + 0.045 * chroma);
    float d_hue = sense * sqrt(c1 * c2) * length(chord) / (1.0 + 0.015 * chroma * t);
    float colour = d_chroma * d_chroma + d_hue * d_hue - 2.0 * chroma_weight(chroma) * sine * d_chroma * d_hue;
    return sqrt(max(vec2(colour + d_lightness * d_lightness, colour), 0.0));
}
