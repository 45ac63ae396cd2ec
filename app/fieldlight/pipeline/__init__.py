"""A method's YAML file, and the engine that runs it."""
