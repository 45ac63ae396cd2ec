#version 330 core
// Hands flash.frag its constants as varyings, which llvmpipe reads far faster than uniforms.

uniform vec4 shown_part;  // the left, bottom, width and height of the viewport, in the picture's pixels
uniform vec4 field_level;

out vec2 position;
flat out vec4 level;

void main() {
    vec2 corner = 2.0 * vec2(gl_VertexID & 1, gl_VertexID >> 1);
    position = shown_part.xy + corner * shown_part.zw;
    level = field_level;
    gl_Position = vec4(2.0 * corner - 1.0, 0.0, 1.0);
}
