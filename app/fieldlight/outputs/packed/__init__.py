"""Several fields in one video frame, for projectors."""
