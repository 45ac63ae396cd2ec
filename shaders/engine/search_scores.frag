#version 330 core
// Scores 8 candidate D colours in one pass; a fragment is one candidate on one run of samples.
// The brightest field anchors the retinal image, and isn't known until all runs are summed. So this
// gives the CIELUV distance for each of the four anchors, and each field's luminance to choose by.
#include "colour.glsl"
#include "peeled.glsl"

uniform sampler2D sample_colours, sample_luv;
uniform vec3 candidates[8];
uniform mat4x3 slot_primaries;  // a column a field: its primary, or zero for D
uniform mat3 working_to_srgb;

layout(location = 0) out vec4 distances;
layout(location = 1) out vec4 luminances;

void main() {
    ivec2 here = ivec2(gl_FragCoord.xy);
    vec3 candidate = candidates[here.x & 7];
    ivec2 first = ivec2((here.x >> 3) * (RUN + 3), here.y);
    vec3 weights = LUMINANCE * working_to_srgb;
    vec3 arriving[3] = vec3[](vec3(0.0), vec3(0.0), vec3(0.0));
    vec3 earlier[3] = vec3[](vec3(0.0), vec3(0.0), vec3(0.0));
    vec4 distance_sum = vec4(0.0), luminance_sum = vec4(0.0);
    int place = 0;
    do {
        vec3 target = texelFetch(sample_colours, first + ivec2(place, 0), 0).rgb;
        vec3 luv = texelFetch(sample_luv, first + ivec2(place, 0), 0).rgb;
        vec3 mixed = peeled(target, candidate) * candidate;
        vec3 light[4];
        for (int f = 0; f < 4; f++) light[f] = f == MIXED_SLOT ? mixed : (target - mixed) * slot_primaries[f];
        vec3 retina = luv_of(working_to_srgb * (light[0] + arriving[0]));
        float counts = place >= 3 ? 1.0 : 0.0;
        distance_sum += counts * vec4(
            distance(retina, luv), distance(retina, earlier[0]), distance(retina, earlier[1]), distance(retina, earlier[2]));
        luminance_sum += counts * (weights * mat4x3(light[0], light[1], light[2], light[3]));
        arriving = vec3[](light[1] + arriving[1], light[2] + arriving[2], light[3]);
        earlier = vec3[](luv, earlier[0], earlier[1]);
    } while (++place < RUN + 3);
    distances = distance_sum;
    luminances = luminance_sum;
}
