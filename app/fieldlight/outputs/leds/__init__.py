"""A backlight on a serial port."""
