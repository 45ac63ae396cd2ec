"""Fields on disk, in format 1."""
