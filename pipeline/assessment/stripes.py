"""Measures what is left of real stripes, from a band before and after its restoration."""

from __future__ import annotations

import heapq
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...core.messages import RasterMendError, require_choice, require_range, tr
from ...core.metrics import stripes as metrics
from ...core.numerics.blocks import ratio
from ...core.run.workers import Monitor, Resources, Workers
from ...core.scenes.scene import Layout
from ...core.window import Array, Window
from ..rasters.file_workers import FileWorkers
from ..rasters.raster import Raster, SourceLike
from ..read.masks import PolygonMask, Polygons
from ..reports.figures import ReportFiles, stamped
from ..reports.pictures import Canvas
from ..reports.stripes import stripes_page, stripes_summary
from ..write.staging import PathLike, Staging
from .pair import counterpart, refuse_class_codes

_STRIP_CELLS, _STRIP_COLUMNS = 5_000_000, 256
_CROP_SIDE = 64
_STRIPED = 1.5
_MOST_AREAS = 1000


@dataclass(frozen=True)
class StripeSettings:
    """The striped `band`, counted from 0, and where to measure its ICV: in `areas`, or else in found windows.

    With no `band`, it is the one that the restoration changed most.
    """

    band: int | None = None
    period: int = 20
    direction: str = "rows"
    areas: Polygons | None = None
    window: int = 20
    window_count: int = 3


class _Versions:
    """Reads the damaged and the restored raster."""

    def __init__(self, damaged: Raster, restored: Raster, band: int | None, workers: Workers) -> None:
        self.restored, self._damaged = restored, counterpart(damaged, restored, workers)
        self.layout = Layout(restored.bands, *restored.grid.extent.shape)
        self.band = self._most_changed(workers) if band is None else band
        require_range("BAND", self.band + 1, 1, restored.bands)

    def images(self, window: Window) -> tuple[Array, Array]:
        return self._damaged.read(window), self.restored.read(window)

    def bands(self, window: Window) -> Array:
        """(2, rows, columns): the band before and after."""
        before, after = (image[self.band] for image in self.images(window))
        return np.array([metrics.with_dead_cells(before, after), after])

    def _most_changed(self, workers: Workers) -> int:
        def changes(window: Window) -> Array:
            before, after = self.images(window)
            return ((before != after) & ~np.isnan(after)).sum((1, 2))

        tiles = self.layout.extent.tiles(self.layout.tile_size())
        counts = np.sum(list(workers.map(changes, tiles)), 0)
        if not counts.any():
            raise RasterMendError(
                tr("INPUT and DAMAGED are the same. Give the restored raster as INPUT, or choose a BAND.")
            )
        return int(counts.argmax())


def assess_stripes(
    restored: SourceLike,
    damaged: SourceLike,
    stripes: StripeSettings,
    report: PathLike | None = None,
    *,
    nodata: float | None = None,
    resources: Resources | None = None,
    monitor: Monitor | None = None,
) -> dict[str, Any]:
    """Return the figures of the report's JSON. `nodata` is a further missing value in both rasters."""
    require_choice("DIRECTION", stripes.direction, ("rows", "columns"))
    require_range("WINDOW", stripes.window, 3, 256)
    require_range("WINDOW_COUNT", stripes.window_count, 1, _MOST_AREAS)
    with FileWorkers(monitor, resources) as workers, ExitStack() as stack:
        after, before = (stack.enter_context(Raster(source, nodata)) for source in (restored, damaged))
        refuse_class_codes(after)
        extent = after.grid.extent
        length = metrics.column_length(extent.shape[stripes.direction == "columns"], stripes.period)
        polygons = None if stripes.areas is None else PolygonMask(stripes.areas, after.grid)
        files = (
            None if report is None else ReportFiles(stack.enter_context(Staging(after.files + before.files)), report)
        )
        workers.plan(_STRIP_CELLS * 4 * 6)
        workers.stage(0.2)
        versions = _Versions(before, after, stripes.band, workers)

        workers.stage(0.6, tr("Taking the power spectrum."))
        overview = Canvas(extent, 2)
        powers = _spectra(versions, length, stripes.direction, overview, workers)
        bins = metrics.stripe_bins(length, stripes.period)
        prominence = [metrics.stripe_prominence(power, bins) for power in powers]
        if prominence[0] < _STRIPED:
            workers.warn(tr("The damaged band shows no stripes of this period. Check BAND, PERIOD and DIRECTION."))

        workers.stage(0.9, tr("Measuring homogeneous areas."))
        if polygons is None:
            places = _homogeneous_windows(versions, stripes, workers)
        else:
            require_range(tr("The number of polygons"), len(polygons.bounds), 1, _MOST_AREAS)
            places = [bounds.clipped(extent) for bounds in polygons.bounds]
        workers.stage(0.98)
        areas = [
            area
            for area in workers.map(
                lambda number: _area(versions, number, places[number], polygons), range(len(places))
            )
            if area
        ]
        if not areas:
            workers.warn(
                tr(
                    "No homogeneous area holds valid cells, so there is no ICV. Draw AREAS on valid pixels, or lower "
                    "WINDOW."
                )
            )
        figures: dict[str, Any] = {
            "warnings": workers.warnings,
            "input": after.name,
            "damaged": before.name,
            "band": versions.band + 1,
            "period": stripes.period,
            "direction": stripes.direction,
            "noise_reduction": ratio(*powers[:, bins].sum(1)),
            "prominence_before": prominence[0],
            "prominence_after": prominence[1],
            "stripes_remain": bool(prominence[1] >= _STRIPED),
            **{name: _mean([area[name] for area in areas]) for name in ("icv_before", "icv_after")},
            "areas_found": polygons is None,
            "areas": areas,
            "spectrum": {
                "frequency": np.fft.rfftfreq(length, 1.0)[1:],
                "before": powers[0, 1:],
                "after": powers[1, 1:],
            },
        }
        figures = stamped("stripes", {"summary": None, **figures})
        figures["summary"] = stripes_summary(figures)
        workers.stage(1, figures["summary"])
        if files is not None:
            crop = _crop_around(areas[0] if areas else {"row": 1, "column": 1}, extent)
            files.write(figures, workers.call(lambda: stripes_page(figures, overview, crop, versions.bands(crop))))
        workers.poll()
    return figures


