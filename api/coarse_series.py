"""The coarse series of a series that is an array. It is small beside that, and is held whole."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np

from ..core.messages import RasterMendError, tr
from ..core.numerics.blocks import padded_to
from ..core.options.option import Values
from ..core.run.workers import Workers
from ..core.window import Array, Window
from .images import Image, is_path, plain_image
from .on_grids import grid_of
from .placing import coarse_on_cells
from .series_source import ArraySeries, merged


@dataclass
class HeldCoarse:
    """A `CoarseSeries` whose `images` start at the first cell."""

    name: str
    times: list[datetime]
    roles: list[str]
    factor: int
    shift: tuple[int, int]
    images: Sequence[Array]

    def read(self, date: int, cells: Sequence[Window]) -> list[Array]:
        image = self.images[date]
        parts = [each.clipped(Window(0, 0, *image.shape[1:])) for each in cells]
        return [padded_to(image[part.index], part, each, np.nan) for part, each in zip(parts, cells)]


def coarse_series_of(values: Values, image: Image, workers: Workers) -> HeldCoarse | None:
    """From files, or from one array of all the dates, on the grid of the fine `image`."""
    given = values.get("COARSE_SERIES") or ()
    if not len(given):
        return None
    if all(map(is_path, given)):
        return _from_files(values, image, workers)
    times, roles, dates = coarse_dates(given, values)
    placed = [coarse_on_cells(each, image, values.get("COARSE_FACTOR") or 0, None) for each in dates]
    return HeldCoarse("coarse_series", times, roles, placed[0][1], (0, 0), [own.values for own, _ in placed])


def coarse_dates(given: Sequence[Any], values: Values) -> tuple[list[datetime], list[str], list[Image]]:
    """The ascending times of an array, its bands' roles, and each date in physical values with NaN."""
    if len(given) > 1:
        raise RasterMendError(tr("Give coarse_series as files, or as one array that holds all its dates."))
    image = merged(given[0], "coarse_series")
    try:
        series = ArraySeries(given[0], image, {"DATES": values.get("COARSE_DATES")})
    except RasterMendError as error:
        raise RasterMendError(f"coarse_series: {error} " + tr("Its dates are given as coarse_dates.")) from error

    def physical(date: int) -> Image:
        with series.open(date) as scene:
            scale, offset = np.array(scene.layout.scales, np.float32).T[..., None, None]
            own = plain_image((scene.read(scene.layout.extent).image * scale + offset).astype(np.float32))
            description = replace(scene.description, scales=own.description.scales)
        return replace(own, description=description, places=image.places)

    return series.times, series.roles, [physical(date) for date in range(len(series.times))]


def _from_files(values: Values, image: Image, workers: Workers) -> HeldCoarse | None:
    grid = grid_of(image.description)
    from ..pipeline.read.series.coarse import read_coarse_series

    values = {**values, "COARSE_SERIES": [os.fspath(each) for each in values["COARSE_SERIES"]]}
    with tempfile.TemporaryDirectory(prefix="rastermend-") as scratch:
        (files,) = read_coarse_series(values, [("", grid)], Path(scratch), workers)
        if files is None:
            return None
        cells = Window(0, 0, grid.rows + files.shift[0], grid.columns + files.shift[1]).cells(files.factor)
        images = [files.read(date, [cells])[0] for date in range(len(files.times))]
    return HeldCoarse(files.name, files.times, files.roles, files.factor, files.shift, images)
