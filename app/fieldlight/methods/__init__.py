"""A pipeline's YAML and users' code, to a checked method."""
