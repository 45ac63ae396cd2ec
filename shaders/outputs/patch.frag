#version 330 core
// The photodiode's patch: white or black.

uniform float level;

out vec4 screen;

void main() {
    screen = vec4(vec3(level), 1.0);
}
