// How far each field's light drifts if the spread is not as wide as assumed, and what that costs.
#include "zones.glsl"
#include "points.glsl"

#if DRIFTS
uniform sampler2DArray wider, narrower;
#endif
uniform float drift_weight;

// The cost's corner at zero is rounded off.
const float DRIFT_ROUNDING = 0.1;

vec3 drift_at(int field, ivec2 point) {
#if DRIFTS
    vec2 here = vec2(pixel_of(point)) + 0.5;
    return 0.5 * (ZONE_VALUE(wider, field, here).rgb - ZONE_VALUE(narrower, field, here).rgb);
#else
    return vec3(0.0);
#endif
}

// `seen` is the drift of a pixel's colour, in the space of its metric. The cost is its weighted length.
vec3 drift_cost_slope(vec3 seen) {
    return drift_weight * seen / length(vec4(seen, DRIFT_ROUNDING));
}
