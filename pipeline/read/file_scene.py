"""A scene that is read from files."""

from __future__ import annotations

from contextlib import ExitStack

from ...core.messages import tr
from ...core.run.given import Polygons
from ...core.run.given_scene import GivenScene
from ...core.run.masking import Reader
from ...core.run.workers import Workers
from ...core.sensors.quality_bands import MaskRule
from ..rasters.description import wavelengths_of
from ..rasters.raster import Raster, SourceLike
from .aligning import Aligned, align_coarse
from .inputs import Inputs
from .masks import PolygonMask, RasterMask
from .preview import Preview

_SENSOR_ITEMS = ("SENSOR", "ASSOCIATEDSENSORSHORTNAME", "ASSOCIATEDSENSORSHORTNAME.1")


class FileScene(GivenScene):
    """Opens and checks the inputs at once; `take_survey` must follow before tiles are read.

    A `preview` stands in for the inputs' extent.
    """

    raster: Raster

    def __init__(self, inputs: Inputs, workers: Workers, stack: ExitStack, preview: Preview | None = None) -> None:
        self.inputs, self._stack = inputs, stack
        self.files: list[str] = []
        raster = self._open(inputs.source, inputs.nodata, inputs.nodata_tolerance)
        if preview is None and len(inputs.extent):
            preview = Preview.of(raster.grid, inputs.extent, raster.name, raster.bands)
        if preview is not None:
            raster.crop(preview.around)
        super().__init__(inputs, raster, workers)
        if preview is not None:
            self.part = preview.part.relative_to(preview.around)
        layout, bands = self.layout, raster.profile.bands[: raster.bands]
        if inputs.classes is not None:
            self._classes, layout.has_classes = Aligned(self._open(inputs.classes), raster.grid, codes=True), True
        if inputs.coarse is not None:
            coarse, layout.coarse_factor, self._shift = align_coarse(
                self._open_helper(inputs.coarse), raster.grid, inputs.coarse_factor
            )
            coarse.use_units_of(raster)
            self._coarse, layout.coarse_bands = coarse, coarse.raster.bands
        layout.bad_bands = [number for number, band in enumerate(bands) if band.number("bbl") == 0]
        layout.scales = [(band.scale, band.offset) for band in bands]
        layout.wavelengths = wavelengths_of(bands)
        layout.aspect, layout.wraps = raster.grid.aspect, raster.grid.wraps
        if raster.lossy_nodata is not None:
            workers.monitor.info(
                tr("The file is lossy, so the fringes of its holes count as missing. NODATA_TOLERANCE overrides this.")
            )
        layout.is_modis = any(raster.metadata.get(item, "").upper() == "MODIS" for item in _SENSOR_ITEMS)

    def _open_mask(self, layer: SourceLike, rule: MaskRule, bands: int) -> Reader:
        return RasterMask(self._open(layer), self.raster, rule=rule, bands=bands)

    def _open_polygons(self, polygons: Polygons) -> Reader:
        self.files.append(polygons.path)
        return PolygonMask(polygons, self.raster.grid)

    def _open_reference(self, layer: SourceLike) -> tuple[Reader, int]:
        image = Aligned(self._open_helper(layer), self.raster.grid)
        image.use_units_of(self.raster)
        return image, image.raster.bands

    def _open(self, source: SourceLike, nodata: float | None = None, tolerance: float | None = None) -> Raster:
        in_all_bands = self.inputs.nodata_in_all_bands and (nodata is not None or source is self.inputs.source)
        raster = self._stack.enter_context(
            Raster(source, nodata, in_all_bands=in_all_bands, tolerance=tolerance, splits_complex=True)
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
