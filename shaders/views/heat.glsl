// The heat map's colour, as sRGB codes. HEAT_COLOURS in views/catalogue.py has the stops.

uniform vec3 heat_colours[HEAT_STOPS];

vec3 heat(float share) {
    float x = float(HEAT_STOPS - 1) * clamp(share, 0.0, 1.0);
    vec3 colour = heat_colours[0];
    for (int stop = 1; stop < HEAT_STOPS; stop++) {
        colour = mix(colour, heat_colours[stop], clamp(x - float(stop - 1), 0.0, 1.0));
    }
    return colour;
}
