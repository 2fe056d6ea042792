"""Algorithms for hyperspectral cubes."""
