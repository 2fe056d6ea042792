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
from .finding import Wishes, find_stripes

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
    search = find_stripes(scene, Wishes(bands, angle, strength, seed))
    scale, share, count = search.scale, min(strength, 1), scene.layout.bands
    before, after = np.zeros((2, count))
    for each in search.found:
        numbers, variance = scale.bands[each.bands], scale.deviation[each.bands] ** 2
        before[numbers] += (each.removed + each.left) * variance
        after[numbers] += ((1 - share) ** 2 * each.removed + each.left) * variance
    striped = np.flatnonzero(before * share)
    chosen = np.flatnonzero(np.isin(scale.bands, striped))
    logarithms = scale.logarithms_among(chosen)

    def predict(tile: Tile) -> Prediction:
        if not len(striped):
            return Prediction(tile.image)
        image = tile.image if len(striped) == count else tile.image[striped]
        removed = search.removed(tile.image, tile.window, chosen)
        removed *= np.float32(share)
        error = np.broadcast_to(np.sqrt(after[striped, None, None]).astype(np.float32), image.shape)
        error = error.copy() if logarithms else error
        for place, logarithm in logarithms:
            amounts = np.maximum(image[place] - logarithm.zero, 0)
            removed[place], error[place] = -amounts * np.expm1(-removed[place]), amounts * error[place]
        return Prediction(image - removed, error=error)

    typical = np.ones(count)
    typical[striped[[place for place, _ in logarithms]]] = [logarithm.slope for _, logarithm in logarithms]
    described = search.described() if share else []
    in_logarithms = [int(striped[place]) + 1 for place, _ in logarithms]
    return Model(
        predict,
        bands=striped.tolist() or None,
        rewrites=bool(len(striped)),
        smooth_fallback=False,
        details={"stripes": described, "in_logarithms": in_logarithms},
        stripes=np.sqrt([before, after]) * typical * bool(share),
        notes=_notes(described, np.setdiff1d(bands if bands else np.arange(count), striped), in_logarithms),
        warnings=[*search.doubts, *search.spared, *_doubts(described, len(scale.bands), angle)],
    )


def kind_names() -> dict[str, str]:
    return {
        "detectors": tr("a repeating set of detectors"),
        "scans": tr("scan banding"),
        "hot lines": tr("single hot lines"),
        "lines": tr("a gain and an offset for each line"),
        "wide lines": tr("stripes several lines wide"),
        "partial": tr("stripes along a part of their lines"),
    }


def _notes(described: list[dict[str, Any]], clean: Array, in_logarithms: list[int]) -> list[str]:
    notes = []
    for each in described:
        for kind in each["kinds"]:
            period = " " + tr("The period is {period:.4g} pixels.", period=kind["period"]) if kind["period"] else ""
            told = {"kind": kind_names()[kind["kind"]], "angle": each["angle"], "bands": listed_runs(kind["bands"])}
            notes.append(tr("Found {kind} at {angle:.2f}° in band(s) {bands}.", **told) + period)
    if in_logarithms:
        notes.append(
            tr(
                "The stripes in band(s) {bands} multiply the values, and were removed from their logarithms.",
                bands=listed_runs(in_logarithms),
            )
        )
    if len(clean):
        notes.append(tr("No stripes were found in band(s) {bands}, which are unchanged.", bands=listed_runs(clean + 1)))
    return notes


def _doubts(described: list[dict[str, Any]], bands: int, angle: float | None) -> list[str]:
    unsure = [each for each in described if each["angle"] % 90 and not any(kind["period"] for kind in each["kinds"])]
    if bands > 2 or angle is not None or not unsure:
        return []
    return [tr("With so few bands, long parallel fields can pass for tilted stripes. Look at what was removed.")]
