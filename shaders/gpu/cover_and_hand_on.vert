#version 330 core
// The triangle of cover.vert, which also hands the pass's uniforms on: see gpu/flat_inputs.py.
// All go as arrays, since the linker would turn a single value back into a uniform.

#define HANDED(type, name, count) uniform type given_##name[count]; flat out type handed_##name[count];
ALL_HANDED
#undef HANDED

void main() {
    gl_Position = vec4((gl_VertexID & 1) * 4 - 1, (gl_VertexID & 2) * 2 - 1, 0.0, 1.0);
#define HANDED(type, name, count) handed_##name = given_##name;
    ALL_HANDED
}
