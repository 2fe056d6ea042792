"""Algorithms that measure results."""
