#version 330 core

uniform sampler2D atlas;

in vec2 atlas_position;
flat in vec4 tint;
out vec4 screen;

void main() {
    screen = vec4(tint.rgb, tint.a * texelFetch(atlas, ivec2(atlas_position), 0).r);
}
