"""Measures results: against the truth, by their stripes, and against each other."""
