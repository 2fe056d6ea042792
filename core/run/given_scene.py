"""A scene as the user gave it: stored values, what is to be replaced in them, and helpers."""

from __future__ import annotations

import functools
from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..cancellation import checkpoint
from ..examine.border import undeclared_border
from ..examine.preparation import MOST_GROWTH
from ..examine.value_kinds import helper_fill, shows_ground
from ..messages import RasterMendError, require_choice, require_range, tr
from ..numerics.rounding import storable_limits
from ..parallel import parallel_map
from ..scenes.amendments import StoredLayer, add_gaps
from ..scenes.description import Description
from ..scenes.outline import Outline
from ..scenes.scene import EFFORTS, Scene, spread
from ..scenes.stored import Stored, with_nan
from ..scenes.survey import survey
from ..scenes.tile import Tile
from ..sensors.quality_bands import MaskRule
from ..window import Array, Window
from .flags import Flags
from .given import Given, Polygons
from .masking import CloudView, CloudyCells, CoarseImage, Mask, MaskSet, Reader, Reference, WithoutFill, is_cloudy

_FILL_SAMPLE_SIDE, _FILL_SAMPLE_WINDOWS = 128, 16


@dataclass
class StoredTile(Tile):
    """A tile with the values as they are stored, those that are marked as missing, and the classes of `clouds`.

    In a series, the cells that are valid on some date are `seen`, and `masked` ones have a value under the mask.
    """

    stored: Array = field(default_factory=lambda: np.zeros(0))
    missing: Array = field(default_factory=lambda: np.zeros(0))
    clouds: Array | None = None
    seen: Array | None = None
    masked: Array = field(default_factory=lambda: np.zeros(0))


