"""Finds a cut file in the formats whose missing end GDAL reads as zeros, without a word."""

from __future__ import annotations

import math
import os
from typing import BinaryIO

from osgeo import gdal

_CLASSIC = (b"CDF\x01", b"CDF\x02", b"CDF\x05")
_TYPE_BYTES = dict(enumerate((1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8), 1))


def is_short_envi(dataset: gdal.Dataset) -> bool:
    header = dataset.GetMetadata("ENVI") or {}
    status = gdal.VSIStatL(dataset.GetDescription())
    if status is None or header.get("file_compression", "0").strip() != "0":
        return False
    cell_bytes = gdal.GetDataTypeSize(dataset.GetRasterBand(1).DataType) // 8
    offset = header.get("header_offset", "").strip()
    cells = dataset.RasterXSize * dataset.RasterYSize * dataset.RasterCount
    return bool(status.size < cells * cell_bytes + (int(offset) if offset.isdecimal() else 0))


def is_short_netcdf(path: str) -> bool:
    """Whether `path` is a classic NetCDF file that ends before its last value. HDF5 checks the newer kind itself."""
    if not os.path.isfile(path):
        return False
    with open(path, "rb") as file:
        magic = file.read(4)
        if magic not in _CLASSIC:
            return False
        try:
            return os.path.getsize(path) < _ClassicHeader(file, magic[3]).end_of_values()
        except (EOFError, LookupError):
            return True


class _ClassicHeader:
    """Reads the header that the NetCDF Classic Format Specification lays out, from just after its magic number."""

    def __init__(self, file: BinaryIO, version: int) -> None:
        self._file, self._count_bytes, self._offset_bytes = file, 8 if version == 5 else 4, 4 if version == 1 else 8

    def end_of_values(self) -> int:
        records = self._number()
        lengths = [self._dimension() for _ in self._listed()]
        self._skip_attributes()
        fixed: list[tuple[int, int]] = []
        by_record: list[tuple[int, int]] = []
        for _ in self._listed():
            self._skip(self._number())
            shape = [lengths[self._number()] for _ in range(self._number())]
            self._skip_attributes()
            size = _TYPE_BYTES[self._number(4)] * math.prod(filter(None, shape))
            self._number()  # Its stated size, which overflows at 4 GB.
            (by_record if shape[:1] == [0] else fixed).append((self._number(self._offset_bytes), size))
        if records in (0, 256**self._count_bytes - 1):  # A file that was streamed does not say how many it has.
            by_record = []
        # Each variable's share of a record is padded to four bytes, unless it is the only one.
        stride = by_record[0][1] if len(by_record) == 1 else sum(size + -size % 4 for _, size in by_record)
        ends = [begin + size for begin, size in fixed]
        return max([0, *ends, *(begin + (records - 1) * stride + size for begin, size in by_record)])

    def _number(self, size: int = 0) -> int:
        stored = self._file.read(size or self._count_bytes)
        if len(stored) < (size or self._count_bytes):
            raise EOFError
        return int.from_bytes(stored, "big")

    def _listed(self) -> range:
        self._number(4)  # The tag that says what the list holds.
        return range(self._number())

    def _skip(self, size: int) -> None:
        self._file.seek(size + -size % 4, os.SEEK_CUR)

    def _dimension(self) -> int:
        self._skip(self._number())
        return self._number()

    def _skip_attributes(self) -> None:
        for _ in self._listed():
            self._skip(self._number())
            self._skip(_TYPE_BYTES[self._number(4)] * self._number())
