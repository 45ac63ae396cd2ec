#version 330 core
// A pass whose uniforms are plain variables, filled from cover_and_hand_on.vert before it runs.

#define main pass_main
#include PASS
#undef main

#define HANDED(type, name, count) flat in type handed_##name[count];
ALL_HANDED

#define TAKE(name) name = handed_##name[0];
#define TAKE_ELEMENT(name, index) name[index] = handed_##name[index];

void main() {
    ALL_TAKEN
    pass_main();
}
