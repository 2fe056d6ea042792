"""The curves of points and polygons through the images of a series: a table, and charts for the report."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np

from ...core.check.self_check import NORMAL_90
from ...core.messages import tr
from ...core.numerics.blocks import ratio
from ...core.run.tile_results import FALLBACK, VALID, TileProduct
from ...core.series.dates import days_of, label_of
from ...core.window import Array
from ..read.places import PlacePixels
from ..write.earlier_series import refuse_foreign
from ..write.staging import Staging
from . import markup
from .charts import Series, chart
from .markup import Html
from .table_file import TableFile

CURVE_LAYERS = ("UNCERTAINTY", "FILLED")
_COLUMNS = {
    "feature": int,
    "name": str,
    "date": str,
    "regular": int,
    "band": str,
    "value": float,
    "uncertainty": float,
    "clear_share": float,
    "pixels": int,
}
_MOST_DRAWN = 6


class PlaceCurves:
    """Reserves the table at `path`. `start`, `observe` every product with the `CURVE_LAYERS`, and then `finish`."""

    def __init__(
        self, places: PlacePixels, bands: Sequence[str], staging: Staging, path: Path, overwrite: bool
    ) -> None:
        if path.is_file() and not (overwrite or _is_ours(path)):
            raise refuse_foreign(path)
        self._places, self._table = places, TableFile(staging, path)
        self._bands = [name or f"{number}" for number, name in enumerate(bands, 1)]

    def start(self, images: Sequence[tuple[datetime, datetime | None, Any]]) -> None:
        """By turn: the time, the regular day that it stands for, and the bands' scales."""
        self._images = images
        self._sums = np.zeros((4, len(self._places.names), len(images), len(self._bands)))

    def observe(self, product: TileProduct) -> None:
        scale, offset = np.array(self._images[product.turn][2], float).T[..., None]
        for place, window, inside in self._places.within(product.window):
            values, errors, states = (
                product.rasters[name][: len(scale)][window.within(product.window)][:, inside]
                for name in ("OUTPUT", *CURVE_LAYERS)
            )
            known = states <= FALLBACK
            cells = known, np.where(known, values * scale + offset, 0), np.nan_to_num(errors) * np.abs(scale)
            self._sums[:, place, product.turn] += [each.sum(1) for each in (*cells, states == VALID)]

    def finish(self, shown: int) -> list[Html]:
        """Writes the table. Returns the charts of one band."""
        order = sorted(range(len(self._images)), key=lambda turn: self._images[turn][0])
        means = ratio(self._sums[1:], self._sums[:1].repeat(3, 0))
        self._table.write("curves", _COLUMNS, self._rows(order, means))
        return self._charts(order, means[..., shown], self._bands[shown])

    def _rows(self, order: Sequence[int], means: Array) -> Iterator[dict[str, Any]]:
        for place, feature in enumerate(zip(self._places.ids, self._places.names)):
            for turn in order:
                time, regular, _ = self._images[turn]
                for band, name in enumerate(self._bands):
                    figures = (None if np.isnan(each) else float(f"{each:.6g}") for each in means[:, place, turn, band])
                    when, pixels = (label_of(time), int(regular is not None)), int(self._sums[0, place, turn, band])
                    yield dict(zip(_COLUMNS, (*feature, *when, name, *figures, pixels)))

    def _charts(self, order: Sequence[int], means: Array, band: str) -> list[Html]:
        days = days_of([self._images[turn][0] for turn in order])
        charts = []
        for place in np.flatnonzero(np.isfinite(means[0]).any(1))[:_MOST_DRAWN]:
            value, error, clear = means[:, place, list(order)]
            lines = [
                Series(tr("Filled"), days, np.where(clear < 0.5, value, np.nan), "points"),
                Series(tr("Valid"), days, np.where(clear < 0.5, np.nan, value), "points"),
                Series("", days, value),
                *(Series("", days, value + side * NORMAL_90 * error, "guide") for side in (-1, 1)),
            ]
            charts.append(
                (self._places.names[place] or f"{self._places.ids[place]}", chart(lines, "", band, dated=True))
            )
        note = tr(
            "The mean of each place's pixels, in physical units. The grey lines lie 1.645 standard errors from it. The "
            "table has every place and band."
        )
        return [markup.heading(tr("Curves")), markup.gallery(charts, 2), markup.paragraph(note, "note")]


def _is_ours(path: Path) -> bool:
    with path.open("rb") as file:
        return file.readline(200).strip() == ",".join(_COLUMNS).encode()
