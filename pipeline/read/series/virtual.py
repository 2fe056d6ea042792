"""Makes each date of a series one raster on the series' grid, as a VRT where it is not that already."""

from __future__ import annotations

import itertools
import os
from collections.abc import Sequence
from dataclasses import replace
from html import escape
from pathlib import Path

import numpy as np
from osgeo import gdal, gdal_array

from ....core.messages import RasterMendError, tr
from ....core.numerics.rounding import Range
from ....core.scenes.outline import OUTLINE_ITEM
from ....core.sensors.quality_codes import QUALITY_LAYERS
from ...rasters.addresses import gdal_name, is_address
from ...rasters.description import BandProfile, Profile
from ...rasters.gdal_calls import gdal_errors
from ...rasters.grid import Grid, crs_differ
from ...rasters.raster import Source
from ...rasters.remote import fetched
from .granules import Granule
from .layers import SeriesLayer
from .matching import BY_POSITION, grouped
from .passes import FoundSeries, Overpass
from .places import lies_on, offset_on

_FINER = 1.5
"""From this many source pixels to one of ours, they are averaged."""


class VirtualRasters:
    """Writes its VRTs to `folder`. `nodata` is the user's."""

    def __init__(self, folder: Path, nodata: float | None) -> None:
        self._folder, self._nodata, self._numbers = folder, nodata, itertools.count()

    def profile(self, series: FoundSeries) -> Profile:
        """That of a date that has every band, as the commonest sensor has it."""
        dtype = np.result_type(*(layer.file.profile.dtype for layer in series.bands))
        bands = [replace(_band_of(layer), nodata=self._fill_of(layer)) for layer in series.bands]
        return Profile(series.grid, dtype, bands, complex_type=_complex_type(series.bands))

    def empty(self, profile: Profile) -> Source:
        return Source(self._written(profile, []))

    def image(self, series: FoundSeries, date: Overpass, items: dict[str, str]) -> tuple[Source, list[BandProfile]]:
        """With its bands. `items` are added to its metadata."""
        own, name = grouped(date.layers, lambda layer: layer.key), date.granules[0].name
        stacks = [own.get(band.key, []) for band in series.bands]
        leads = [stack[0] if stack else band for stack, band in zip(stacks, series.bands)]
        whole = len(date.layers) == len(leads) and all(stacks) and _is_whole(leads, series.grid)
        if whole and not items and all(_is_as_declared(layer) for layer in leads):
            return replace(leads[0].stored[0], name=name), [layer.packed for layer in leads]
        for layer in date.layers:
            if layer.file.profile.has_alpha or layer.file.profile.has_mask:
                if whole:
                    return replace(layer.stored[0], name=name), [layer.packed for layer in leads]
                raise RasterMendError(
                    tr(
                        "{name} marks its gaps with an alpha or mask band. Give it a nodata value instead.",
                        name=layer.file.name,
                    )
                )
        bands = [_band_of(layer) for layer in leads]
        for band, stack, lead in zip(bands, stacks, leads):
            if len(stack) != 1 or not lies_on(lead.grid, series.grid):
                band.nodata = self._fill_of(lead)
        first = date.layers[0].file.profile
        metadata = {key: text for key, text in first.metadata.items() if key != OUTLINE_ITEM}
        dtype = np.result_type(*(layer.file.profile.dtype for layer in (*leads, *date.layers)))
        profile = Profile(series.grid, dtype, bands, {"": {**metadata, **items}}, complex_type=_complex_type(leads))
        sources = [
            [self._placed(layer, series.grid, self._fill_of(layer), band, len(stack) > 1) for layer in stack]
            for stack, band in zip(stacks, bands)
        ]
        ignored = [place for place, layer in enumerate(leads) if layer.stored[1] in layer.stored[0].ignore_declared]
        ranges, classes = [missing_ranges(layer) for layer in leads], leads[0].stored[0].classes
        return Source(self._written(profile, sources), ranges, ignored, classes=classes, name=name, own_vrt=True), bands

    def mask(self, masks: Sequence[Granule], grid: Grid) -> Source:
        """One mask stays on its own grid, since masks are aligned as they are read. Several are mosaicked on `grid`."""
        first, several = masks[0].first, len(masks) > 1
        if not several and _is_whole(masks[0].layers, first.grid):
            return replace(first.stored[0], name=masks[0].name)
        grid, layer = grid if several else first.grid, QUALITY_LAYERS.get(first.mask_kind)
        bands = [replace(each.file.profile.bands[each.band]) for each in masks[0].layers]
        for band in bands if several else ():
            band.nodata = (layer.fill if layer else 0) if band.nodata is None else band.nodata
        sources = [
            [
                self._placed(mask.layers[place], grid, band.nodata, None, several)
                for mask in masks
                if mask.layers[place:]
            ]
            for place, band in enumerate(bands)
        ]
        path = self._written(Profile(grid, first.file.profile.dtype, bands), sources)
        return Source(path, name=masks[0].name, own_vrt=True)

    def _fill_of(self, layer: SeriesLayer) -> float:
        declared, dtype = (
            self._nodata if layer.packed.nodata is None else layer.packed.nodata,
            layer.file.profile.part_dtype,
        )
        if declared is not None:
            return declared
        return np.nan if dtype.kind == "f" else int(np.iinfo(dtype).min if dtype.kind == "i" else np.iinfo(dtype).max)

    def _placed(
        self, layer: SeriesLayer, grid: Grid, fill: float | None, target: BandProfile | None, shared: bool
    ) -> str:
        """The XML that puts a layer on `grid`, in the units of a `target`; codes have none. If the band is `shared`,
        its `fill` lets other layers through."""
        own, (source, band), path = layer.grid, layer.stored, layer.stored[0].path
        corners: Sequence[float] | None = offset_on(own, grid)
        if corners is not None:
            corners = (corners[1], corners[0], own.columns, own.rows)
        elif not (
            crs_differ(own.crs, grid.crs) or _is_turned(own) or _is_turned(grid) or own.pixel_size_in(grid) < 0.99
        ):
            (top, bottom), (left, right) = own.pixels_in(grid, np.array([0, own.rows]), np.array([0, own.columns]))
            corners = (left, top, right - left, bottom - top)
        else:
            path, band, own = self._warped(layer, grid, fill, averaged=target is not None), 0, grid
            corners = (0, 0, grid.columns, grid.rows)
        text = _source_xml(path, band, source.open_options if path == source.path else ())
        text += f'<SrcRect xOff="0" yOff="0" xSize="{own.columns}" ySize="{own.rows}"/>'
        text += '<DstRect xOff="{:.9g}" yOff="{:.9g}" xSize="{:.9g}" ySize="{:.9g}"/>'.format(*corners)
        if not shared:
            return f"<SimpleSource>{text}</SimpleSource>"
        text += f"<NODATA>{float(fill or 0)!r}</NODATA>"
        if target is not None and (layer.packed.scale, layer.packed.offset) != (target.scale, target.offset):
            shift, ratio = (layer.packed.offset - target.offset) / target.scale, layer.packed.scale / target.scale
            text += f"<ScaleOffset>{float(shift)!r}</ScaleOffset><ScaleRatio>{float(ratio)!r}</ScaleRatio>"
        return f"<ComplexSource>{text}</ComplexSource>"

    def _warped(self, layer: SeriesLayer, grid: Grid, fill: float | None, *, averaged: bool) -> str:
        problem = tr("Cannot align {name} with the input. Check the CRS of both.", name=layer.file.name)
        if _is_turned(grid):
            raise RasterMendError(problem)
        own = replace(layer.file.profile, bands=[BandProfile(nodata=fill)], domains={})
        text = _source_xml(layer.stored[0].path, layer.stored[1], layer.stored[0].open_options)
        source, path = self._written(own, [[f"<SimpleSource>{text}</SimpleSource>"]]), self._new_path()
        left, width, _, top, _, height = grid.transform
        bounds = (left, top + height * grid.rows, left + width * grid.columns, top)
        size = {"width": grid.columns, "height": grid.rows, "outputBounds": bounds, "dstSRS": grid.crs or None}
        averaged = averaged and layer.grid.pixel_size_in(grid) < 1 / _FINER
        options = {"options": ["-ovr", "NONE"], "resampleAlg": "average" if averaged else "near"}

        def warp() -> None:
            with gdal_errors(problem):
                gdal.Warp(path, source, format="VRT", errorThreshold=0, **size, **options).FlushCache()

        if is_address(layer.stored[0].path):
            fetched([layer.stored[0].path], warp)
        else:
            warp()
        return path

    def _written(self, profile: Profile, sources: list[list[str]]) -> str:
        """Of each band's `sources`, the first lies on top."""
        path, grid = self._new_path(), profile.grid
        signed_bytes = profile.dtype == np.int8 and not hasattr(gdal, "GDT_Int8")
        kind = gdal.GDT_Byte if signed_bytes else gdal_array.NumericTypeCodeToGDALTypeCode(profile.dtype.type)
        with gdal_errors(
            tr("Cannot stack the bands. Check the free disk space, and that the files are as downloaded.")
        ):
            dataset = gdal.GetDriverByName("VRT").Create(
                path, grid.columns, grid.rows, len(profile.bands), profile.complex_type or kind
            )
            profile.apply_to(dataset)
            for number, own in itertools.zip_longest(range(len(profile.bands)), sources, fillvalue=()):
                target = dataset.GetRasterBand(number + 1)  # type: ignore[operator]
                for text in reversed(own):
                    target.SetMetadataItem("source", text, "new_vrt_sources")
                if signed_bytes:
                    target.SetMetadataItem("PIXELTYPE", "SIGNEDBYTE", "IMAGE_STRUCTURE")
            dataset.FlushCache()
        return path

    def _new_path(self) -> str:
        return str(self._folder / f"{next(self._numbers)}.vrt")


