"""The window, the field clock, and what is drawn when."""

import os

# pyGLFW picks its library on import, by XDG_SESSION_TYPE, which a compositor started from a console may not set.
if os.environ.get("WAYLAND_DISPLAY") and not os.environ.get("DISPLAY"):
    os.environ.setdefault("PYGLFW_LIBRARY_VARIANT", "wayland")
