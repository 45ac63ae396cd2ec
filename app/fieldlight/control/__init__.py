"""Backlight controllers: small statistics in, zone levels out."""
