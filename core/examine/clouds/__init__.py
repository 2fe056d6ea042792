"""Finds clouds and their shadows."""
