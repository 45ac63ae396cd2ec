// A colour difference that can be differentiated.
#include "colour.glsl"
#include "nearest.glsl"

const mat3 OPPONENTS = mat3(0.0, 500.0, 0.0, 116.0, -500.0, 200.0, 0.0, 0.0, -200.0);

// CIEDE2000 with its weights frozen at the target, less its hue-dependent terms.
struct Reference {
    vec3 curved;  // the target's X, Y and Z after CIELAB's curve
    mat3 weighted;
};

Reference reference_of(vec3 target) {
    vec3 curved = lab_curve(working_to_xyz * target), lab = OPPONENTS * curved;
    float stretch = 1.5 - 0.5 * chroma_weight(length(lab.yz));
    vec2 ab = vec2(stretch * lab.y + 1e-4, lab.z);
    float chroma = length(ab), from_grey = (lab.x - 66.0) * (lab.x - 66.0);
    vec2 hue = ab / chroma;
    vec3 weights = 1.0 / (1.0 + vec3(0.015 * from_grey * inversesqrt(20.0 + from_grey), 0.045 * chroma, 0.015 * chroma));
    mat3 turned = mat3(vec3(1.0, 0.0, 0.0) * weights, vec3(0.0, hue.x, -hue.y) * stretch * weights, vec3(0.0, hue.yx) * weights);
    return Reference(curved, turned * OPPONENTS);
}

vec3 curve_slope(vec3 curved) {
    curved = max(curved, 6.0 / 29.0);
    return 1.0 / (3.0 * curved * curved);
}

// Turns a small difference from `target` into one of CIEDE2000's size.
mat3 metric_at(vec3 target) {
    Reference reference = reference_of(target);
    vec3 steepness = curve_slope(reference.curved);
    return reference.weighted * matrixCompMult(mat3(steepness, steepness, steepness), working_to_xyz);
}

// The difference's slope with the colour, and the difference. Its corner at zero is rounded off.
vec4 difference_and_slope(Reference reference, vec3 colour, float rounding) {
    vec3 curved = lab_curve(working_to_xyz * colour);
    vec3 parts = reference.weighted * (curved - reference.curved);
    float difference = sqrt(dot(parts, parts) + rounding * rounding);
    return vec4((parts * reference.weighted * curve_slope(curved)) * working_to_xyz / difference, difference - rounding);
}
