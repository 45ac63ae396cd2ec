"""Which frame is due, and making its fields ahead of the screen."""
