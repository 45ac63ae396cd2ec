// Values that vary with the backlight's zones: a texture array, or plain uniforms for a single zone.
// Positions are in pixels of the picture.

#if ZONES_OVERLAP
uniform vec4 zone_placement;  // scale and offset from a position to the samples of the spread light

#define ZONE_VALUES(name, layers) uniform sampler2DArray name
#define ZONE_VALUE(name, layer, position) textureLod(name, vec3(position * zone_placement.xy + zone_placement.zw, layer), 0.0)
#elif ZONED
uniform ivec2 zone_count;  // columns and rows
uniform ivec2 zoned_size;  // the picture's pixels

// The zone that holds the pixel's centre, and on a border the later one. Integer division is slow, so the
// quotient is rounded in floats and put right in integers.
ivec2 zone_at(vec2 position) {
    ivec2 pixel = clamp(ivec2(position), ivec2(0), zoned_size - 1);
    ivec2 dividend = (2 * pixel + 1) * zone_count, divisor = 2 * zoned_size;
    ivec2 nearest = ivec2(vec2(dividend) * (1.0 / vec2(divisor)) + 0.5);
    return nearest - ivec2(greaterThan(nearest * divisor, dividend));
}

#define ZONE_VALUES(name, layers) uniform sampler2DArray name
#define ZONE_VALUE(name, layer, position) texelFetch(name, ivec3(zone_at(position), layer), 0)
#else
#define ZONE_VALUES(name, layers) uniform vec4 name[layers]
#define ZONE_VALUE(name, layer, position) name[layer]
#endif
