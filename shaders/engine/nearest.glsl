// The mix of two or three lights, each between off and full, that looks nearest to a target.
#include "srgb.glsl"

uniform mat3 working_to_xyz;  // scaled so that white is (1, 1, 1)

// Turns a small difference from `colour` into one of about CIELAB's size, chroma discounted as in CIEDE2000.
mat3 difference_metric(vec3 colour) {
    vec3 xyz = max(working_to_xyz * colour, 0.008856);
    // x^(-5/8) stands in for the cube root's slope x^(-2/3): roots cost less than a power.
    vec3 root = inversesqrt(xyz);
    vec3 slope = root * sqrt(sqrt(root));
    const mat3 OPPONENTS = mat3(0.0, 3.0, 0.0, 1.16, -3.0, 1.0, 0.0, 0.0, -1.0);
    return mat3(OPPONENTS[0] * slope.x, OPPONENTS[1] * slope.y, OPPONENTS[2] * slope.z) * working_to_xyz;
}

// Least squares over the unit square. All three vectors are already in the metric's space.
vec2 nearest_of_two(vec3 target, vec3 first, vec3 second) {
    float aa = dot(first, first) + 1e-12, ab = dot(first, second), bb = dot(second, second) + 1e-12;
    float at = dot(first, target), bt = dot(second, target);
    vec3 normal = cross(first, second);
    float a = clamp(dot(cross(target, second), normal) / (dot(normal, normal) + 1e-20), 0.0, 1.0);
    // For two unknowns, clamping one and solving the other in turn ends at the exact answer.
    float b = clamp((bt - ab * a) / bb, 0.0, 1.0);
    return vec2(clamp((at - ab * b) / aa, 0.0, 1.0), b);
}

// `exact` is the unbounded solution. The light furthest out of range is held at its bound.
vec3 nearest_of_three(vec3 target, mat3 lights, vec3 exact, mat3 metric) {
    vec3 bounded = clamp(exact, 0.0, 1.0);
    mat3 seen = metric * lights;
    mat3 normals = mat3(cross(seen[1], seen[2]), cross(seen[2], seen[0]), cross(seen[0], seen[1]));
    vec3 excess = exact - bounded;
    vec3 outside = excess * excess
        / (vec3(dot(normals[0], normals[0]), dot(normals[1], normals[1]), dot(normals[2], normals[2])) + 1e-30);
    float worst = largest(outside);
    bool is_x = outside.x == worst, is_y = !is_x && outside.y == worst;
    float held = is_x ? bounded.x : is_y ? bounded.y : bounded.z;
    vec3 rest = metric * target - held * (is_x ? seen[0] : is_y ? seen[1] : seen[2]);
    vec2 free = nearest_of_two(rest, is_x ? seen[1] : seen[0], is_x || is_y ? seen[2] : seen[1]);
    vec3 mapped = is_x ? vec3(held, free) : is_y ? vec3(free.x, held, free.y) : vec3(free, held);
    return worst > 0.0 ? mapped : exact;
}

// Dark lights would make the matrix singular; a trace of light keeps it solvable.
mat3 safe_inverse(mat3 lights) {
    mat3 padded = lights + mat3(1e-6);
    mat3 adjugate = transpose(mat3(cross(padded[1], padded[2]), cross(padded[2], padded[0]), cross(padded[0], padded[1])));
    float volume = dot(padded[0], cross(padded[1], padded[2]));
    return adjugate / (abs(volume) > 1e-20 ? volume : 1e-20);
}
