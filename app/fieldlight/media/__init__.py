"""Files, cameras and patterns as pictures with time and colour tags."""
