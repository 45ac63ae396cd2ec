"""Cycles in, fields out."""
