"""Carries what a coarse image shows onto a fine one. It serves the dates of a series and a wholly missing scene."""
