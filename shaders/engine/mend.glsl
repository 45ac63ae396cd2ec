// For lights of any colours, however many and even if some are alike or dark. Where a solve has missed its target,
// this moves on from its answer to the mix that looks nearest, which is the target itself if any mix gives it.
// It is least squares within bounds: a sweep frees fields from their bounds, and conjugate gradients settle the free.
// The solve has included nearest.glsl.

uniform float most_mixed_light;

const float MISSED = 2e-5;  // of linear light; below it lies rounding
const int MEND_ROUNDS = 8, MEND_STEPS = FIELDS + 3;

// Each field by itself. `miss` is what the mix lacks, in the metric's space like `seen`.
void sweep_fields(vec3 seen[FIELDS], float most[FIELDS], inout float open[FIELDS], inout vec3 miss) {
    for (int f = 0; f < FIELDS; f++) {
        float moved = clamp(open[f] + dot(seen[f], miss) / (dot(seen[f], seen[f]) + 1e-12), 0.0, most[f]);
        miss -= (moved - open[f]) * seen[f];
        open[f] = moved;
    }
}

// All fields that are off their bounds, together. One that reaches a bound stays there.
void settle_free_fields(vec3 seen[FIELDS], float most[FIELDS], inout float open[FIELDS], inout vec3 miss) {
    float way[FIELDS], slope[FIELDS], last_steepness = 0.0;
    for (int f = 0; f < FIELDS; f++) way[f] = 0.0;
    for (int i = 0; i < MEND_STEPS; i++) {
        float steepness = 0.0;
        for (int f = 0; f < FIELDS; f++) {
            slope[f] = open[f] > 1e-6 && open[f] < most[f] - 1e-6 ? dot(seen[f], miss) : 0.0;
            steepness += slope[f] * slope[f];
        }
        if (steepness < 1e-11 * dot(miss, miss) + 1e-18) break;
        float kept = last_steepness > 0.0 ? steepness / last_steepness : 0.0, room = 1e30;
        vec3 change = vec3(0.0);
        for (int f = 0; f < FIELDS; f++) {
            way[f] = slope[f] + kept * way[f];
            change += way[f] * seen[f];
            if (abs(way[f]) > 1e-20) room = min(room, (way[f] > 0.0 ? most[f] - open[f] : open[f]) / abs(way[f]));
        }
        float stride = clamp(dot(change, miss) / (dot(change, change) + 1e-30), 0.0, room);
        for (int f = 0; f < FIELDS; f++) open[f] += stride * way[f];
        miss -= stride * change;
        last_steepness = stride < room ? steepness : 0.0;
    }
}

void mend(vec3 target, vec3 backlight[FIELDS], inout float open[FIELDS]) {
    float most[FIELDS];
    vec3 miss = target;
    for (int f = 0; f < FIELDS; f++) {
        most[f] = CAPPED == 1 && ROLE[f] == MIXED ? min(most_mixed_light / max(largest(backlight[f]), 1e-6), 1.0) : 1.0;
        open[f] = open[f] > 0.0 ? min(open[f], most[f]) : 0.0;
        miss -= open[f] * backlight[f];
    }
    if (largest(abs(miss)) < MISSED) return;
    mat3 metric = difference_metric(target);
    vec3 seen[FIELDS];
    for (int f = 0; f < FIELDS; f++) seen[f] = metric * backlight[f];
    miss = metric * miss;
    for (int i = 0; i < MEND_ROUNDS; i++) {
        float before = dot(miss, miss);
        sweep_fields(seen, most, open, miss);
        settle_free_fields(seen, most, open, miss);
        if (dot(miss, miss) > 0.9999 * before || dot(miss, miss) < 1e-10) break;
    }
}
