"""Methods for gaps in which all bands are missing."""
