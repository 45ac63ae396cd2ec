#version 330 core
// The brightest field, which is the one that isn't moved. It is chosen here, so that nothing is read back.

uniform sampler2D luminances0, luminances1, luminances2, luminances3;  // one texel each, four fields to a texel
uniform sampler2D earlier_choice;                                       // g is 1 if there was one
uniform float cycle_shares[FIELDS];  // where the order turns: each slot's share of the primaries' light

out vec4 choice;

// A new anchor shifts everything that moves, so it must lead by this much.
const float LOYALTY = 1.03;

void main() {
    vec4 groups[4] = vec4[](
        texelFetch(luminances0, ivec2(0), 0), texelFetch(luminances1, ivec2(0), 0),
        texelFetch(luminances2, ivec2(0), 0), texelFetch(luminances3, ivec2(0), 0));
    vec2 earlier = texelFetch(earlier_choice, ivec2(0), 0).rg;
    float turning = 0.0, most = -1.0;
    for (int f = 0; f < FIELDS; f++) turning += sign(cycle_shares[f]) * groups[f / 4][f % 4];
    for (int f = 0; f < FIELDS; f++) {
        float luminance = cycle_shares[f] > 0.0 ? cycle_shares[f] * turning : groups[f / 4][f % 4];
        luminance *= earlier == vec2(f, 1.0) ? LOYALTY : 1.0;
        if (luminance > 1.001 * most) {
            most = luminance;
            choice = vec4(f, 1.0, 0.0, 0.0);
        }
    }
}