class GivenScene(Scene):
    """A stored image with its masks and helpers. A subclass opens them; until `take_survey`, nothing is outside.

    Only its `part` is restored and written. `has_mask_band` says that the stored image has one.
    """

    has_mask_band = False

    def __init__(self, inputs: Given, raster: Stored, description: Description) -> None:
        require_choice("EFFORT", inputs.effort, EFFORTS)
        require_choice("FIND_CLOUDS", inputs.find_clouds, ("delivered", "always", "never"))
        require_choice("DETECTOR", inputs.detector, ("network", "built-in"))
        require_range("MASK_GROW", inputs.mask_grow or 0, 0, MOST_GROWTH)
        self.inputs, self.raster, self.description = inputs, raster, description
        self.handling = inputs.handling(raster.paletted)
        self._mask = None if inputs.mask is None else self._open_mask(inputs.mask, inputs.mask_rule, raster.bands)
        self._drawn = [] if inputs.mask_polygons is None else [self._open_polygons(inputs.mask_polygons)]
        self._masks = MaskSet([*filter(None, [self._mask]), *self._drawn], raster.extent, self.handling.mask_grown)
        self._excluded = MaskSet([], raster.extent)
        if inputs.exclude is not None:
            self._excluded.add(self._open_mask(inputs.exclude, MaskRule(), raster.bands))
        if inputs.exclude_polygons is not None:
            self._excluded.add(self._open_polygons(inputs.exclude_polygons))
        self._clouds: StoredLayer | None = None
        self._keeps_clouds = False
        flags = None if raster.paletted else Flags.of(raster)
        if flags is not None:
            self._excluded.add(flags)
            self.handling = replace(self.handling, declared_limits=flags.ranges)
        self._references = self._open_references()
        self._classes = None if inputs.classes is None else self._open_classes(inputs.classes)
        self._coarse = None if inputs.coarse is None else self._open_coarse(inputs.coarse, inputs.coarse_factor)
        self._outline: Outline | None = None
        self.part = raster.extent
        self.dead_columns: Array | None = None
        self.layout = replace(
            description.layout,
            reference_bands=[reference.bands for reference in self._references],
            coarse_bands=self._coarse.bands if self._coarse else 0,
            coarse_factor=self._coarse.factor if self._coarse else 1,
            has_classes=self._classes is not None,
            effort=inputs.effort,
            data_kind=self.handling.data_kind,
        )

    @abstractmethod
    def _open_mask(self, layer: Any, rule: MaskRule, bands: int) -> Mask:
        """The cells that `rule` selects, for an image of so many `bands`."""

    @abstractmethod
    def _open_polygons(self, polygons: Polygons) -> Reader: ...

    @abstractmethod
    def _open_reference(self, layer: Any) -> tuple[Reader, Description]:
        """With what the values are as they are read."""

    @abstractmethod
    def _open_coarse(self, layer: Any, factor: int) -> CoarseImage: ...

    @abstractmethod
    def _open_classes(self, layer: Any) -> Reader: ...

    @property
    def cloud_views(self) -> list[CloudView]:
        """The image, and then each reference."""
        unused = (self._excluded, MaskSet(self._drawn, self.raster.extent))
        return [CloudView(self.raster, self.description, self._mask, unused), *(each.view for each in self._references)]

    def mark_clouds(self, classes: Sequence[StoredLayer], *, replaced: bool) -> None:
        """Those of each view. Unless the image's are `replaced`, they are only kept out of the fill."""
        self._clouds, self._keeps_clouds = classes[0], not replaced
        for reference, own in zip(self._references, classes[1:]):
            reference.cut_out(CloudyCells(own))
        if replaced:
            self.handling = replace(self.handling, replace_rim=self.inputs.mask_grow is None)

    def masked_share(self) -> float:
        """Of the data, what the given masks select, by a sample."""
        windows, totals = self.layout.extent.tiles(_FILL_SAMPLE_SIDE), np.zeros(2)
        for window in windows[:: 1 + len(windows) // _FILL_SAMPLE_WINDOWS]:
            cells = self._masks.read(window)
            if cells is not None:
                present = ~np.isnan(self.raster.read(window))
                totals += np.count_nonzero(cells & present), np.count_nonzero(present)
        return float(totals[0] / max(totals[1], 1))

    def storable(self, limits: Array | None) -> Array | None:
        """(bands, 2) limits, narrowed to what can be stored."""
        raster = self.raster
        if limits is None:
            return None
        return storable_limits(np.clip(limits, *raster.packed_range), raster.dtype, raster.missing_ranges)

    def take_survey(self) -> None:
        shown = self._shown if self._references or self._coarse else None
        stand_in = functools.partial(self._shown, coarse=False) if self._references and self._coarse else None
        self.survey = survey(
            self.raster,
            None,
            self._unused,
            fill_all=self.inputs.fill_all,
            wraps=self.layout.wraps,
            exclude=self._excluded.read,
            shown=shown,
            stand_in=stand_in,
        )
        self.census, self._outline = self.survey.census, self.survey.outline
        if self.raster.border is None and self.inputs.data_kind == "automatic":
            self.raster.border = undeclared_border(self.raster, self.census.lattice)
            if self.raster.border is not None:
                self.take_survey()

    def _shown(self, window: Window, *, coarse: bool = True) -> Array:
        """The pixels that some helper covers, under its clouds too."""
        covered = [shows_ground(reference.image.read(window)) for reference in self._references]
        if coarse and self._coarse is not None:
            cells = self._coarse.read(window)
            covered.append(cells.expanded(shows_ground(cells.values)))
        return np.any(covered, 0)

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
            self._coarse.image = cleared(self._coarse.image, "COARSE", self._coarse.factor)
        return found

    def read(self, inner: Window, halo: int = 0, *, helpers: bool = True) -> StoredTile:
        checkpoint()
        extent, outline = self.layout.extent, self._outline
        window = inner.grown(halo).clipped(extent)
        outline = outline if outline and outline.touches(window.grown(outline.halo)) else None
        wide = window.grown(outline.halo).clipped(extent) if outline else window
        stored = self.raster.read_stored(wide)
        missing = self.raster.missing(stored, wide)
        cut = window.within(wide)
        excluded = self._excluded.read(wide)
        outside = outline.outside(missing if excluded is None else missing & ~excluded, wide)[cut] if outline else None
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
        if self._clouds is not None:
            tile.clouds = self._clouds.read(window)[0]
            add_gaps(tile, is_cloudy(tile.clouds), kept=self._keeps_clouds)
        if helpers:
            self.add_helpers(tile)
        return tile

    def add_helpers(self, tile: Tile) -> None:
        window = tile.window
        tile.references = [reference.read(window) for reference in self._references]
        tile.classes = None if self._classes is None else self._classes.read(window)[0]
        tile.coarse = None if self._coarse is None else self._coarse.read(window)

    def _replaced(self, window: Window) -> Array | None:
        """The cells that masks and detected columns add to the missing ones; one band may stand for all."""
        replaced = self._masks.read(window)
        if self.dead_columns is not None:
            cells = self.dead_columns[:, None, window.column : window.right]
            replaced = cells if replaced is None else replaced | cells
        return replaced

    def _unused(self, window: Window) -> Array | None:
        """The same with the clouds that were found."""
        replaced, cloudy = (
            self._replaced(window),
            None if self._clouds is None else is_cloudy(self._clouds.read(window)),
        )
        return replaced if cloudy is None else cloudy if replaced is None else replaced | cloudy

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
            image, description = self._open_reference(source)
            bands = len(description.names)
            masks = inputs.reference_masks
            mask = self._open_mask(masks[number], inputs.mask_rule, bands) if masks else None
            description = replace(description, rows=self.description.rows, columns=self.description.columns)
            references.append(Reference(image, description, mask, inputs.mask_grow or 0))
        return references
