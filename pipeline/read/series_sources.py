"""Makes each image of a series one raster on the series' grid, as a VRT where it is not that already."""

from __future__ import annotations

import itertools
import os
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from html import escape
from pathlib import Path

import numpy as np
from osgeo import gdal, gdal_array

from ...core.messages import RasterMendError, tr
from ..rasters.description import BandProfile, Profile
from ..rasters.gdal_calls import gdal_errors
from ..rasters.grid import Grid
from ..rasters.raster import Raster, Source
from .aligning import Aligned
from .series_files import SeriesFile
from .series_images import SeriesImage


class SeriesSources:
    """`grid` is the one that most files have; of equally many, the finest. The VRTs go to `folder`.

    `moved` holds the files on other grids, which are read by nearest neighbour, and the profiles they then have.
    """

    def __init__(self, images: Sequence[SeriesImage], folder: Path, nodata: float | None) -> None:
        self._folder, self._numbers = folder, itertools.count()
        files = list(dict.fromkeys(part.file for image in images for part in image.parts))
        _require_one_kind(files)
        counts = Counter(_key(file.profile.grid) for file in files)
        grids = [file.profile.grid for file in files]
        self.grid = max(grids, key=lambda grid: (counts[_key(grid)], grid.rows * grid.columns))
        self.moved = {file: self._warped(file, nodata) for file in files if not self._on_grid(file.profile.grid)}

    def profile_of(self, file: SeriesFile) -> Profile:
        return self.moved[file][1] if file in self.moved else file.profile

    def image(self, image: SeriesImage) -> Source:
        return self._assembled(image, self.grid)

    def mask(self, mask: SeriesImage) -> Source:
        """On its own grid, since masks are aligned as they are read."""
        return self._assembled(mask, mask.parts[0].file.profile.grid)

    def empty(self, like: SeriesImage) -> Source:
        """An image with no valid pixel."""
        return Source(self._written(self.empty_profile(like), []))

    def empty_profile(self, like: SeriesImage) -> Profile:
        profile = self._profile(like, self.grid)
        return replace(
            profile, bands=[replace(band, nodata=_nodata_of(band, profile.part_dtype, None)) for band in profile.bands]
        )

    def _on_grid(self, grid: Grid) -> bool:
        if grid.extent != self.grid.extent:
            return False
        return not (grid.placed and self.grid.placed) or grid.offset_in(self.grid) == (0, 0)

    def _assembled(self, image: SeriesImage, grid: Grid) -> Source:
        first = image.parts[0].file
        if len(image.parts) == 1 and image.bands == first.bands and first not in self.moved:
            return replace(first.source, name=image.name)
        bands = [(part.file, band) for part in image.parts for band in part.bands]
        for file, _ in bands:
            if file.profile.has_alpha or file.profile.has_mask:
                raise RasterMendError(
                    tr(
                        "{name} marks its gaps with an alpha or mask band. Give it a nodata value instead.",
                        name=file.name,
                    )
                )
        sources = [(self.moved[file][0] if file in self.moved else file.source.path, band) for file, band in bands]
        ranges = [file.source.nodata_ranges[band] if file.source.nodata_ranges else () for file, band in bands]
        ignored = [place for place, (file, band) in enumerate(bands) if band in file.source.ignore_declared]
        path = self._written(self._profile(image, grid), sources)
        return Source(path, ranges, ignored, classes=first.source.classes, name=image.name)

    def _profile(self, image: SeriesImage, grid: Grid) -> Profile:
        profiles = [(self.profile_of(part.file), part) for part in image.parts]
        bands = [
            replace(profile.bands[band], name=part.file.variable or profile.bands[band].name)
            for profile, part in profiles
            for band in part.bands
        ]
        dtype = np.result_type(*(profile.dtype for profile, _ in profiles))
        return Profile(grid, dtype, bands, complex_type=max(profile.complex_type for profile, _ in profiles))

    def _written(self, profile: Profile, sources: list[tuple[str, int]]) -> str:
        path, grid = self._new_path(), profile.grid
        signed_bytes = profile.dtype == np.int8 and not hasattr(gdal, "GDT_Int8")
        kind = gdal.GDT_Byte if signed_bytes else gdal_array.NumericTypeCodeToGDALTypeCode(profile.dtype.type)
        with gdal_errors(_problem()):
            dataset = gdal.GetDriverByName("VRT").Create(
                path, grid.columns, grid.rows, len(profile.bands), profile.complex_type or kind
            )
            profile.apply_to(dataset)
            for number, (name, band) in enumerate(sources, 1):
                name = os.path.abspath(name) if os.path.exists(name) else name
                text = (
                    f"<SourceFilename>{escape(name, quote=False)}</SourceFilename><SourceBand>{band + 1}</SourceBand>"
                )
                target = dataset.GetRasterBand(number)
                target.SetMetadataItem("source_0", f"<SimpleSource>{text}</SimpleSource>", "new_vrt_sources")
                if signed_bytes:
                    target.SetMetadataItem("PIXELTYPE", "SIGNEDBYTE", "IMAGE_STRUCTURE")
            dataset.FlushCache()
        return path

    def _warped(self, file: SeriesFile, nodata: float | None) -> tuple[str, Profile]:
        own, grid, path = file.profile, self.grid, self._new_path()
        with Raster(file.source, splits_complex=True) as raster:
            Aligned(raster, grid)  # It refuses a raster that lies elsewhere.
        bands = [replace(band, nodata=_nodata_of(band, own.part_dtype, nodata)) for band in own.bands]
        values = " ".join(str(band.nodata) for band in bands)
        source = self._written(replace(own, bands=bands), [(file.source.path, band) for band in range(len(bands))])
        left, width, _, top, _, height = grid.transform
        if grid.transform[2] or grid.transform[4] or height > 0:
            raise RasterMendError(tr("Cannot align {name} with the input. Check the CRS of both.", name=file.name))
        bounds = (left, top + height * grid.rows, left + width * grid.columns, top)
        size = {"width": grid.columns, "height": grid.rows, "outputBounds": bounds, "dstSRS": grid.crs or None}
        with gdal_errors(tr("Cannot align {name} with the input. Check the CRS of both.", name=file.name)):
            options = {"srcNodata": values, "dstNodata": values, "warpOptions": ["UNIFIED_SRC_NODATA=NO"]}
            gdal.Warp(path, source, format="VRT", errorThreshold=0, **size, **options).FlushCache()
        return path, replace(own, grid=grid, bands=bands)

    def _new_path(self) -> str:
        return str(self._folder / f"{next(self._numbers)}.vrt")


def _require_one_kind(files: Sequence[SeriesFile]) -> None:
    names = {bool(file.profile.complex_type): file.name for file in files}
    if len(names) > 1:
        raise RasterMendError(
            tr("{name} holds complex values, but {other} does not.", name=names[True], other=names[False])
        )


def _key(grid: Grid) -> tuple[object, ...]:
    return grid.rows, grid.columns, grid.transform and tuple(f"{value:.9g}" for value in grid.transform)


def _nodata_of(band: BandProfile, dtype: np.dtype, given: float | None) -> float:
    declared = given if band.nodata is None else band.nodata
    if declared is not None:
        return declared
    return np.nan if dtype.kind == "f" else int(np.iinfo(dtype).min if dtype.kind == "i" else np.iinfo(dtype).max)


def _problem() -> str:
    return tr("Cannot stack the bands. Check the free disk space, and that the files are as downloaded.")
