"""The path that releases 1.0 and 1.1 gave `pipeline.read.landsat_metadata`."""

from ...read.landsat_metadata import BandFile, Mtl

__all__ = ["BandFile", "Mtl"]
