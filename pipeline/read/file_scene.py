"""A scene that is read from files."""

from __future__ import annotations

from contextlib import ExitStack
from dataclasses import replace

from osgeo import gdal

from ...core.messages import tr
from ...core.run.given import Polygons
from ...core.run.given_scene import GivenScene
from ...core.run.masking import CoarseImage, Reader
from ...core.run.workers import Workers
from ...core.scenes.description import Description
from ...core.sensors.quality_bands import MaskRule
from ..rasters.description import wavelengths_of
from ..rasters.raster import Raster, SourceLike
from .aligning import Aligned, align_coarse, pixel_ratio
from .inputs import Inputs
from .masks import PolygonMask, RasterMask
from .preview import Preview

_SENSOR_ITEMS = ("SENSOR", "ASSOCIATEDSENSORSHORTNAME", "ASSOCIATEDSENSORSHORTNAME.1")
_COLOURS = {gdal.GCI_RedBand: "red", gdal.GCI_GreenBand: "green", gdal.GCI_BlueBand: "blue"}


def description_of(raster: Raster) -> Description:
    grid, bands, items = raster.grid, raster.profile.bands[: raster.bands], raster.metadata
    return Description(
        grid.rows,
        grid.columns,
        raster.band_names,
        [(band.scale, band.offset) for band in bands],
        grid.placement,
        wavelengths_of(bands),
        [_COLOURS.get(band.colour, "") for band in bands],
        [number for number, band in enumerate(bands) if band.number("bbl") == 0],
        " ".join([raster.name, *(items.get(item, "") for item in ("PLATFORM", "PRODUCT", *_SENSOR_ITEMS))]),
        any(items.get(item, "").upper() == "MODIS" for item in _SENSOR_ITEMS),
    )


class FileScene(GivenScene):
    """Opens and checks the inputs at once; `take_survey` must follow before tiles are read.

    A `preview` stands in for the inputs' extent. Without `workers`, nothing is logged. With `sorts_helpers`, a
    reference may become the coarse image.
    """

    raster: Raster

    def __init__(
        self,
        inputs: Inputs,
        workers: Workers | None,
        stack: ExitStack,
        preview: Preview | None = None,
        *,
        sorts_helpers: bool = False,
    ) -> None:
        self.inputs, self._stack = inputs, stack
        self.files: list[str] = []
        raster = self._open(inputs.source, inputs.nodata, inputs.nodata_tolerance)
        if preview is None and len(inputs.extent):
            preview = Preview.of(raster.grid, inputs.extent, raster.name, raster.bands)
        if preview is not None:
            raster.crop(preview.around)
        self.raster, self.has_mask_band = raster, raster.profile.has_mask
        if sorts_helpers and raster.bands == 1:
            inputs = inputs.with_helper_sorted(lambda layer: pixel_ratio(raster.grid, self._open(layer).grid))
            if inputs is not self.inputs and workers is not None:
                workers.monitor.info(tr("The reference has coarser pixels, so it serves as the coarse image."))
        super().__init__(inputs, raster, description_of(raster))
        if preview is not None:
            self.part = preview.part.relative_to(preview.around)
        if raster.lossy_nodata is not None and workers is not None:
            workers.monitor.info(
                tr("The file is lossy, so the fringes of its holes count as missing. NODATA_TOLERANCE overrides this.")
            )

    def _open_mask(self, layer: SourceLike, rule: MaskRule, bands: int) -> RasterMask:
        return RasterMask(self._open(layer), self.raster, rule=rule, bands=bands)

    def _open_polygons(self, polygons: Polygons) -> Reader:
        self.files.append(polygons.path)
        return PolygonMask(polygons, self.raster.grid)

    def _open_reference(self, layer: SourceLike) -> tuple[Reader, Description]:
        image = Aligned(self._open_helper(layer), self.raster.grid)
        image.use_units_of(self.raster)
        return image, replace(description_of(image.raster), scales=image.scales)

    def _open_coarse(self, layer: SourceLike, factor: int) -> CoarseImage:
        image, factor, shift = align_coarse(self._open_helper(layer), self.raster.grid, factor)
        image.use_units_of(self.raster)
        return CoarseImage(image, image.raster.bands, factor, shift)

    def _open_classes(self, layer: SourceLike) -> Reader:
        return Aligned(self._open(layer), self.raster.grid, codes=True)

    def _open(self, source: SourceLike, nodata: float | None = None, tolerance: float | None = None) -> Raster:
        in_all_bands = self.inputs.nodata_in_all_bands and (nodata is not None or source is self.inputs.source)
        in_part = bool(len(self.inputs.extent))
        raster = self._stack.enter_context(
            Raster(
                source, nodata, in_all_bands=in_all_bands, tolerance=tolerance, splits_complex=True, any_size=in_part
            )
        )
        self.files += raster.files
        return raster

    def _open_helper(self, source: SourceLike) -> Raster:
        """A helper that declares no nodata is taken to share the input's undeclared one."""
        raster = self._open(source)
        return (
            raster
            if self.inputs.nodata is None or any(raster.missing_ranges)
            else self._open(source, self.inputs.nodata)
        )
