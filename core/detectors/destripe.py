"""Destriping: each working detector's histogram is matched to a reference detector's."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..cancellation import checkpoint
from ..messages import RasterMendError, require_choice, require_range, tr
from ..restore import restore_array
from ..scene import ArrayScene, Scene
from ..tile import Model, Prediction, Tile
from ..window import Array, Window
from .predictors import require_bands

DIRECTIONS = ("rows", "columns")
_SAMPLE_WINDOW, _SAMPLE_CELLS = 256, 3_000_000
_FEWEST_CELLS = 30
_MOST_KNOTS = 1024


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
    band: int,
    period: int = 20,
    direction: str = "rows",
    reference_detector: int | None = None,
    seed: int = 0,
) -> Model:
    """The model of `destripe`.

    Parameters
    ----------
    period : int
        The number of detectors. Line i belongs to detector i modulo `period`.
    direction : {"rows", "columns"}
        What one detector records.
    reference_detector : int, optional
        Counted from 0. By default the one whose histogram is the most typical.
    """
    require_range("period", period, 2, 4096)
    matching = Matching.of(scene, band, period, direction, reference_detector, seed)
    if matching.reference is None:
        raise RasterMendError(
            tr(
                "No detector has {count} valid cells in band {band}. Check the mask, the period and the direction.",
                count=_FEWEST_CELLS,
                band=band + 1,
            )
        )

    def predict(tile: Tile) -> Prediction:
        return Prediction(matching.applied(tile.image[band], tile.window)[None])

    return Model(predict, bands=[band], rewrites=True, details=matching.details)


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
        require_choice("direction", direction, DIRECTIONS)
        by_columns = direction == "columns"
        seen = _values_by_detector(scene, band, period, by_columns, seed)
        if reference is not None:
            require_range("reference_detector", reference + 1, 1, period)
            if reference not in seen:
                raise RasterMendError(
                    tr(
                        "Detector {detector} has too few valid cells to be the reference. Choose a working one.",
                        detector=reference + 1,
                    )
                )
        if not seen:
            return cls(period, by_columns, None, {})
        if reference is None:
            quantiles = np.array([_quantiles(values, np.linspace(0.02, 0.98, 49)) for values in seen.values()])
            reference = list(seen)[int(np.abs(quantiles - np.median(quantiles, 0)).sum(1).argmin())]
        others = (detector for detector in seen if detector != reference)
        return cls(period, by_columns, reference, {each: _correction(seen[each], seen[reference]) for each in others})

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


def _values_by_detector(scene: Scene, band: int, period: int, by_columns: bool, seed: int) -> dict[int, Array]:
    """The sorted valid values of each detector that has enough."""
    extent = scene.layout.extent
    if extent.rows * extent.columns <= _SAMPLE_CELLS:
        windows = scene.tiles()
    else:
        # Windows of whole scans show every detector the same ground.
        length = -(-_SAMPLE_WINDOW // period) * period
        width = min(_SAMPLE_WINDOW, scene.layout.tile_size() ** 2 // length + 1)
        shape = (width, length) if by_columns else (length, width)
        windows = [
            Window(min(at.row, extent.rows - shape[0]), min(at.column, extent.columns - shape[1]), *shape).clipped(
                extent
            )
            for at in scene.sample(_SAMPLE_WINDOW, _SAMPLE_CELLS // (length * width), seed, bands=[band])
        ]
    images = list(scene.map(lambda window: scene.read(window, helpers=False).image[band].copy(), windows))
    seen = {}
    for detector in range(period if windows else 0):
        checkpoint()
        values = np.concatenate([_lines(*part, detector, period, by_columns).ravel() for part in zip(images, windows)])
        values = values[~np.isnan(values)]
        if len(values) >= _FEWEST_CELLS:
            seen[detector] = np.sort(values).astype(np.float64)
    return seen


def _quantiles(ordered: Array, shares: Array) -> Array:
    return np.interp(shares * len(ordered) - 0.5, np.arange(len(ordered)), ordered)


def _correction(ordered: Array, reference: Array) -> tuple[Array, Array]:
    """Values of one detector, and how far each lies below the reference's value of the same rank."""
    knots = np.unique(ordered[np.linspace(0, len(ordered) - 1, _MOST_KNOTS).round().astype(int)])
    middle_ranks = (np.searchsorted(ordered, knots, "left") + np.searchsorted(ordered, knots, "right")) / 2
    return knots, _quantiles(reference, middle_ranks / len(ordered)) - knots
