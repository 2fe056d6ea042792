"""Reads every date of a series over one area, a block or the sample, into working copies."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, Protocol

import numpy as np

from ..examine.clouds.finder import CloudFinder
from ..examine.rim.evidence import RimEvidence
from ..examine.rim.finding import rim_cells
from ..examine.transforms import Kinds
from ..parallel import parallel_map
from ..scenes.amendments import StoredMask, add_gaps
from ..scenes.footprint import dilated
from ..scenes.scene import Layout, Scene
from ..scenes.stored import with_nan
from ..series.areas import Area
from ..series.coarse_days import CoarseSeries
from ..series.dates import days_of
from ..series.fill_date import HALO
from ..series.frames import Frames, Shelf
from ..series.unseen import small_holes
from ..window import Array, Window
from .clouds import OpenViews, is_calibrated, replaces_clouds
from .given_scene import GivenScene, StoredTile
from .masking import CloudView, is_cloudy
from .workers import Workers

_MASKS = ("missing", "gaps", "lost", "rim", "left")


class SeriesSource(Protocol):
    """The dates, at ascending `times`, all on one grid with the same bands. It can be sent to another process."""

    times: list[datetime]
    sensors: list[str]
    roles: list[str]
    coarse: CoarseSeries | None

    def open(self, date: int | None) -> AbstractContextManager[GivenScene]:
        """With no date, a scene that has no valid cell."""

    def holding(self, windows: Sequence[Window]) -> AbstractContextManager[None]:
        """Every date is about to be read in these windows."""


def with_all_bands(source: SeriesSource) -> SeriesSource:
    """The clouds of an index are looked for in the bands that it is made from."""
    return getattr(source, "made_from", source)


@dataclass
class _DateViews:
    source: SeriesSource

    @contextmanager
    def view(self, number: int) -> Iterator[CloudView]:
        with self.source.open(number) as scene:
            yield scene.cloud_views[0]

    def holding(self, windows: Sequence[Window]) -> AbstractContextManager[None]:
        return self.source.holding(windows)


@dataclass
class Reading:
    """What was learnt about reading the dates.

    Every hole is made `grow` pixels wider. The `finder`'s clouds are `replaced`, or else only kept out of the fill.
    By date, `rims` describe haze that is replaced beside the holes, and `left` the holes that are too wide to fill.
    If it `fills_unseen`, what is masked on every date is inside, and so are small holes in all of them.
    """

    layout: Layout
    grow: int
    kinds: Kinds | None = None
    finder: CloudFinder | None = None
    replaced: bool = False
    pixel_size: float = 0
    calibrated: Sequence[bool] = ()
    rims: dict[int, Sequence[RimEvidence]] = field(default_factory=dict)
    left: dict[int, StoredMask] = field(default_factory=dict)
    fills_unseen: bool = False

    @property
    def layers(self) -> int:
        return self.layout.bands if self.kinds is None else len(self.kinds.sources)

    def views(self, source: SeriesSource) -> OpenViews:
        source = with_all_bands(source)
        days, roles = days_of(source.times), [source.roles] * len(source.times)
        return OpenViews(
            _DateViews(source), self.layout.extent, roles, days, self.pixel_size, self.calibrated, self.replaced
        )

    def needed(self, area: Area, margin: int = 0) -> list[Window]:
        """The windows of the source that reading an area looks at."""
        reach = margin + (self.finder.halo if self.finder else 0)
        return [true.grown(reach).clipped(self.layout.extent) for _, true in area.pieces]


def first_reading(source: SeriesSource, workers: Workers) -> Reading:
    """What is known before a pixel is read."""

    def described(date: int) -> tuple[bool, bool]:
        with with_all_bands(source).open(date) as scene:
            delivered = scene.inputs.mask is not None and scene.inputs.mask_rule.is_quality_band
            return delivered, is_calibrated(scene.description)

    with source.open(0) as first:
        inputs = first.inputs
        reading = Reading(first.layout, first.handling.grow, pixel_size=first.description.pixel_size)
    if any(source.roles) or inputs.find_clouds == "always":
        dates = range(len(source.times))
        delivered, reading.calibrated = zip(*workers.call(lambda: list(parallel_map(described, dates))))
        reading.replaced = replaces_clouds(inputs, any(delivered))
    return reading


class Dates:
    """The tiles of all dates over an `area`, on a `shelf`. `inside` marks the cells that some date shows.

    Those that are valid on some date are `seen`.
    """

    def __init__(self, source: SeriesSource, reading: Reading, area: Area, shelf: Shelf) -> None:
        self._source, self._reading, self._area, self._shelf = source, reading, area, shelf
        self.inside = np.zeros((reading.layout.bands, *area.window.shape), bool)
        self.seen = self.inside.copy()
        self.scales: dict[int, Sequence[tuple[float, float]]] = {}
        with source.holding(reading.needed(area)):
            self._find_clouds()
            for shown, valid in parallel_map(self._read, range(len(source.times))):
                self.inside |= shown
                self.seen |= valid
        if reading.fills_unseen:
            self.inside |= small_holes(~self.inside, HALO, reading.layout.extent.shape)

    def tile(self, date: int | None, inner: Window | None = None) -> StoredTile:
        """With the gaps that can be filled, and the rims that were learnt."""
        window, bands = self._area.window, len(self.inside)
        if date is None:
            with self._source.open(None) as scene:
                tile = self._pieced(scene)
        else:
            packed = np.unpackbits(self._shelf.get(f"masks{date}"), -1, window.columns).view(bool)
            masks, stored = dict(zip(_MASKS, packed)), self._shelf.get(f"stored{date}")
            tile = StoredTile(window, window, with_nan(stored[:bands], masks.pop("lost")), stored=stored, **masks)
            tile.clouds = None if self._reading.finder is None else self._clouds(date)
        tile.masked = (tile.gaps if tile.left is None else tile.gaps | tile.left) > tile.missing
        tile.gaps &= self.inside
        tile.inner, tile.seen = inner or window, self.seen
        if date in self._reading.rims:
            add_gaps(tile, rim_cells(tile, self._reading.rims[date])[0])
        return tile

    def frames(self) -> Frames:
        """The layers in which the dates are filled: physical values, or their transforms."""
        count, window, kinds = len(self._source.times), self._area.window, self._reading.kinds
        frames = self._shelf.frames(count, self._reading.layers, window)

        def copy(date: int) -> None:
            image = self.tile(date).image
            scale, offset = np.array(self.scales[date], np.float32).T[..., None, None]
            frames.write(date, window, image * scale + offset if kinds is None else kinds.forward(image))

        list(parallel_map(copy, range(count)))
        return frames

    def _find_clouds(self) -> None:
        finder = self._reading.finder
        if finder is not None:
            views = self._reading.views(self._source)
            found = parallel_map(lambda piece: finder.find(views, piece[1]), self._area.pieces)
            for number, classes in enumerate(found):
                for date, own in enumerate(classes):
                    self._shelf.put(f"clouds{date}_{number}", own)

    def _clouds(self, date: int) -> Array:
        classes = np.empty(self._area.window.shape, np.uint8)
        for number, (place, _) in enumerate(self._area.pieces):
            classes[place.within(self._area.window)] = self._shelf.get(f"clouds{date}_{number}")
        return classes

    def _read(self, date: int) -> tuple[Array, Array]:
        """Returns the cells that the date shows, and the valid ones. Cloud shows, or it would stay if all have it."""
        reading = self._reading
        with self._source.open(date) as scene:
            tile, self.scales[date], handling = self._pieced(scene), scene.layout.scales, scene.handling
        if handling.grow:
            add_gaps(tile, dilated(tile.gaps, handling.grow))
        shown, left = ~np.isnan(tile.image), np.zeros_like(tile.gaps)
        if reading.finder is not None:
            cloudy = is_cloudy(self._clouds(date))
            shown = (shown | (tile.gaps & ~tile.missing & cloudy)) if reading.replaced else shown
            add_gaps(tile, cloudy, kept=not reading.replaced)
            if date in reading.finder.unbelieved:
                add_gaps(tile, shown, kept=True)
        for place, true in self._area.pieces if date in reading.left else ():
            left[place.within(tile.window)] = reading.left[date].read(true)
        rim = np.zeros_like(left) if tile.rim is None else tile.rim
        self._shelf.put(f"stored{date}", tile.stored)
        masks = np.array([tile.missing, tile.gaps & ~left, np.isnan(tile.image), rim, left])
        self._shelf.put(f"masks{date}", np.packbits(masks, -1))
        return shown | (tile.gaps > tile.missing) if reading.fills_unseen else shown, ~masks[2]

    def _pieced(self, scene: GivenScene) -> StoredTile:
        window = self._area.window
        parts = [scene.read(true, helpers=False) for _, true in self._area.pieces]
        if len(parts) == 1 and parts[0].window == window:
            return parts[0]
        arrays: dict[str, Any] = {}
        for name in ("image", "gaps", "stored", "missing"):
            first = getattr(parts[0], name)
            arrays[name] = np.empty((len(first), *window.shape), first.dtype)
            for (place, _), part in zip(self._area.pieces, parts):
                arrays[name][place.within(window)] = getattr(part, name)
        return StoredTile(window, window, **arrays)


class HeldScene(Scene):
    """One date of the sample, as a scene to learn from."""

    def __init__(self, tile: StoredTile, layout: Layout) -> None:
        self._tile, self.layout = tile, layout

    def read(self, inner: Window, halo: int = 0, *, helpers: bool = True) -> StoredTile:
        window, whole = inner.grown(halo).clipped(self.layout.extent), self._tile
        rim = None if whole.rim is None else whole.rim[window.index]
        return StoredTile(window, inner, whole.image[window.index].copy(), whole.gaps[window.index].copy(), rim=rim)
