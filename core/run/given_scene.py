"""A scene as the user gave it: stored values, what is to be replaced in them, and helpers."""

from __future__ import annotations

from ..parallel import parallel_map

from abc import abstractmethod
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..cancellation import checkpoint
from ..examine.preparation import MOST_GROWTH
from ..examine.value_kinds import helper_fill
from ..messages import RasterMendError, require_range, tr
from ..scenes.scene import Item, Layout, Result, Scene, spread
from ..scenes.stored import Stored, with_nan
from ..scenes.survey import survey
from ..scenes.tile import Coarse, Tile
from ..sensors.quality_bands import MaskRule
from ..window import Array, Window
from .flags import Flags
from .given import Given, Polygons
from .masking import MaskSet, Reader, Reference, WithoutFill
from .workers import Workers

_FILL_SAMPLE_SIDE, _FILL_SAMPLE_WINDOWS = 128, 16


@dataclass
class StoredTile(Tile):
    """A tile with the values as they are stored, and which of those are marked as missing."""

    stored: Array = field(default_factory=lambda: np.zeros(0))
    missing: Array = field(default_factory=lambda: np.zeros(0))


class GivenScene(Scene):
    """A stored image with its masks and helpers. A subclass opens them; `take_survey` must precede any reading.

    Only its `part` is restored and written.
    """

    def __init__(self, inputs: Given, raster: Stored, workers: Workers | None) -> None:
        require_range("MASK_GROW", inputs.mask_grow or 0, 0, MOST_GROWTH)
        self.inputs, self.raster, self.workers = inputs, raster, workers
        self.handling = inputs.handling(raster.paletted)
        self._masks = self._mask_set(inputs.mask, inputs.mask_rule, inputs.mask_polygons, self.handling.mask_grown)
        self._excluded = self._mask_set(inputs.exclude, MaskRule(), inputs.exclude_polygons, 0)
        flags = None if raster.paletted else Flags.of(raster)
        if flags is not None:
            self._excluded.add(flags)
            self.handling = replace(self.handling, declared_limits=flags.ranges)
        self._references = self._open_references()
        self._classes: Reader | None = None
        self._coarse: Reader | None = None
        self._shift = (0, 0)
        self.part = raster.extent
        self.dead_columns: Array | None = None
        self.layout = Layout(raster.bands, *raster.extent.shape, [reference.bands for reference in self._references])

    @abstractmethod
    def _open_mask(self, layer: Any, rule: MaskRule, bands: int) -> Reader:
        """The cells that `rule` selects, for an image of so many `bands`."""

    @abstractmethod
    def _open_polygons(self, polygons: Polygons) -> Reader: ...

    @abstractmethod
    def _open_reference(self, layer: Any) -> tuple[Reader, int]:
        """With its number of bands."""

    def exclude(self, cells: Reader) -> None:
        """Leave these out too. The survey must follow."""
        self._excluded.add(cells)

    def take_survey(self) -> None:
        self.survey = survey(
            self.raster, None, self._replaced, fill_all=self.inputs.fill_all, exclude=self._excluded.read
        )
        self.census = self.survey.census

    def grow_reference_masks(self) -> list[int]:
        """The growth that each reference's quality band chooses, if the user left that to them."""
        inputs = self.inputs
        chooses = inputs.reference_masks and inputs.mask_rule.is_quality_band and inputs.mask_grow is None
        return [reference.choose_growth(self) for reference in self._references] if chooses else []

    def leave_out_helper_fills(self) -> dict[str, float]:
        """Look under the gaps for fill values that helpers do not declare. Returns those found, by helper."""
        windows = self.layout.extent.tiles(_FILL_SAMPLE_SIDE)
        weights = self.counts(self.census.gaps.sum(0), _FILL_SAMPLE_SIDE)
        windows = [windows[number] for number in spread(weights, _FILL_SAMPLE_WINDOWS, 0)]
        found: dict[str, float] = {}

        def cleared(image: Reader, name: str, factor: int = 1) -> Reader:
            parts = list(parallel_map(lambda window: image.read(window.cells(factor)), windows))
            value = helper_fill(np.concatenate([part.reshape(len(part), -1) for part in parts], 1)) if parts else None
            if value is None:
                return image
            found[name] = value
            return WithoutFill(image, value)

        for number, reference in enumerate(self._references, 1):
            reference.image = cleared(reference.image, f"REFERENCES {number}")
        if self._coarse is not None:
            self._coarse = cleared(self._coarse, "COARSE", self.layout.coarse_factor)
        return found

    def read(self, inner: Window, halo: int = 0, *, helpers: bool = True) -> StoredTile:
        checkpoint()
        extent, outline = self.layout.extent, self.survey.outline
        window = inner.grown(halo).clipped(extent)
        at_outline = outline.touches(window.grown(outline.halo))
        wide = window.grown(outline.halo).clipped(extent) if at_outline else window
        stored = self.raster.read_stored(wide)
        missing = self.raster.missing(stored, wide)
        cut = window.within(wide)
        excluded = self._excluded.read(wide)
        outside = (
            outline.outside(missing if excluded is None else missing & ~excluded, wide)[cut] if at_outline else None
        )
        stored, missing = stored[cut], missing[cut]
        replaced = self._replaced(window)
        lost = missing.copy() if replaced is None else missing | replaced
        if excluded is not None:
            lost |= excluded[cut]
            outside = excluded[cut] if outside is None else outside | excluded[cut]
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
        replaced = self._masks.read(window)
        if self.dead_columns is not None:
            cells = self.dead_columns[:, None, window.column : window.right]
            replaced = cells if replaced is None else replaced | cells
        return replaced

    def _mask_set(self, layer: Any, rule: MaskRule, polygons: Polygons | None, grow: int) -> MaskSet:
        masks = [] if layer is None else [self._open_mask(layer, rule, self.raster.bands)]
        masks += [] if polygons is None else [self._open_polygons(polygons)]
        return MaskSet(masks, self.raster.extent, grow)

    def _open_references(self) -> list[Reference]:
        inputs = self.inputs
        if len(inputs.reference_masks) not in (0, len(inputs.references)):
            raise RasterMendError(
                tr(
                    "There are {masks} REFERENCE_MASKS for {references} REFERENCES. Give one for each, in their order.",
                    masks=len(inputs.reference_masks),
                    references=len(inputs.references),
                )
            )
        references = []
        for number, source in enumerate(inputs.references):
            image, bands = self._open_reference(source)
            masks = [
                self._open_mask(mask, inputs.mask_rule, bands) for mask in inputs.reference_masks[number : number + 1]
            ]
            references.append(Reference(image, bands, MaskSet(masks, self.raster.extent, inputs.mask_grow or 0)))
        return references
