"""A composite is a series' run whose dates are reduced, block by block, before they are written."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from typing import Any, cast

import numpy as np

from ..parallel import parallel_map
from ..scenes.restore import Restored
from ..scenes.tile import Model, Prediction, Tile
from ..series.frames import Frames
from ..series.periods import Period
from ..window import Array, Window
from .composite_options import CompositeOptions
from .composite_statistic import Statistic, greenness_of
from .plan import Request
from .series import Room, SeriesPlan
from .series_learning import plan_series
from .series_reading import SeriesSource
from .tile_results import FALLBACK, FILLED, LEFT, OUTSIDE, VALID, TileProduct, TileResults
from .workers import Workers

_STRIP_CELLS = 1_000_000
_FEATHER = 33
"""A fill's weight falls over half as many pixels from a cloud's edge."""
_VARIATION_SIDE = 128


@dataclass(frozen=True)
class CompositePicture:
    """The composite of a `period`, from these `turns` of the series' plan."""

    period: Period
    turns: range
    statistic: Statistic


@contextmanager
def plan_composite(
    source: SeriesSource, options: CompositeOptions, layers: Sequence[str], room: Room, workers: Workers
) -> Iterator[CompositePlan]:
    """The fills' errors are always measured, since they are the weights."""
    if options.statistic == "greenest":
        greenness_of(source.roles)
    with plan_series(
        source, options, Request("composite", {}, ["UNCERTAINTY", "FILLED"], True), room, workers
    ) as series:
        with source.open(None) as scene:
            scales = np.array(scene.layout.scales, float)
            results = TileResults(scene, Model(_unpredicted), [], all_have_data=True)
        pictures, start = [], 0
        for period, turns in zip(options.periods(source.times), options.members(source.times)):
            dates = sorted(turn.date for turn in turns if turn.date is not None)
            statistic = Statistic.of(series, options, dates, scales)
            pictures.append(CompositePicture(period, range(start, start + len(turns)), statistic))
            start += len(turns)
        yield CompositePlan(series, options, pictures, layers, results)


@dataclass
class CompositePlan:
    """Its first turns are the `pictures`. Those of the `series` follow, with only their counts.

    `layers` are any of COUNT, UNCERTAINTY and FILLED.
    """

    series: SeriesPlan
    options: CompositeOptions
    pictures: Sequence[CompositePicture]
    layers: Sequence[str]
    results: TileResults

    @property
    def parts(self) -> list[Window]:
        return self.series.parts

    def products(self, block: Window) -> Iterator[TileProduct]:
        with closing(each for each in self.series.products(block)) as dates:
            for number, picture in enumerate(self.pictures):
                yield from self._of_picture(number, picture, block, itertools.islice(dates, len(picture.turns)))

    def _of_picture(
        self, number: int, picture: CompositePicture, block: Window, dates: Iterator[TileProduct]
    ) -> Iterator[TileProduct]:
        series, count, bands = self.series, len(picture.turns), self.series.reading.layout.bands
        with series.room.beside().shelf(count * bands, block) as shelf:
            stack = _Stack(*(shelf.frames(count, layers, block) for layers in (bands, bands, 1)))
            for place, date in enumerate(dates):
                stack.put(place, date, np.array(series.dates[date.turn].scales), picture.statistic.scales)
                turn = len(self.pictures) + date.turn
                yield TileProduct(block, {}, None, date.counts, date.pixels, turn=turn, tallies=date.tallies)
            yield replace(self._product(block, stack, picture.statistic), turn=number)

    def _product(self, block: Window, stack: _Stack, statistic: Statistic) -> TileProduct:
        values, error, count = stack.reduced(statistic)
        made = ~np.isnan(values)
        unseen, variances = made & ~stack.seen, _local_variances(values, block)
        # Nothing was measured on pixels like these, so they are taken to be no better than the local mean.
        error = np.where(unseen, np.fmax(error, np.sqrt(variances)), error).astype(np.float32)
        with self.series.source.open(None) as scene:
            tile = scene.read(block, helpers=False)
        tile.gaps = made | stack.left
        product = self.results.of(tile, Restored(values, made, made, unseen))
        states = np.select([unseen, count > 0, made, stack.left], [FALLBACK, VALID, FILLED, LEFT], OUTSIDE)
        layers = {"COUNT": count, "UNCERTAINTY": error, "FILLED": states.astype(np.uint8)}
        doubtful = error > 0
        tallies: dict[str, Any] = {
            "pixels": int(np.count_nonzero(made.any(0))),
            "cells": int(np.count_nonzero(made)),
            "clear_observations": int(count.sum(dtype=np.int64)),
            "pixels_not_clear": int(np.count_nonzero((made & (count == 0)).any(0))),
            "pixels_never_clear": int(np.count_nonzero(unseen.any(0))),
            "doubtful_cells": int(np.count_nonzero(doubtful)),
            "squared_errors": float(np.square(error[doubtful], dtype=float).sum()),
            "variances": float(variances[made].sum(dtype=float)),
        }
        rasters = {**product.rasters, **{name: layers[name] for name in self.layers}}
        return replace(product, rasters=rasters, tallies=Counter(tallies))


