"""A coarse series of files, read on cells of a whole number of the fine series' pixels."""

from __future__ import annotations

import os
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any, cast

import numpy as np

from ....core.messages import RasterMendError, tr
from ....core.options.option import Values
from ....core.run.workers import Workers
from ....core.window import Array, Window
from ...rasters.grid import Grid
from ...rasters.raster import Raster, name_of
from ..aligning import Aligned, align_coarse
from ..file_scene import FileScene
from ..inputs import Inputs
from .inputs import SeriesInputs, read_series


class CoarseFiles:
    """As seen from the fine `grid`. It holds no open file. `files` are all that it reads."""

    def __init__(self, series: SeriesInputs, name: str, grid: Grid, factor: int) -> None:
        self.name, self.times, self.roles, self.files = name, series.times, series.roles, series.files
        self._dates, self._grid, self._given_factor = series.dates, grid, factor
        with ExitStack() as stack:
            _, self.factor, self.shift = self._open(series.dates[0], stack)[0]

    def read(self, date: int, cells: Sequence[Window]) -> list[Array]:
        with ExitStack() as stack:
            (image, _, _), scales = self._open(self._dates[date], stack)
            scale, offset = np.array(scales).T[..., None, None]
            return [(image.read(each) * scale + offset).astype(np.float32) for each in cells]

    def _open(self, inputs: Inputs, stack: ExitStack) -> tuple[tuple[Aligned, int, tuple[int, int]], Any]:
        scene = FileScene(inputs, None, stack)
        return align_coarse(cast(Raster, _Masked(scene)), self._grid, self._given_factor), scene.layout.scales


class _Masked:
    """A scene's raster, less what its masks select."""

    def __init__(self, scene: FileScene) -> None:
        self._scene = scene

    def __getattr__(self, name: str) -> Any:
        return getattr(self._scene.raster, name)

    def read(self, window: Window, step: int = 1) -> Array:
        return self._scene.read(window, helpers=False).image[:, ::step, ::step]


def read_coarse_series(
    values: Values, grids: Sequence[tuple[str, Grid]], scratch: Path, workers: Workers
) -> list[CoarseFiles | None]:
    """For each named grid of a fine series: of the coarse series that lie on it, that of its name or the largest."""
    given = values.get("COARSE_SERIES")
    if not given:
        return [None] * len(grids)
    name = ", ".join([_name(each) for each in given[:2]] + ["…"] * (len(given) > 2))
    workers.monitor.info(tr("The coarse series:"))
    own = {"INPUTS": given, "DATES": values.get("COARSE_DATES"), "OUTPUT_FOLDER": values.get("OUTPUT_FOLDER")}
    try:
        found = read_series(own, scratch, workers)
    except RasterMendError as error:
        raise RasterMendError(f"COARSE_SERIES: {str(error).replace('DATES', 'COARSE_DATES')}") from error

    def chosen(fine: str, grid: Grid) -> CoarseFiles | None:
        problems = []
        for series in sorted(found, key=lambda each: each.name != fine):
            try:
                return CoarseFiles(series, name, grid, values.get("COARSE_FACTOR") or 0)
            except RasterMendError as error:
                problems.append(str(error))
        workers.warn(tr("The coarse series {name} was left out. {problem}", name=name, problem=problems[0]))
        return None

    return [chosen(*each) for each in grids]


def _name(source: Any) -> str:
    return (
        Path(source).name
        if isinstance(source, os.PathLike)
        else name_of(source.rstrip("/\\") if isinstance(source, str) else source)
    )
