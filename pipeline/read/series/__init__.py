"""Reads a series as it was downloaded: files, then layers, granules, passes, and one raster for each date."""
