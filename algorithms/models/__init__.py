"""Algorithms that run the shipped models."""
