"""A scene that is read from files."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field

import numpy as np

from ..core.cancellation import checkpoint
from ..core.footprint import dilated
from ..core.messages import require_range
from ..core.scene import Item, Layout, Result, Scene
from ..core.tile import Coarse, Tile
from ..core.window import Array, Window
from .aligning import Aligned, align_coarse
from .masks import PolygonMask, Polygons, RasterMask
from .raster import Raster, SourceLike, name_of, with_nan
from .survey import survey
from .workers import Workers

_SENSOR_ITEMS = ("SENSOR", "ASSOCIATEDSENSORSHORTNAME", "ASSOCIATEDSENSORSHORTNAME.1")


@dataclass(frozen=True)
class Inputs:
    """A damaged raster, what is to be replaced in it, and its helpers. The fields follow the algorithms' parameters.

    With `fill_all`, every missing pixel is a gap, the collar included. `coarse_factor` is the width
    of a coarse pixel in the input's, if the file does not tell.
    """

    source: SourceLike
    mask: SourceLike | None = None
    mask_values: Sequence[float] = ()
    mask_polygons: Polygons | None = None
    mask_grow: int = 0
    nodata: float | None = None
    fill_all: bool = False
    references: Sequence[SourceLike] = ()
    coarse: SourceLike | None = None
    coarse_factor: int = 0
    classes: SourceLike | None = None

    def described(self) -> dict[str, object]:
        """The settings that differ from their defaults, with files by name alone."""
        described: dict[str, object] = {}
        for name, value in vars(self).items():
            if name == "source" or value is None or (name != "nodata" and not value):
                continue
            if name in ("mask", "coarse", "classes"):
                value = name_of(value)
            elif name == "references":
                value = [name_of(reference) for reference in value]
            described[name] = len(value.geometries) if isinstance(value, Polygons) else value
        return described


@dataclass
class StoredTile(Tile):
    """A tile with the values as the file stores them, and which of those it marks as missing."""

    stored: Array = field(default_factory=lambda: np.zeros(0))
    missing: Array = field(default_factory=lambda: np.zeros(0))


class FileScene(Scene):
    """Opens and checks the inputs at once; `take_survey` must follow before tiles are read."""

    def __init__(self, inputs: Inputs, workers: Workers, stack: ExitStack) -> None:
        require_range("MASK_GROW", inputs.mask_grow, 0, 200)
        self.inputs, self._workers, self._stack = inputs, workers, stack
        self.files: list[str] = []
        self.raster = raster = self._open(inputs.source, inputs.nodata)
        grid, bands = raster.grid, raster.profile.bands[: raster.bands]
        self._masks: list[RasterMask | PolygonMask] = []
        if inputs.mask is not None:
            self._masks.append(RasterMask(self._open(inputs.mask), raster, inputs.mask_values))
        if inputs.mask_polygons is not None:
            self._masks.append(PolygonMask(inputs.mask_polygons, grid))
            self.files.append(inputs.mask_polygons.path)
        self._references = [Aligned(self._open_helper(source), grid) for source in inputs.references]
        self._classes = None if inputs.classes is None else Aligned(self._open(inputs.classes), grid, codes=True)
        self._coarse, factor, self._shift = None, 1, (0, 0)
        if inputs.coarse is not None:
            self._coarse, factor, self._shift = align_coarse(
                self._open_helper(inputs.coarse), grid, inputs.coarse_factor
            )
        for helper in (*self._references, self._coarse):
            if helper is not None:
                helper.use_units_of(raster)
        self.dead_columns: Array | None = None
        self.layout = Layout(
            raster.bands,
            grid.rows,
            grid.columns,
            reference_bands=[reference.raster.bands for reference in self._references],
            coarse_bands=0 if self._coarse is None else self._coarse.raster.bands,
            coarse_factor=factor,
            has_classes=self._classes is not None,
            bad_bands=[number for number, band in enumerate(bands) if band.number("bbl") == 0],
            scales=[(band.scale, band.offset) for band in bands],
            is_modis=any(raster.profile.metadata.get(item, "").upper() == "MODIS" for item in _SENSOR_ITEMS),
        )

    def take_survey(self) -> None:
        self.survey = survey(self.raster, self._workers, self._replaced, fill_all=self.inputs.fill_all)
        self.census = self.survey.census

    def map(self, work: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
        return self._workers.map(work, items)

    def read(self, inner: Window, halo: int = 0, *, helpers: bool = True) -> StoredTile:
        checkpoint()
        extent, outline = self.layout.extent, self.survey.outline
        window = inner.grown(halo).clipped(extent)
        at_outline = outline.touches(window.grown(outline.halo))
        wide = window.grown(outline.halo).clipped(extent) if at_outline else window
        stored = self.raster.read_stored(wide)
        missing = self.raster.missing(stored, wide)
        cut = window.within(wide)
        outside = outline.outside(missing, wide)[cut] if at_outline else None
        stored, missing = stored[cut], missing[cut]
        replaced = self._replaced(window)
        lost = missing.copy() if replaced is None else missing | replaced
        image = with_nan(stored[: self.layout.bands], lost)
        tile = StoredTile(
            window, inner, image, lost if outside is None else lost & ~outside, stored=stored, missing=missing
        )
        if helpers:
            self.add_helpers(tile)
        return tile

    def add_helpers(self, tile: Tile) -> None:
        window = tile.window
        tile.references = [reference.read(window) for reference in self._references]
        tile.classes = None if self._classes is None else self._classes.read(window)[0]
        if self._coarse is not None:
            tile.coarse = Coarse(np.zeros(0), self.layout.coarse_factor, self._shift, window)
            tile.coarse.values = self._coarse.read(tile.coarse.cells)

    def _replaced(self, window: Window) -> Array | None:
        """The cells that masks and detected columns add to the missing ones; one band may stand for all."""
        replaced = None
        grow = self.inputs.mask_grow
        wide = window.grown(grow).clipped(self.layout.extent)
        for mask in self._masks:
            cells = dilated(mask.read(wide), grow)[window.within(wide)]
            replaced = cells if replaced is None else replaced | cells
        if self.dead_columns is not None:
            cells = self.dead_columns[:, None, window.column : window.right]
            replaced = cells if replaced is None else replaced | cells
        return replaced

    def _open(self, source: SourceLike, nodata: float | None = None) -> Raster:
        raster = self._stack.enter_context(Raster(source, nodata))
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
