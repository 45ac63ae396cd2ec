"""Keys and the mouse, and what they do."""
