"""Readers of picture files, one to a format. Each imports its library, so import one only when its format is met."""
