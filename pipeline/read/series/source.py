"""A series of files as the source of a plan. It holds names and no open file, so it can be sent to a cluster."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext

from ....core.series.coarse_days import CoarseSeries
from ....core.series.fill_date import HALO
from ....core.window import Window
from ...rasters.raster import name_of
from ..file_scene import FileScene
from ..preview import Preview
from .inputs import SeriesInputs


class FileSeries:
    """`part` is what EXTENT, which is in `crs`, asks for of the series' grid. `name` is as in `SeriesInputs`."""

    def __init__(self, inputs: SeriesInputs, crs: str = "") -> None:
        self.name, self.times, self.sensors, self.roles = inputs.name, inputs.times, inputs.sensors, inputs.roles
        self._dates, self._empty, self._preview = inputs.dates, inputs.empty, None
        if len(inputs.empty.extent):
            layers, name = len(inputs.times) * len(inputs.roles), name_of(inputs.dates[0].source)
            self._preview = Preview.of(inputs.grid, inputs.empty.extent, name, layers, crs=crs, margin=HALO)
        self.part = self._preview.part if self._preview else None
        self.grid = inputs.grid.cut(self._preview.around) if self._preview else inputs.grid
        self.coarse: CoarseSeries | None = None

    @contextmanager
    def open(self, date: int | None) -> Iterator[FileScene]:
        with ExitStack() as stack:
            yield FileScene(self._empty if date is None else self._dates[date], None, stack, self._preview)

    def holding(self, windows: Sequence[Window]) -> AbstractContextManager[None]:
        return nullcontext()
