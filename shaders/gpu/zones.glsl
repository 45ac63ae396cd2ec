// Values that vary with the backlight's zones: a texture array, or plain uniforms for a single zone.

uniform vec4 zone_placement;  // scale and offset from a position in pixels

#if ZONED
#define ZONE_VALUES(name, layers) uniform sampler2DArray name
#define ZONE_VALUE(name, layer, position) textureLod(name, vec3(position * zone_placement.xy + zone_placement.zw, layer), 0.0)
#else
#define ZONE_VALUES(name, layers) uniform vec4 name[layers]
#define ZONE_VALUE(name, layer, position) name[layer]
#endif
