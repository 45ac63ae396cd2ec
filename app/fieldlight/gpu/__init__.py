"""The OpenGL context, shader loading and passes."""
