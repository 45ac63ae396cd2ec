"""Video through FFmpeg: containers, decoding, time and sound."""
