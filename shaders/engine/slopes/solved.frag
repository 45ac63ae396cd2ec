#version 330 core
// The optimiser's first pass. For each field, its light and transmittance at a point of the lattice; then the target;
// then the pixel of the point's block that is furthest out of reach. The lattice alone would miss a rare colour.
#include "nearest.glsl"
#include "solve.glsl"
#include "points.glsl"

layout(location = 0) out vec4 solved[FIELDS + 2];

// The colours that a block's lights can mix. It only picks a pixel, which the last pass then solves.
struct Reach {
    mat3 lights, to_shares;
    vec3 mixed, per_mixed;  // a fourth field as shares of those three, and one over those that are above 0
    vec3 leaked;
};

Reach reach_at(ivec2 pixel) {
    vec4 layers[GAINS_LAYERS];
    gains_at(pixel, layers);
    Reach reach;
    vec3 mixed = vec3(0.0);
    int column = 0;
    for (int f = 0; f < FIELDS; f++) {
        vec3 light = controlled_light(layers, f, pixel.y);
        if (FIELDS > 3 && f == ANCHOR) mixed = light;
        else reach.lights[column++] = light;
    }
    reach.to_shares = safe_inverse(reach.lights);
    reach.mixed = reach.to_shares * mixed;
    reach.per_mixed = 1.0 / max(reach.mixed, 1e-6);
    reach.leaked = unpacked(layers, FIELDS);
    return reach;
}

// Roughly the square of how wrong it would look.
float beyond(Reach reach, vec3 target) {
    vec3 shares = reach.to_shares * max(target - reach.leaked, 0.0);
    vec3 fits = mix(vec3(1.0), shares * reach.per_mixed, greaterThan(reach.mixed, vec3(1e-6)));
    if (FIELDS > 3) shares -= clamp(smallest(fits), 0.0, 1.0) * reach.mixed;
    vec3 lacking = reach.lights * (shares - clamp(shares, 0.0, 1.0));
    float lightness = dot(target, vec3(0.3, 0.5, 0.2)) + 0.01;
    return dot(lacking, lacking) / lightness * inversesqrt(lightness);
}

void main() {
    ivec2 point = ivec2(gl_FragCoord.xy), pixel = pixel_of(point);
    vec4 layers[GAINS_LAYERS];
    vec3 target = working_target_at(pixel), backlight[FIELDS];
    float open[CHANNELS];
    gains_at(pixel, layers);
    solve_with(target, layers, pixel.y, backlight, open);
    for (int f = 0; f < FIELDS; f++) solved[f] = vec4(backlight[f], clamp(open[f], 0.0, 1.0));
    solved[FIELDS] = vec4(target, 0.0);

    ivec2 block = searched_block_of(point);
    ivec2 first = clamp(block, ivec2(0), lattice_last), last = min(block + pitch - 1, lattice_last);
    Reach reach = reach_at((first + last) >> 1);
    ivec2 worst_pixel = first;
    float worst = 0.0, total = 0.0, searched = 0.0;
    // One span a row, going across the block as they go down.
    int span = ((origin.x & 1) == 0 ? first.x : last.x) >> 2;
    for (int y = first.y; y <= last.y; y++) {
        vec3 targets[4];
        working_targets_of_span(ivec2(4 * span, y), targets);
        for (int i = 0; i < 4; i++) {
            int x = 4 * span + i;
            bool is_inside = x >= first.x && x <= last.x;
            float error = is_inside ? beyond(reach, targets[i]) : 0.0;
            worst_pixel = error > worst ? ivec2(x, y) : worst_pixel;
            worst = max(worst, error);
            total += error;
            searched += float(is_inside);
        }
        span = span == last.x >> 2 ? first.x >> 2 : span + 1;
    }
    // Its place, and the block's root-mean-square error as a share of its own.
    solved[FIELDS + 1] = vec4(worst_pixel, worst > 0.0 ? sqrt(total / (worst * searched)) : 0.0, 0.0);
}
