"""Gathers a run's products into arrays: at once, or for Dask, part by part when they are computed."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..core.parallel import working_for
from ..core.run.blas import single_threaded_blas
from ..core.run.execute import Work
from ..core.run.tile_results import TileProduct
from ..core.scenes.stored import Stored
from ..core.window import Array, Window
from .array_store import ArrayStore, Pixels, lending

STILL_MISSING = "STILL_MISSING"


@dataclass(frozen=True)
class Wanted:
    """The bands and the type of each of the `layers`, and for each turn of a run, its place along their first axis."""

    layers: Mapping[str, tuple[int, Any]]
    places: Sequence[int] = (0,)

    @classmethod
    def of(cls, source: Stored, layers: Sequence[str], places: Sequence[int] = (0,)) -> Wanted:
        kinds = {"OUTPUT": source.dtype, "UNCERTAINTY": np.float32, "FILLED": np.uint8, STILL_MISSING: bool}
        kinds["COUNT"] = np.uint16
        return cls({name: (source.bands, kinds[name]) if name in kinds else (1, np.uint8) for name in layers}, places)


class Gathered:
    """`arrays` of (turns x bands, rows, columns) over a `window`."""

    def __init__(self, wanted: Wanted, window: Window) -> None:
        self._wanted, self._window, turns = wanted, window, len(wanted.places)
        self.arrays = {
            name: np.empty((turns * bands, *window.shape), kind) for name, (bands, kind) in wanted.layers.items()
        }

    def write(self, product: TileProduct) -> None:
        if not product.rasters:
            return
        place = self._wanted.places[product.turn]
        for name, (bands, _) in self._wanted.layers.items():
            values = product.absent > product.filled if name == STILL_MISSING else product.rasters[name]
            self.arrays[name][place * bands : (place + 1) * bands][product.window.within(self._window)] = values


def lazily(
    work: Work, wanted: Wanted, stores: Sequence[ArrayStore], needed: Callable[[Window], Sequence[Window]]
) -> dict[str, Any]:
    """Dask arrays like those of `Gathered`. A part is made from the windows of the `stores` that it has `needed`."""
    import dask
    import dask.array as da

    shared = dask.delayed(_Shared(work, wanted), traverse=False)
    sources: dict[str, tuple[Pixels, int, Any]] = {
        each.pixels.key: (each.pixels, each.factor, da.asarray(each.pixels.values)) for each in stores
    }

    def task(part: Window) -> Any:
        places = [
            (key, window.cells(factor).clipped(Window(0, 0, *pixels.shape[1:])))
            for key, (pixels, factor, _) in sources.items()
            for window in needed(part)
        ]
        pieces = [sources[key][2][window.index] for key, window in places]
        # Fused with its slice, a chunk would be made again for each part that needs it.
        return dask.delayed(_make_part)(shared, _WindowPieces(part, places), *(_unfused(each) for each in pieces))

    tasks = {part: task(part) for part in work.parts}
    rows = [list(row) for _, row in itertools.groupby(tasks, lambda part: part.row)]

    def assembled(name: str, bands: int, kind: Any) -> Any:
        shape = len(wanted.places) * bands
        return da.block(
            [[da.from_delayed(tasks[part][name], (shape, *part.shape), kind) for part in row] for row in rows]
        )

    return {name: assembled(name, *layer) for name, layer in wanted.layers.items()}


def _unfused(piece: Any) -> Any:
    return piece.rechunk(-1).to_delayed(optimize_graph=False).item()


class _Shared:
    """No dataclass, which Dask would take apart."""

    def __init__(self, work: Work, wanted: Wanted) -> None:
        self.work, self.wanted = work, wanted


class _WindowPieces:
    """A window to make, and where each piece that goes with it lies."""

    def __init__(self, window: Window, places: Sequence[tuple[str, Window]]) -> None:
        self.window, self.places = window, places


def _make_part(shared: _Shared, part: _WindowPieces, *pieces: Array) -> dict[str, Array]:
    lent: dict[str, list[tuple[Window, Array]]] = {}
    for (key, place), piece in zip(part.places, pieces):
        lent.setdefault(key, []).append((place, piece))
    gathered = Gathered(shared.wanted, part.window)
    with lending(lent), single_threaded_blas(), working_for(None):
        for product in shared.work.products(part.window):
            gathered.write(product)
    return gathered.arrays
