"""Elevation models: where water flows on them, and fills that let it."""
