"""Text files and command-line values, read into checked options."""
