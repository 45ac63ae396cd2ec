"""The window, its field clock, keys, overlay and sound."""
