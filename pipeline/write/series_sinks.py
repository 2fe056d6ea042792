"""Where the images of a series go: files like the input's, or one Zarr store."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Any

from ...core.run.series_date import Turn
from ...core.run.tile_results import TileProduct
from ...core.window import Window
from ..rasters.raster import Raster
from ..read.series.inputs import SeriesInputs
from .date_writer import converted
from .output_layers import record_of
from .series_layers import layer_profiles
from .series_outputs import SeriesOutputs
from .staging import Staging
from .zarr_series import ZarrSeries

Write = Callable[[TileProduct], None]


class FolderSink:
    """Every observed date goes back to its own files, and each of the `regular` days gets one."""

    def __init__(
        self, outputs: SeriesOutputs, series: SeriesInputs, regular: Sequence[datetime], part: Window | None
    ) -> None:
        self._outputs, self._series, self._part = outputs, series, part or series.grid.extent
        for time in regular:
            outputs.plan_regular(series, time)

    def takes(self, turn: Turn) -> bool:
        return True

    def footprints(self, turn: Turn) -> list[Window] | None:
        """Where its files lie, in the part that is written; None if that is everywhere."""
        own = None if turn.date is None or turn.regular else self._series.footprints[turn.date]
        if own is None or any(self._part.clipped(each) == self._part for each in own):
            return None
        return [each.relative_to(self._part) for each in own]

    @contextmanager
    def writing(self, turn: Turn, tile_size: int) -> Iterator[Write]:
        with self._outputs.writing(self._series, turn.date, turn.regular, tile_size) as writer:
            yield writer.write


class ZarrSink:
    """A store has one time axis, so it holds the `regular` days if there are any, and else the observed dates."""

    def __init__(
        self,
        staging: Staging,
        path: Path,
        series: SeriesInputs,
        regular: Sequence[datetime],
        *,
        part: Window | None,
        layers: Sequence[str],
        parameters: Mapping[str, Any],
        overwrite: bool,
        method: str = "fillseries",
    ) -> None:
        self._series, self._regular = series, list(regular)
        profile = replace(series.profile, grid=series.grid if part is None else series.grid.cut(part), domains={})
        profile.metadata.update(record_of(method, parameters))
        profiles = {"OUTPUT": profile, **layer_profiles(profile, layers)}
        self._store = ZarrSeries(staging, path, profiles, regular or series.times, overwrite=overwrite)

    def takes(self, turn: Turn) -> bool:
        return turn.regular is not None or not self._regular

    def footprints(self, turn: Turn) -> None:
        return None

    @contextmanager
    def writing(self, turn: Turn, tile_size: int) -> Iterator[Write]:
        series = self._series
        place = self._regular.index(turn.regular) if turn.regular else turn.date or 0
        inputs = series.empty if turn.date is None else series.dates[turn.date]
        with Raster(inputs.source, inputs.nodata, splits_complex=True, any_size=True) as raster:
            own = raster if turn.date is not None and series.has_own_units(turn.date) else None

            def write(product: TileProduct) -> None:
                given = product.rasters.items()
                rasters = {name: converted(name, values, own, series.profile, product.window) for name, values in given}
                self._store.write(place, product.window, rasters)

            yield write
