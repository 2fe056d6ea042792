"""Destriping: each working detector's histogram is matched to a reference detector's."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..cancellation import checkpoint
from ..messages import RasterMendError, require_range, tr
from ..numerics.smooth import SMOOTH_HALO, smooth_fill
from ..options.published import require_published
from ..parallel import parallel_map
from ..scenes.bands import require_bands
from ..scenes.restore import restore_array
from ..scenes.scene import ArrayScene, Scene
from ..scenes.tile import Model, Prediction, Tile
from ..window import Array, Window

DIRECTIONS = ("rows", "columns")
_SAMPLE_WINDOW, _SAMPLE_CELLS = 256, 3_000_000
_FEWEST_CELLS = 30  # A detector with fewer valid cells has no histogram to match.
_MOST_KNOTS = 1024
_NEARLY_ALL = 0.75  # The reference has this share of the fullest detector's cells, so that it saw the same ground.


def destripe(image: Array, mask: Array, band: int, **options: Any) -> Array:
    """Remove detector-to-detector striping from one band. Valid cells change; gaps are interpolated smoothly.

    Every detector must have seen the same mix of ground, which holds only over many scans.

    Parameters
    ----------
    image : (bands, rows, columns) array
    mask : (bands, rows, columns) bool array
        True where data is missing.
    band : int
        The band to restore, counted from 0.
    **options
        See `fit_destripe`.

    Returns
    -------
    (bands, rows, columns) float array

    References
    ----------
    Rakwatin, Takeuchi and Yasuoka (2009), Restoration of Aqua MODIS band 6 using histogram matching
    and local least squares fitting, IEEE Trans. Geosci. Remote Sens. 47, 613-627.
    """
    scene = ArrayScene(image, mask)
    return restore_array(scene, fit_destripe(scene, band=band, **options))


def fit_destripe(
    scene: Scene,
    *,
    band: int | None = None,
    period: int = 20,
    direction: str = "rows",
    reference_detector: int | None = None,
    seed: int = 0,
) -> Model:
    """The model of `destripe`.

    Parameters
    ----------
    band : int, optional
        By default every band that has data, each on its own.
    period : int
        The number of detectors. Line i belongs to detector i modulo `period`.
    direction : {"rows", "columns"}
        What one detector records.
    reference_detector : int, optional
        Counted from 0. By default the one whose histogram is the most typical.
    """
    require_published("destripe", period=period)
    bands = [band] if band is not None else np.flatnonzero(scene.census.valid.any((1, 2))).tolist() or [0]
    matchings = [Matching.of(scene, each, period, direction, reference_detector, seed) for each in bands]
    if all(matching.reference is None for matching in matchings):
        raise RasterMendError(
            tr(
                "No detector has {count} valid cells in band {band}. Check the mask, the period and the direction.",
                count=_FEWEST_CELLS,
                band=bands[0] + 1,
            )
        )

    def predict(tile: Tile) -> Prediction:
        values = np.array([matching.applied(tile.image[each], tile.window) for each, matching in zip(bands, matchings)])
        gaps = tile.wanted[bands]
        if gaps.any():
            # The runner's own fallback would interpolate the striped values.
            values = smooth_fill(values, tile.window, lambda *cells: scene.background.at(*cells)[bands])
        return Prediction(values, gaps)

    model = Model(predict, SMOOTH_HALO, bands, rewrites=True, details=matchings[0].details)
    if band is None:
        model.warnings.append(
            tr(
                "Every band was matched, striped or not, taking {period} detectors. Set BAND, PERIOD and DIRECTION, "
                "or use removestripes, which finds them.",
                period=period,
            )
        )
    return model


@dataclass
class Matching:
    """For each detector with enough valid cells, values and the amount that is added to each."""

    period: int
    by_columns: bool
    reference: int | None
    corrections: dict[int, tuple[Array, Array]]

    @classmethod
    def of(cls, scene: Scene, band: int, period: int, direction: str, reference: int | None, seed: int) -> Matching:
        require_bands(scene.layout, [band])
        require_published("destripe", direction=direction)
        by_columns = direction == "columns"
        seen = _values_by_detector(scene, band, period, by_columns, seed)
        valid = ~np.isnan(seen)
        working = np.flatnonzero(valid.sum(1) >= _FEWEST_CELLS).tolist()
        if reference is not None:
            require_range("reference_detector", reference + 1, 1, period)
            if reference not in working:
                raise RasterMendError(
                    tr(
                        "Detector {detector} has too few valid cells to be the reference. Choose a working one.",
                        detector=reference + 1,
                    )
                )
        if not working:
            return cls(period, by_columns, None, {})
        if reference is None:
            reference = working[_most_typical(seen[working])]
        corrections = {}
        for detector in working:
            checkpoint()
            # Only where both have data did they see the same ground. Elsewhere a mask would pass for a stripe.
            shared = valid[detector] & valid[reference]
            if detector != reference and np.count_nonzero(shared) >= _FEWEST_CELLS:
                corrections[detector] = _correction(*np.sort(seen[[detector, reference]][:, shared]).astype(np.float64))
        return cls(period, by_columns, reference, corrections)

    def applied(self, values: Array, window: Window) -> Array:
        """The (rows, columns) `values` of a window as the reference detector would have recorded them."""
        result = values.copy()
        for detector, (knots, amounts) in self.corrections.items():
            lines = _lines(result, window, detector, self.period, self.by_columns)
            lines += np.interp(lines, knots, amounts)
        return result

    @property
    def details(self) -> dict[str, Any]:
        if self.reference is None:
            return {}
        return {"reference_detector": self.reference + 1, "matched_detectors": len(self.corrections)}


def _lines(values: Array, window: Window, detector: int, period: int, by_columns: bool) -> Array:
    """A view of what one detector recorded in a window."""
    lines, first = (values.T, window.column) if by_columns else (values, window.row)
    return lines[(detector - first) % period :: period]


def _values_by_detector(scene: Scene, band: int, period: int, by_columns: bool, seed: int) -> Array:
    """(detectors, places): what each detector recorded at the same places of the same scans."""
    extent = scene.layout.extent

    def read(window: Window) -> Array:
        return scene.read(window, helpers=False).image[band].copy()

    if extent.rows * extent.columns <= _SAMPLE_CELLS:
        images = [np.empty(extent.shape)]
        for window, values in zip(scene.tiles(), parallel_map(read, scene.tiles())):
            images[0][window.index] = values
    else:
        images = list(parallel_map(read, _whole_scans(scene, band, period, by_columns, seed)))
    detectors = min(period, extent.columns if by_columns else extent.rows)
    parts = [np.empty((detectors, 0))]
    for image in images:
        lines = image.T if by_columns else image
        lines = np.pad(lines, ((0, -len(lines) % detectors), (0, 0)), constant_values=np.nan)
        parts.append(lines.reshape(-1, detectors, lines.shape[1]).swapaxes(0, 1).reshape(detectors, -1))
    return np.concatenate(parts, 1)


def _whole_scans(scene: Scene, band: int, period: int, by_columns: bool, seed: int) -> list[Window]:
    """Windows from all over a large scene, each beginning with a scan's first line."""
    length = -(-_SAMPLE_WINDOW // period) * period
    width = min(_SAMPLE_WINDOW, scene.layout.tile_size() ** 2 // length + 1)
    windows = [
        Window(at.row, at.column - at.column % period, width, length)
        if by_columns
        else Window(at.row - at.row % period, at.column, length, width)
        for at in scene.sample(_SAMPLE_WINDOW, _SAMPLE_CELLS // (length * width), seed, bands=[band])
    ]
    return [window.clipped(scene.layout.extent) for window in windows]


def _most_typical(seen: Array) -> int:
    """Among the detectors with nearly the most valid cells, the one whose quantiles are nearest to the median ones."""
    shares, valid = np.linspace(0.02, 0.98, 49), ~np.isnan(seen)
    quantiles = np.array([_quantiles(np.sort(values[known]), shares) for values, known in zip(seen, valid)])
    complete = valid.sum(1) >= _NEARLY_ALL * valid.sum(1).max()
    return int(np.where(complete, np.abs(quantiles - np.median(quantiles, 0)).sum(1), np.inf).argmin())


def _quantiles(ordered: Array, shares: Array) -> Array:
    return np.interp(shares * len(ordered) - 0.5, np.arange(len(ordered)), ordered)


def _correction(ordered: Array, reference: Array) -> tuple[Array, Array]:
    """Values of one detector, and how far each lies below the reference's value of the same rank."""
    knots = np.unique(ordered[np.linspace(0, len(ordered) - 1, _MOST_KNOTS).round().astype(int)])
    middle_ranks = (np.searchsorted(ordered, knots, "left") + np.searchsorted(ordered, knots, "right")) / 2
    return knots, _quantiles(reference, middle_ranks / len(ordered)) - knots