def missing_ranges(layer: SeriesLayer) -> list[Range]:
    """Those beside its nodata value."""
    source, band = layer.stored
    return [*(source.nodata_ranges[band : band + 1] or [()])[0], *((value, value) for value in layer.also_missing)]


def _band_of(layer: SeriesLayer) -> BandProfile:
    """Named by what it is, and with no date, so that every date's is alike."""
    band, file = layer.packed, layer.file
    own = band.name if layer.place is not None and not file.band_times else ""
    name = own or ("" if layer.key.startswith(BY_POSITION) else layer.key)
    limits = {key: text for key, text in file.profile.metadata.items() if key.lower().startswith("valid_")}
    metadata = {**limits, **{key: text for key, text in band.metadata.items() if key != "DATE"}}
    if layer.wavelength and "wavelength" not in metadata:
        metadata.update(wavelength=f"{layer.wavelength:g}", wavelength_units="Nanometers")
    return replace(band, name=name, metadata=metadata)


def _is_whole(layers: Sequence[SeriesLayer], grid: Grid) -> bool:
    """Whether the layers are all bands of one raster on `grid`, in its order."""
    first = layers[0]
    count = 1 if first.file.cube else first.file.bands
    return [each.stored for each in layers] == [(first.stored[0], band) for band in range(count)] and lies_on(
        first.grid, grid
    )


def _is_as_declared(layer: SeriesLayer) -> bool:
    own, true = layer.file.profile.bands[layer.band], layer.packed
    facts = [(each.scale, each.offset, str(each.nodata), each.metadata) for each in (own, true)]
    return facts[0] == facts[1] and not layer.also_missing


def _is_turned(grid: Grid) -> bool:
    return bool(grid.transform[2] or grid.transform[4] or grid.transform[5] > 0)


def _complex_type(layers: Sequence[SeriesLayer]) -> int:
    return max(layer.file.profile.complex_type for layer in layers)


def _source_xml(path: str, band: int, options: Sequence[str]) -> str:
    name = escape(os.path.abspath(path) if os.path.exists(path) else gdal_name(path), quote=False)
    pairs = [map(escape, option.partition("=")) for option in options]
    opened = "".join(f'<OOI key="{key}">{value}</OOI>' for key, _, value in pairs)
    opened = opened and f"<OpenOptions>{opened}</OpenOptions>"
    return f"<SourceFilename>{name}</SourceFilename>{opened}<SourceBand>{band + 1}</SourceBand>"
