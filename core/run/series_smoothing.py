"""Draws a smooth curve through each pixel's dates, and writes it in place of the observed values too."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, cast

import numpy as np

from ..examine.transforms import Kinds, angle_differences
from ..parallel import parallel_map
from ..series.fillers import Curve
from ..series.frames import Frames, Shelf
from ..window import Array, Window
from .series_date import DatePlan
from .tile_results import FALLBACK, VALID, TileProduct

_STRIP_CELLS = 1_000_000
_CELLS = ("stored", "absent", "filled")


@dataclass(frozen=True)
class Smoothing:
    """The `curve` goes through the valid cells of all the `dates`, and `with_fills` through their filled ones too."""

    curve: Curve
    dates: Sequence[DatePlan]
    with_fills: bool
    kinds: Kinds | None

    def products(self, every: Iterator[TileProduct], wanted: Sequence[DatePlan], shelf: Shelf) -> Iterator[TileProduct]:
        """From those of `every` one of the `dates`, with their FILLED layer, to those of the `wanted` ones."""
        turns, waiting = {each.turn: turn for turn, each in enumerate(wanted)}, dict[int, tuple[TileProduct, list]]()
        days = np.array([each.turn.day for each in self.dates if each.turn.date is not None])
        frames = None
        for date, product in zip(self.dates, every):
            if date.turn.date is not None:
                layers = self._layers(date, product)
                frames = frames or shelf.frames(len(days), len(layers), product.window)
                frames.write(date.turn.date, product.window, layers)
            if date.turn in turns:
                waiting[turns[date.turn]] = _shelved(replace(product, turn=turns[date.turn]), shelf)
        curves = self._curves(cast(Frames, frames), days, np.array([each.turn.day for each in wanted]), shelf)
        for turn, date in enumerate(wanted):
            yield self._rewritten(date, _unshelved(*waiting.pop(turn), shelf), curves.read(turn, curves.extent))

    def _layers(self, date: DatePlan, product: TileProduct) -> Array:
        states = product.rasters["FILLED"]
        stored = product.rasters["OUTPUT"][: len(states)].astype(np.float32)
        stored[states > (FALLBACK if self.with_fills else VALID)] = np.nan
        scale, offset = np.array(date.scales, np.float32).T[..., None, None]
        return stored * scale + offset if self.kinds is None else self.kinds.forward(stored)

    def _curves(self, frames: Frames, days: Array, wanted: Array, shelf: Shelf) -> Frames:
        curves, cells = shelf.frames(len(wanted), frames.shape[1], frames.extent), len(self.dates) * frames.shape[1]

        def draw(window: Window) -> None:
            curves.write(slice(None), window, self.curve(frames.read(slice(None), window), days, wanted))

        list(parallel_map(draw, frames.extent.tiles(max(8, int((_STRIP_CELLS / cells) ** 0.5)))))
        return curves

    def _rewritten(self, date: DatePlan, product: TileProduct, layers: Array) -> TileProduct:
        scale, offset = np.array(date.scales, np.float32).T[..., None, None]
        values = (layers - offset) / scale if self.kinds is None else self.kinds.backward(layers, None)[0]
        if date.model.limits is not None:
            values = np.clip(values, *date.model.limits.T[..., None, None]).astype(np.float32)
        states, rasters = product.rasters["FILLED"], dict(product.rasters)
        changed, output = (states <= FALLBACK) & np.isfinite(values), rasters["OUTPUT"].copy()
        turns = np.reshape(self.kinds.turns, (-1, 1, 1)) if self.kinds and self.kinds.turns else 0
        change = angle_differences(np.where(changed, values - np.where(changed, output[: len(states)], 0), 0), turns)
        date.results.store(output, values, changed)
        rasters["OUTPUT"] = output
        if "UNCERTAINTY" in rasters:
            errors = rasters["UNCERTAINTY"]
            rasters["UNCERTAINTY"] = np.where(changed, np.hypot(np.nan_to_num(errors), change), errors).astype(
                np.float32
            )
        moved = change[changed & (states == VALID)]
        tallies: dict[str, Any] = {
            "smoothed_cells": len(moved),
            "smoothed_by": float(np.square(moved, dtype=float).sum()),
        }
        return replace(product, rasters=rasters, tallies=product.tallies + Counter(tallies))


def _shelved(product: TileProduct, shelf: Shelf) -> tuple[TileProduct, list[str]]:
    """What is left of it, and the names of its rasters."""
    for name, values in {**product.rasters, **{name: getattr(product, name) for name in _CELLS}}.items():
        shelf.put(f"{_key(name)}{product.turn}", values)
    bare = TileProduct(product.window, {}, product.valid, product.counts, product.pixels)
    return replace(bare, turn=product.turn, tallies=product.tallies), list(product.rasters)


def _unshelved(product: TileProduct, layers: Sequence[str], shelf: Shelf) -> TileProduct:
    rasters = {name: shelf.get(f"{_key(name)}{product.turn}") for name in layers}
    cells: dict[str, Any] = {name: shelf.get(f"{_key(name)}{product.turn}") for name in _CELLS}
    return replace(product, rasters=rasters, **cells)


def _key(name: str) -> str:
    """Some file systems do not tell FILLED from filled."""
    return f"layer_{name}" if name.isupper() else name
