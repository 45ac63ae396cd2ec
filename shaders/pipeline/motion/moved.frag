#version 330 core
// Draws each field where a following eye will be when it flashes: from spans of transmittance to spans of codes.
#include "panel.glsl"
#include "dither.glsl"
#include "motion.glsl"

uniform sampler2D open0, open1, open2, open3, open4, open5, open6, open7;
uniform ivec2 span_count;

layout(location = 0) out vec4 planes[PLANES];

// Blending blurs, so a shift this near a whole pixel is taken for whole. The flow is no surer than that.
const float SNAP = 0.15;
// A blend of two pixels blurs once here and once in the eye. This much of the second difference takes that back.
const float SHARPENING = 1.3;

// Edges are repeated. The texture's filter blends the rows.
vec4 span_at(sampler2D open, int span, float row) {
    vec4 four = textureLod(open, vec2(float(span) + 0.5, row) / vec2(span_count), 0.0);
    return span < 0 ? four.xxxx : span >= span_count.x ? four.wwww : four;
}

// Four neighbours out of eight, from the one numbered `first`.
vec4 four_from(vec4 left, vec4 right, int first) {
    vec4 near = (first & 2) == 0 ? left : vec4(left.zw, right.xy);
    return (first & 1) == 0 ? near : vec4(near.yzw, (first & 2) == 0 ? right.x : right.z);
}

vec4 moved(sampler2D open, ivec2 first, vec2 shift) {
    vec2 whole = floor(-shift), fraction = clamp((-shift - whole - SNAP) / (1.0 - 2.0 * SNAP), 0.0, 1.0);
    int start = first.x + int(whole.x) - 1;
    float row = float(first.y) + whole.y + fraction.y + 0.5;
    vec4 middle = span_at(open, (start >> 2) + 1, row);
    vec4 before = four_from(span_at(open, start >> 2, row), middle, start & 3);
    vec4 rest = four_from(middle, span_at(open, (start >> 2) + 2, row), start & 3);
    vec4 here = vec4(before.yzw, rest.x), next = vec4(before.zw, rest.xy), after = vec4(before.w, rest.xyz);
    vec4 blend = mix(here, next, fraction.x);
    vec4 curvature = mix(before + next, here + after, fraction.x) - 2.0 * blend;
    return blend - SHARPENING * fraction.x * (1.0 - fraction.x) * curvature;
}

vec4 moved_plane(int plane, ivec2 first, vec2 shift) {
    if (plane == 0) return moved(open0, first, shift);
    if (plane == 1) return moved(open1, first, shift);
    if (plane == 2) return moved(open2, first, shift);
    if (plane == 3) return moved(open3, first, shift);
    if (plane == 4) return moved(open4, first, shift);
    if (plane == 5) return moved(open5, first, shift);
    if (plane == 6) return moved(open6, first, shift);
    return moved(open7, first, shift);
}

void main() {
    ivec2 first = ivec2(gl_FragCoord.xy) * ivec2(4, 1);
    vec2 centre = vec2(first) + vec2(2.0, 0.5), fastest = motion_at(centre).zw;
    vec4 thresholds = rounding_thresholds(first);
    float start = first_delay();
    for (int i = 0; i < PLANES; i++) {
        float delay = start + float(FIRST_PLANE + i) / float(FIELDS);
        // Where two things would land on one spot, the faster gets it.
        vec2 shift = delay * motion_at(centre - delay * fastest).xy;
        planes[i] = stored_code_of(moved_plane(i, first, shift), FIRST_PLANE + i, thresholds);
    }
}
