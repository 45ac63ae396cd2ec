"""The player as a blind test: two methods in turn, and a question."""
