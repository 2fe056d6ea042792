"""The holes of a file that was compressed with loss, whose nodata has become a range of values with a fringe."""

from __future__ import annotations

import numpy as np
from osgeo import gdal

from ...core.scenes.footprint import dilated
from ...core.window import Array
from .gdal_calls import driver_of

REACH = 16
_RINGING, _BLOCK, _FRINGE = 40, 8, 1


def is_lossy(dataset: gdal.Dataset) -> bool:
    structure = dataset.GetMetadata("IMAGE_STRUCTURE") or {}
    named = f"{driver_of(dataset)} {structure.get('COMPRESSION', '')}".upper().split()
    reversibility = structure.get("COMPRESSION_REVERSIBILITY", "LOSSY" if {"JPEG", "WEBP", "ECW"} & set(named) else "")
    return bool(reversibility.startswith("LOSSY") and dataset.GetRasterBand(1).DataType == gdal.GDT_Byte)


def lossy_holes(stored: Array, nodata: float) -> Array:
    """Exact beyond `REACH` from the edges. Dark ground stays valid unless a pixel of nodata lies near it."""
    distance = np.abs(stored.astype(np.int16) - int(nodata))
    near = distance.max(0) <= _RINGING
    return dilated(near & dilated(near & (distance.min(0) == 0), _BLOCK), _FRINGE)
