"""The Python interface, a file a subject. `fieldlight/__init__.py` says which names are public."""