def _spectra(versions: _Versions, length: int, direction: str, overview: Canvas, workers: Workers) -> Array:
    """(2, frequencies): the mean power before and after, over pieces of `length` that cover the raster."""
    along_rows, layout = direction == "rows", versions.layout
    across, along = layout.extent.shape[:: 1 if along_rows else -1]
    width = int(np.clip(_STRIP_CELLS // (length * layout.bands), 1, _STRIP_COLUMNS))
    # The last piece overlaps the one before. If it would add less than a tenth, it is only drawn.
    pieces = [(start, length) for start in range(0, across - length + 1, length)]
    if across % length:
        pieces.append(
            (across - length, length) if across % length > length / 10 else (across - across % length, across % length)
        )

    def measure(strip: tuple[int, int, int, int]) -> Array:
        first, start, count, size = strip
        window = Window(first, start, count, size) if along_rows else Window(start, first, size, count)
        bands = versions.bands(window)
        overview.paste(window, list(bands))
        if count < length:
            return np.zeros((2, length // 2 + 2))
        return np.array([np.append(*metrics.column_power_sums(band if along_rows else band.T)) for band in bands])

    strips = [
        (first, start, count, min(width, along - start)) for first, count in pieces for start in range(0, along, width)
    ]
    totals = sum(workers.map(measure, strips), np.zeros((2, 1)))
    if not totals[1, -1]:
        raise RasterMendError(
            tr("Band {band} of INPUT has no valid cell. Choose another BAND.", band=versions.band + 1)
        )
    return totals[:, :-1] / totals[:, -1:]


def _homogeneous_windows(versions: _Versions, stripes: StripeSettings, workers: Workers) -> list[Window]:
    """They are ranked on the damaged raster, so no restoration is measured where it happens to be smoothest."""
    size, band = stripes.window, versions.band

    def candidates(window: Window) -> list[tuple[float, int, int]]:
        before, after = versions.images(window)
        turned = stripes.direction == "columns"
        scores = (
            metrics.roughness(before.swapaxes(1, 2), band, size).T if turned else metrics.roughness(before, band, size)
        )
        rows, columns = scores.shape
        holes = np.isnan(after[band, : rows * size, : columns * size]).reshape(rows, size, columns, size).any((1, 3))
        usable = np.argwhere(~np.isnan(scores) & ~holes).tolist()
        found = [
            (scores[row, column], window.row + row * size, window.column + column * size) for row, column in usable
        ]
        return heapq.nsmallest(stripes.window_count, found)

    def everywhere() -> Iterator[tuple[float, int, int]]:
        layout = versions.layout
        for found in workers.map(candidates, layout.extent.tiles(max(1, layout.tile_size() // size) * size)):
            yield from found

    return [Window(row, column, size, size) for _, row, column in heapq.nsmallest(stripes.window_count, everywhere())]


def _area(versions: _Versions, number: int, place: Window, polygons: PolygonMask | None) -> dict[str, Any]:
    """The statistics of one window or polygon; empty if it has fewer than two valid cells."""
    sums, origin = np.zeros((2, 3)), None
    for window in place.tiles(versions.layout.tile_size()) if min(place.shape) else ():
        bands = versions.bands(window)
        inside = ~np.isnan(bands[1]) & (True if polygons is None else polygons.read(window, number)[0])
        if inside.any():
            origin = float(bands[1][inside][0]) if origin is None else origin
            sums += [metrics.area_sums(band[inside], origin) for band in bands]
    if origin is None or sums[1, 0] < 2:
        return {}
    area: dict[str, Any] = {"area": number + 1, "row": place.row + 1, "column": place.column + 1}
    area.update(rows=place.rows, columns=place.columns, cells=int(sums[1, 0]))
    for version, each in zip(("before", "after"), sums):
        names = (f"mean_{version}", f"deviation_{version}", f"icv_{version}")
        area.update(zip(names, metrics.area_statistics(each, origin)))
    return area


def _mean(values: list[float]) -> float:
    known = [value for value in values if np.isfinite(value)]
    return float(np.mean(known)) if known else np.nan


def _crop_around(area: dict[str, Any], extent: Window) -> Window:
    row, column = (
        max(0, min(area[name] - _CROP_SIDE // 3, side - _CROP_SIDE))
        for name, side in zip(("row", "column"), extent.shape)
    )
    return Window(row, column, _CROP_SIDE, _CROP_SIDE).clipped(extent)


Stripes = StripeSettings  # Its name in release 1.0.
