"""Measures of a restoration: against truth, without truth, and between methods."""
