"""A series as a plan: learnt once from a bounded sample, then made in blocks of space, each with all its dates.

`SeriesPlan.products` is the one function behind threads, lazy arrays and a cluster.
"""

from __future__ import annotations

import tempfile
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from ..parallel import Item, Mapper, Result, parallel_map
from ..series.areas import Area, block_side, is_one_block
from ..series.fill_date import HALO
from ..series.fillers import Filler, Lent
from ..series.frames import Shelf
from ..series.observed import Histories, Observed
from ..window import Array, Window
from .clouds import class_counts
from .given import Given
from .heap import release_freed_memory
from .masking import is_cloudy
from .series_date import DatePlan
from .series_options import SeriesOptions
from .series_reading import Dates, Reading, SeriesSource
from .series_smoothing import Smoothing
from .tile_results import TileProduct
from .workers import Workers

_BYTES_A_CELL = 11
"""Of a block's working copies: the stored value, its masks, its physical value, and the two completions."""
_BYTES_A_PIXEL_IN_WORK = 160
"""For each band, of what one thread holds while it fills a date."""


@dataclass(frozen=True)
class Room:
    """Working copies of up to `memory` bytes stay in memory. Larger ones go to a `folder`, by default the system's."""

    memory: int
    folder: Path | None = None

    @classmethod
    def of(cls, workers: Workers, folder: Path | None = None) -> Room:
        """Half of the budget. The threads' own work and GDAL's cache take the rest."""
        return cls(workers.memory_bytes // 2, folder)

    def beside(self) -> Room:
        """For copies of a block's results, while its working copies may fill this one."""
        return replace(self, memory=self.memory // 8)

    @contextmanager
    def shelf(self, layers: int, window: Window) -> Iterator[Shelf]:
        if working_bytes(layers, window) <= self.memory:
            yield Shelf()
        else:
            with tempfile.TemporaryDirectory(dir=self.folder, prefix="rastermend-") as folder:
                yield Shelf(Path(folder))


def working_bytes(layers: int, window: Window) -> int:
    return _BYTES_A_CELL * layers * window.rows * window.columns


def thread_bytes(bands: int, window: Window) -> int:
    return _BYTES_A_PIXEL_IN_WORK * bands * window.rows * window.columns


@dataclass
class SeriesPlan:
    """`dates` are the images to make, and `part` is what is written of each. It can be sent to another process.

    `in_scene` says where a pixel of the sample lies. `ready` holds the working copies of a scene that is a single
    block, from when it was learnt.
    """

    source: SeriesSource
    options: SeriesOptions
    inputs: Given
    reading: Reading
    filler: Filler
    histories: Histories
    dates: Sequence[DatePlan]
    part: Window
    room: Room
    in_scene: Callable[[int, int], tuple[int, int]]
    ready: tuple[Dates, Lent] | None = field(default=None, repr=False)
    smoothing: Smoothing | None = None

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "ready": None}

    @property
    def layers(self) -> int:
        return len(self.source.times) * self.reading.layers

    @property
    def parts(self) -> list[Window]:
        extent = self.reading.layout.extent
        return [self.part] if is_one_block(extent, self.layers, HALO) else self.part.tiles(block_side(self.layers))

    def area_of(self, block: Window) -> Area:
        layout = self.reading.layout
        whole = is_one_block(layout.extent, self.layers, HALO)
        return Area.around(layout.extent if whole else block, max(self.filler.halo, self.margin), layout)

    @property
    def margin(self) -> int:
        """What a date's own masks need around a block."""
        return HALO if self.reading.rims or any(each.rim for each in self.dates) else self.reading.grow

    def products(self, block: Window) -> Iterator[TileProduct]:
        """One for each of the `dates`, in their order."""
        if self.smoothing is not None:
            every = replace(self, dates=self.smoothing.dates, smoothing=None).products(block)
            with self.room.beside().shelf(self.layers, block) as shelf:
                yield from self.smoothing.products(every, self.dates, shelf)
            return
        if self.ready is not None:
            yield from self._filled(block, *self.ready)
            return
        area = self.area_of(block)
        release_freed_memory()
        with self.room.shelf(self.layers, area.window) as shelf:
            dates = Dates(self.source, self.reading, area, shelf)
            observed = Observed(dates.frames(), self.histories, area.pieces, dates.seen)
            release_freed_memory()
            lent = self.filler.lend(observed, shelf)
            release_freed_memory()
            yield from self._filled(block, dates, lent)

    def mapper(self, workers: Workers) -> Mapper:
        """Threads take a block each if there is room for that, and otherwise share the dates of one."""
        window = self.area_of(self.parts[0]).window
        workers.plan(thread_bytes(self.reading.layers, window))
        fits = workers.threads * working_bytes(self.layers, window) <= self.room.memory
        return workers if fits and len(self.parts) >= 2 * workers.threads else _OneAtATime(workers)

    def _filled(self, block: Window, dates: Dates, lent: Lent) -> Iterator[TileProduct]:
        is_tight = thread_bytes(self.reading.layers, block) > self.room.memory

        def fill(turn: int) -> TileProduct:
            if is_tight:
                release_freed_memory()
            plan = self.dates[turn]
            tile = dates.tile(plan.turn.date, block)
            product = plan.product(tile, lent)
            return replace(product, turn=turn, tallies=self._tallies(plan, tile, dates.inside[tile.core], lent))

        return parallel_map(fill, range(len(self.dates)))

    def _tallies(self, plan: DatePlan, tile: Any, inside: Array, lent: Lent) -> Counter[str]:
        core, date = tile.core, plan.turn.date
        gaps = tile.wanted[core] if tile.left is None else (tile.wanted | tile.left)[core]
        cells = {
            "inside_cells": inside,
            "gap_cells": gaps,
            "masked_cells": tile.masked[core],
            "present_cells": ~tile.missing[core],
            "unseen_pixels": ~inside.any(0),
            "zero_pixels": (tile.image[core] == 0).all(0),
        }
        if date in lent.set_aside:
            set_aside = np.unpackbits(lent.set_aside[date], count=tile.gaps[0].size)
            cells["set_aside_pixels"] = set_aside.reshape(tile.window.shape)[core]
        tallies = Counter({name: int(np.count_nonzero(each)) for name, each in cells.items()})
        if tile.clouds is not None:
            tallies.update(class_counts(tile.clouds[core]))
            if not self.reading.replaced:
                tallies["unmasked"] = int(np.count_nonzero(tile.rim[core].any(0) & is_cloudy(tile.clouds[core])))
        return tallies


class _OneAtATime:
    def __init__(self, workers: Workers) -> None:
        self._workers = workers

    def map(self, work: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
        for item in self._workers.each(list(items)):
            yield from self._workers.map(work, [item])
