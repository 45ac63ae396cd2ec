"""Fields to figures."""
