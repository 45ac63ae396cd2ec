// A view of one field, or of all side by side. The including file defines field_shown_at().
#include "view.glsl"

uniform int field;
uniform vec2 tiles;

vec3 field_shown_at(int shown, vec2 position);

vec3 shown_at(vec2 position) {
#if TILED
    vec2 tile = floor(position / fields_size);
    int shown = int(tile.y * tiles.x + tile.x);
    return shown < FIELDS ? field_shown_at(min(shown, FIELDS - 1), position - tile * fields_size) : vec3(0.0);
#else
    return field_shown_at(field, position);
#endif
}