class _Stack:
    """The filled dates of one period over one block. `left` cells are gaps that some date did not fill."""

    def __init__(self, values: Frames, errors: Frames, doubts: Frames) -> None:
        self._values, self._errors, self._doubts = values, errors, doubts
        self.left, self.seen = np.zeros((2, *values.shape[1:]), bool)

    def put(self, place: int, product: TileProduct, own_scales: Array, scales: Array) -> None:
        from scipy import ndimage

        tile, block, filled, states = (
            cast(tuple, product.origin)[0],
            product.window,
            product.filled,
            product.rasters["FILLED"],
        )
        unusable = states > FALLBACK
        gain = (own_scales[:, :1, None] / scales[:, :1, None]).astype(np.float32)
        bias = ((own_scales - scales)[:, 1:, None] / scales[:, :1, None]).astype(np.float32)
        values = product.rasters["OUTPUT"][: len(filled)] * gain + bias
        errors = np.where(filled, np.fmax(product.rasters["UNCERTAINTY"] * np.abs(gain), np.float32(1e-15)), 0)
        self._values.write(place, block, np.where(unusable, np.nan, values))
        self._errors.write(place, block, np.where(unusable, np.nan, errors))
        # A weight that jumped at the edge of a cloud would draw that edge.
        gaps = tile.gaps if tile.rim is None else tile.gaps > tile.rim
        share = ndimage.uniform_filter(gaps.any(0).astype(np.float32), _FEATHER)
        self._doubts.write(place, block, np.clip(2 * share[tile.core] - 1, 0, 1)[None])
        self.seen = self.seen if tile.seen is None else tile.seen[tile.core]
        self.left |= states == LEFT

    def reduced(self, statistic: Statistic) -> tuple[Array, Array, Array]:
        """The composite, its error, and the count of clear observations."""
        (dates, bands, *shape), block = self._values.shape, self._values.extent
        result, error = np.empty((2, bands, *shape), np.float32)
        count = np.empty(result.shape, np.uint16)

        def reduce(window: Window) -> None:
            values, errors, doubts = (
                each.read(slice(None), window).reshape(dates, -1, window.rows * window.columns)
                for each in (self._values, self._errors, self._doubts)
            )
            found = (*statistic.applied(values, errors, doubts[:, 0]), np.count_nonzero(errors == 0, 0))
            for target, own in zip((result, error, count), found):
                target[window.within(block)] = own.reshape(bands, *window.shape)

        list(parallel_map(reduce, block.tiles(max(8, int((_STRIP_CELLS / dates / bands) ** 0.5)))))
        return result, error, count


def _local_variances(values: Array, block: Window) -> Array:
    """At each cell, that of its square of the picture."""
    variances = np.zeros(values.shape, np.float32)
    for window in block.tiles(_VARIATION_SIDE):
        for band, target in zip(values[window.within(block)], variances[window.within(block)]):
            known = band[~np.isnan(band)]
            target[:] = known.var(dtype=float) if len(known) else 0
    return variances


def _unpredicted(tile: Tile) -> Prediction:
    return Prediction(tile.image)
