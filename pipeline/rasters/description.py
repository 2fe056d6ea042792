"""Everything about a raster but its pixels: what an output carries over from its input."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from osgeo import gdal, gdal_array

from ...core.window import Array
from .attribute_table import attribute_table
from .grid import Grid

_SPECTRAL_LISTS = ("wavelength", "fwhm", "bbl")
_GEOREFERENCING_DOMAINS = ("GEOLOCATION", "RPC")
_STALE = re.compile(r"STATISTICS_|Band_\d+$|NETCDF_DIM_|TIFFTAG_M..SAMPLEVALUE")


@dataclass
class BandProfile:
    """One band. Wavelengths are the `metadata` items wavelength, wavelength_units, fwhm and bbl."""

    name: str = ""
    nodata: float | None = None
    scale: float = 1.0
    offset: float = 0.0
    unit: str = ""
    colour: int = gdal.GCI_Undefined
    palette: Any = None
    categories: list[str] | None = None
    metadata: dict[str, str] = field(default_factory=dict)
    imagery: dict[str, str] = field(default_factory=dict)
    """GDAL's IMAGERY domain, where newer versions keep the wavelength."""
    table: Any = None
    """The raster attribute table."""

    def number(self, key: str) -> float | None:
        """A numeric metadata item, if there is one."""
        try:
            return float(self.metadata[key])
        except (KeyError, ValueError):
            return None


@dataclass
class Profile:
    """A raster's grid, type, bands and metadata; `domains` holds the latter by GDAL's domain."""

    grid: Grid
    dtype: np.dtype
    bands: list[BandProfile]
    domains: dict[str, dict[str, str]] = field(default_factory=dict)
    gcps: tuple[Any, ...] = ()
    gcp_crs: str = ""
    has_mask: bool = False
    has_alpha: bool = False
    complex_type: int = 0
    """GDAL's, for complex values. With a real `dtype`, each pair of `bands` holds the parts of one."""

    @property
    def metadata(self) -> dict[str, str]:
        return self.domains.setdefault("", {})

    @property
    def pixel_bytes(self) -> int:
        return len(self.bands) * self.dtype.itemsize

    @property
    def nodata_varies(self) -> bool:
        return len({str(None if band.nodata is None else float(band.nodata)) for band in self.bands}) > 1

    @classmethod
    def of(cls, dataset: gdal.Dataset) -> Profile:
        bands = [dataset.GetRasterBand(number + 1) for number in range(dataset.RasterCount)]
        profile = cls(
            Grid.of(dataset),
            np.result_type(*{_dtype_of(band) for band in bands}),
            [_band_profile(band, dataset.GetDescription()) for band in bands],
            {domain: _fresh(dataset.GetMetadata(domain)) for domain in ("", "IMAGERY", *_GEOREFERENCING_DOMAINS)},
            tuple(gdal.GCP(p.GCPX, p.GCPY, p.GCPZ, p.GCPPixel, p.GCPLine, p.Info, p.Id) for p in dataset.GetGCPs()),
            dataset.GetGCPProjection(),
            any(not band.GetMaskFlags() & (gdal.GMF_ALL_VALID | gdal.GMF_NODATA | gdal.GMF_ALPHA) for band in bands),
        )
        profile.complex_type = bands[0].DataType if profile.dtype.kind == "c" else 0
        profile._read_envi_lists({key.lower(): text for key, text in (dataset.GetMetadata("ENVI") or {}).items()})
        return profile

    @property
    def part_dtype(self) -> np.dtype:
        """That of a value, or of its real part."""
        kinds = {gdal.GDT_CInt16: np.int16, gdal.GDT_CInt32: np.int32, gdal.GDT_CFloat32: np.float32}
        return np.dtype(kinds.get(self.complex_type, np.float64)) if self.complex_type else self.dtype

    def in_parts(self) -> Profile:
        """With each complex band as two: its real and its imaginary part."""
        if self.dtype.kind != "c":
            return self
        return replace(self, dtype=self.part_dtype, bands=[replace(band) for band in self.bands for _ in range(2)])

    def joined(self) -> Profile:
        """Undoes `in_parts`."""
        if self.dtype.kind == "c" or not self.complex_type:
            return self
        return replace(self, dtype=np.result_type(self.dtype, np.complex64), bands=self.bands[::2])

    def sibling(self, dtype: type, bands: list[BandProfile]) -> Profile:
        """The profile of another layer in the same place."""
        domains = {domain: dict(self.domains.get(domain, {})) for domain in _GEOREFERENCING_DOMAINS}
        return Profile(self.grid, np.dtype(dtype), bands, domains, self.gcps, self.gcp_crs)

    def apply_to(self, dataset: gdal.Dataset) -> None:
        if self.grid.placed:
            self.grid.apply_to(dataset)
        elif self.gcps:
            dataset.SetGCPs(self.gcps, self.gcp_crs)
        elif self.grid.crs:
            dataset.SetProjection(self.grid.crs)
        for domain, items in self.domains.items():
            if items:
                dataset.SetMetadata(items, domain)
        for number, profile in enumerate(self.bands, 1):
            _apply_band(profile, dataset.GetRasterBand(number))
        if dataset.GetDriver().ShortName == "ENVI":
            self._write_envi_lists(dataset)

    def _read_envi_lists(self, header: dict[str, str]) -> None:
        """GDAL leaves fwhm and bbl in the header, and appends the wavelength to each band's name."""
        for key in (*_SPECTRAL_LISTS, "band_names"):
            values = [value.strip() for value in header.get(key, "").strip("{} ").rstrip(",").split(",")]
            if len(values) == len(self.bands) and all(values):
                for band, value in zip(self.bands, values):
                    if key == "band_names":
                        band.name = value
                    else:
                        band.metadata.setdefault(key, value)
        if "wavelength_units" in header:
            for band in self.bands:
                band.metadata["wavelength_units"] = header["wavelength_units"].strip()

    def _write_envi_lists(self, dataset: gdal.Dataset) -> None:
        for key in _SPECTRAL_LISTS:
            values = [band.metadata.get(key, "1" if key == "bbl" else "") for band in self.bands]
            if all(values) and any(key in band.metadata for band in self.bands):
                dataset.SetMetadataItem(key, "{" + ", ".join(values) + "}", "ENVI")
        if "wavelength_units" in self.bands[0].metadata:
            dataset.SetMetadataItem("wavelength_units", self.bands[0].metadata["wavelength_units"], "ENVI")


