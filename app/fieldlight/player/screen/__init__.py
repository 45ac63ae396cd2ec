"""The window, the field clock, and what is drawn when."""
