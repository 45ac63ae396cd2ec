"""Text, graphs and pages over the picture."""
