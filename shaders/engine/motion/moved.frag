#version 330 core
// Draws each field where a following eye will be when it flashes. Codes are blended as light.
#include "panel.glsl"
#include "motion.glsl"

uniform sampler2D codes0, codes1, codes2, codes3, codes4, codes5, codes6, codes7;
uniform ivec2 span_count;

layout(location = 0) out vec4 planes[PLANES];

// Blending blurs, so a shift this near a whole pixel is taken for whole. The flow is no surer than that.
const float SNAP = 0.15;
// A blend of two pixels blurs once here and once in the eye. This much of the second difference takes that back.
const float SHARPENING = 1.3;

// Edges are repeated.
vec4 span_at(sampler2D codes, int span, ivec2 rows, float between) {
    int column = clamp(span, 0, span_count.x - 1);
    vec4 upper = texelFetch(codes, ivec2(column, rows.x), 0), lower = texelFetch(codes, ivec2(column, rows.y), 0);
    vec4 four = mix(transmittance_of(upper), transmittance_of(lower), between);
    return span < 0 ? four.xxxx : span > column ? four.wwww : four;
}

// Four neighbours out of eight, from the one numbered `first`.
vec4 four_from(vec4 left, vec4 right, int first) {
    vec4 near = (first & 2) == 0 ? left : vec4(left.zw, right.xy);
    return (first & 1) == 0 ? near : vec4(near.yzw, (first & 2) == 0 ? right.x : right.z);
}

vec4 moved(sampler2D codes, ivec2 first, vec2 shift) {
    vec2 whole = floor(-shift), fraction = clamp((-shift - whole - SNAP) / (1.0 - 2.0 * SNAP), 0.0, 1.0);
    int start = first.x + int(whole.x) - 1;
    ivec2 rows = clamp(first.y + int(whole.y) + ivec2(0, 1), 0, span_count.y - 1);
    vec4 middle = span_at(codes, (start >> 2) + 1, rows, fraction.y);
    vec4 before = four_from(span_at(codes, start >> 2, rows, fraction.y), middle, start & 3);
    vec4 rest = four_from(middle, span_at(codes, (start >> 2) + 2, rows, fraction.y), start & 3);
    vec4 here = vec4(before.yzw, rest.x), next = vec4(before.zw, rest.xy), after = vec4(before.w, rest.xyz);
    vec4 blend = mix(here, next, fraction.x);
    vec4 curvature = mix(before + next, here + after, fraction.x) - 2.0 * blend;
    return blend - SHARPENING * fraction.x * (1.0 - fraction.x) * curvature;
}

vec4 moved_plane(int plane, ivec2 first, vec2 shift) {
    if (plane == 0) return moved(codes0, first, shift);
    if (plane == 1) return moved(codes1, first, shift);
    if (plane == 2) return moved(codes2, first, shift);
    if (plane == 3) return moved(codes3, first, shift);
    if (plane == 4) return moved(codes4, first, shift);
    if (plane == 5) return moved(codes5, first, shift);
    if (plane == 6) return moved(codes6, first, shift);
    return moved(codes7, first, shift);
}

void main() {
    ivec2 first = ivec2(gl_FragCoord.xy) * ivec2(4, 1);
    vec2 centre = vec2(first) + vec2(2.0, 0.5), fastest = motion_at(centre).zw;
    float start = first_delay();
    for (int i = 0; i < PLANES; i++) {
        float delay = start + float(FIRST_PLANE + i) / float(FIELDS);
        // Where two things would land on one spot, the faster gets it.
        vec2 shift = delay * motion_at(centre - delay * fastest).xy;
        planes[i] = stored_code_of(moved_plane(i, first, shift), FIRST_PLANE + i, vec4(0.5));
    }
}
