"""A blind test by pairs: its plan, its file of answers, and scaling those to JOD."""
