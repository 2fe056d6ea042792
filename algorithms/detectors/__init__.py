"""Algorithms for dead detectors."""
