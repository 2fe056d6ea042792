"""The recommended way to remove stripes, which finds their bands, angle and kind by itself."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..messages import listed_runs, require_range, tr
from ..scenes.bands import require_bands
from ..scenes.restore import restore_array
from ..scenes.scene import ArrayScene, Scene
from ..scenes.tile import Model, Prediction, Tile
from ..window import Array
from .finding import Found, find_stripes
from .transects import Scale

MOST_STRENGTH = 10


def remove_stripes(image: Array, mask: Array | None = None, **options: Any) -> Array:
    """Remove stripes of any direction. Bands that have none, and missing cells, come out as they are.

    Parameters
    ----------
    image : (bands, rows, columns) array
    mask : (rows, columns) or (bands, rows, columns) bool array, optional
        True where data is missing.
    **options
        See `fit_remove_stripes`.

    Returns
    -------
    (bands, rows, columns) float array
    """
    scene = ArrayScene(image, mask)
    return restore_array(scene, fit_remove_stripes(scene, **options))


def fit_remove_stripes(
    scene: Scene, *, bands: Sequence[int] | None = None, angle: float | None = None, strength: float = 1, seed: int = 0
) -> Model:
    """The model of `remove_stripes`.

    Parameters
    ----------
    bands : sequence of int, optional
        Those that may be changed, counted from 0. All inform them.
    angle : float, optional
        Of the stripes, in degrees clockwise from the columns: 90 is the rows. By default it is found.
    strength : float
        Below 1, this share of the stripes is removed. Above 1, they are taken to be so much stronger than measured.
    """
    require_bands(scene.layout, bands or ())
    require_range("strength", strength, 0, MOST_STRENGTH)
    if angle is not None:
        require_range("angle", angle, -180, 180)
    scale = Scale.of(scene)
    allowed = np.isin(scale.bands, bands if bands else scale.bands)
    found = find_stripes(scene, scale, allowed, angle, strength, seed) if allowed.any() else []
    share = min(strength, 1)
    count = scene.layout.bands
    before, after = np.zeros((2, count))
    for each in found:
        numbers, variance = scale.bands[each.bands], scale.deviation[each.bands] ** 2
        before[numbers] += (each.removed + each.left) * variance
        after[numbers] += ((1 - share) ** 2 * each.removed + each.left) * variance
    striped = np.flatnonzero(before * share)
    chosen = np.flatnonzero(np.isin(scale.bands, striped))
    deviation = scale.deviation[chosen, None, None] * share

    def predict(tile: Tile) -> Prediction:
        if not len(striped):
            return Prediction(tile.image)
        window, standard = tile.window, scale.standard(tile.image, chosen)
        rows, columns = np.arange(window.row, window.bottom), np.arange(window.column, window.right)
        removed = _error(found, standard, chosen, rows, columns)
        removed *= deviation.astype(np.float32)
        if np.isfinite(scale.ceiling[chosen]).any():
            np.copyto(removed, 0, where=np.isnan(removed))
        values = (tile.image if len(striped) == count else tile.image[striped]) - removed
        error = np.broadcast_to(np.sqrt(after[striped, None, None]).astype(np.float32), values.shape)
        return Prediction(values, error=error)

    described = [each.described(scale) for each in found if share]
    return Model(
        predict,
        bands=striped.tolist() or None,
        rewrites=bool(len(striped)),
        smooth_fallback=False,
        details={"stripes": described},
        stripes=np.sqrt([before, after]) * bool(share),
        notes=_notes(described, np.setdiff1d(bands if bands else np.arange(count), striped)),
        warnings=_doubts(described, len(scale.bands), angle),
    )


def kind_names() -> dict[str, str]:
    return {
        "detectors": tr("a repeating set of detectors"),
        "scans": tr("scan banding"),
        "hot lines": tr("single hot lines"),
        "lines": tr("a gain and an offset for each line"),
        "partial": tr("stripes along a part of their lines"),
    }


def _notes(described: list[dict[str, Any]], clean: Array) -> list[str]:
    notes = []
    for each in described:
        for kind in each["kinds"]:
            period = " " + tr("The period is {period:.4g} pixels.", period=kind["period"]) if kind["period"] else ""
            told = {"kind": kind_names()[kind["kind"]], "angle": each["angle"], "bands": listed_runs(kind["bands"])}
            notes.append(tr("Found {kind} at {angle:.2f}° in band(s) {bands}.", **told) + period)
    if len(clean):
        notes.append(tr("No stripes were found in band(s) {bands}, which are unchanged.", bands=listed_runs(clean + 1)))
    return notes


def _doubts(described: list[dict[str, Any]], bands: int, angle: float | None) -> list[str]:
    unsure = [each for each in described if each["angle"] % 90 and not any(kind["period"] for kind in each["kinds"])]
    if bands > 2 or angle is not None or not unsure:
        return []
    return [tr("With so few bands, long parallel fields can pass for tilted stripes. Look at what was removed.")]


def _error(found: list[Found], standard: Array, chosen: Array, rows: Array, columns: Array) -> Array:
    """Each pattern was learnt on what the ones before it left."""
    total = None
    for each in found:
        here, own = np.flatnonzero(np.isin(chosen, each.bands)), np.flatnonzero(np.isin(each.bands, chosen))
        if total is None and len(here) == len(chosen):
            total = each.pattern.error(standard, rows, columns, own)
        else:
            total = 0 * standard if total is None else total
            total[here] += each.pattern.error(standard[here] - total[here], rows, columns, own)
    return np.asarray(total)
