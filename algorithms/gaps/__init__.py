"""Algorithms for gaps and clouds."""
