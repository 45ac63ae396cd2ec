"""Runs over whole inputs: speed, comparisons, reports and power budgets."""
