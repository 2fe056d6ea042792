"""Where the images go that are no input's: those of an index, and composites."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from datetime import datetime
from pathlib import Path

from ...core.run.series_date import Turn
from ...core.run.tile_results import TileProduct
from ...core.series.dates import label_of
from ...core.series.periods import Period
from ..read.series.inputs import SeriesInputs
from .series_outputs import DatedLayer, SeriesOutputs
from .series_sinks import Write


class PictureSink:
    """Each has the profile of the `series`, and is named after it. `layers` says where to look at them."""

    def __init__(self, outputs: SeriesOutputs, series: SeriesInputs) -> None:
        self._outputs, self._series, self.layers = outputs, series, list[DatedLayer]()

    def plan_dates(self, regular: Sequence[datetime]) -> PictureSink:
        """The observed dates, and the `regular` days."""
        outputs, series = self._outputs, self._series
        one_a_day = len({time.date() for time in series.times}) == len(series.times)
        for date, time in enumerate(series.times):
            day = time.date() if one_a_day else label_of(time).replace(" ", "T").replace(":", "")
            self.layers.append(outputs.plan_picture(series, date, Path(f"{series.name}_{day}.tif"), time))
            outputs.plan_clouds(series, date, Path(Path(self.layers[-1].source).name))
        for time in regular:
            outputs.plan_regular(series, time)
        return self

    def plan_periods(self, periods: Sequence[Period]) -> PictureSink:
        """The turn of each is a regular day: its middle."""
        for period in periods:
            name = Path("_".join(filter(None, ("composite", self._series.name, f"{period.label}.tif"))))
            layer = self._outputs.plan_picture(self._series, period.middle, name, period.middle)
            self.layers.append(DatedLayer(period.start, layer.source, None, period))
        return self

    def takes(self, turn: Turn) -> bool:
        return True

    def footprints(self, turn: Turn) -> None:
        """Each is written whole."""

    @contextmanager
    def writing(self, turn: Turn, tile_size: int) -> Iterator[Write]:
        with ExitStack() as stack:
            keys = (key for key in (turn.date, turn.regular) if key is not None)
            writers = [stack.enter_context(self._outputs.writing(self._series, None, key, tile_size)) for key in keys]

            def write(product: TileProduct) -> None:
                for writer in writers:
                    writer.write(product)

            yield write
