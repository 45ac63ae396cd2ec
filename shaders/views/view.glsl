// The frame of a view. The including file defines shown_at(), which returns sRGB codes in 0..1.
#include "light.glsl"

uniform vec4 view_placement;  // scale and offset from the fragment to the view's pixels
uniform bool snaps;           // magnified pixels stay square

out vec4 screen;

vec3 shown_at(vec2 position);

vec3 encoded(vec3 light) {
    return srgb_encode(clamp(light, 0.0, 1.0));
}

void main() {
    vec2 position = gl_FragCoord.xy * view_placement.xy + view_placement.zw;
    screen = vec4(shown_at(snaps ? floor(position) + 0.5 : position), 1.0);
}