def joined_parts(parts: Array) -> Array:
    """Complex bands from pairs of real and imaginary parts."""
    values = parts[::2].astype(np.result_type(parts.dtype, np.complex64))
    values.imag = parts[1::2]
    return values


def wavelengths_of(bands: Sequence[BandProfile]) -> list[float]:
    """In nanometres; empty unless every band has one."""
    values = np.array([band.number("wavelength") or np.nan for band in bands])
    return [] if np.isnan(values).any() else (values * (1000 if values.max() < 100 else 1)).tolist()


def _dtype_of(band: gdal.Band) -> np.dtype:
    if band.GetMetadataItem("PIXELTYPE", "IMAGE_STRUCTURE") == "SIGNEDBYTE":
        return np.dtype(np.int8)
    return np.dtype(gdal_array.GDALTypeCodeToNumericTypeCode(band.DataType))


def _fresh(items: dict[str, str] | None) -> dict[str, str]:
    return {key: value for key, value in (items or {}).items() if not _STALE.match(key)}


def _band_profile(band: gdal.Band, path: str) -> BandProfile:
    palette = band.GetColorTable()
    return BandProfile(
        band.GetDescription(),
        band.GetNoDataValue(),
        band.GetScale() or 1.0,
        band.GetOffset() or 0.0,
        band.GetUnitType(),
        band.GetColorInterpretation(),
        None if palette is None else palette.Clone(),
        band.GetCategoryNames(),
        _fresh(band.GetMetadata()),
        _fresh(band.GetMetadata("IMAGERY")),
        attribute_table(band, path),
    )


def set_nodata(band: gdal.Band, value: float) -> None:
    """GDAL takes only a Python integer for a band of 64-bit integers."""
    band.SetNoDataValue(int(value) if gdal.GetDataTypeName(band.DataType).endswith("Int64") else float(value))


def _apply_band(profile: BandProfile, band: gdal.Band) -> None:
    if profile.name:
        band.SetDescription(profile.name)
    if profile.nodata is not None:
        set_nodata(band, profile.nodata)
    if (profile.scale, profile.offset) != (1, 0):
        band.SetScale(profile.scale)
        band.SetOffset(profile.offset)
    if profile.unit:
        band.SetUnitType(profile.unit)
    if profile.palette is not None:
        band.SetColorTable(profile.palette)
    elif profile.colour != gdal.GCI_Undefined:
        band.SetColorInterpretation(profile.colour)
    if profile.categories:
        band.SetCategoryNames(profile.categories)
    if profile.table is not None:
        band.SetDefaultRAT(profile.table)
    if profile.metadata:
        band.SetMetadata(profile.metadata)
    if profile.imagery:
        band.SetMetadata(profile.imagery, "IMAGERY")
