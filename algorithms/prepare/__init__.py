"""Algorithms that import, damage and coarsen scenes."""
