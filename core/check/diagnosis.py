"""Says what is wrong with a scene, and which algorithm mends it."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..examine.preparation import Handling, Prepared, judge_values, look_for_spikes
from ..examine.value_kinds import holds_codes, undeclared_fill
from ..hyperspectral.cube import LEAST_BANDS, Cube
from ..hyperspectral.dead_columns import find_dead_columns
from ..messages import RasterMendError, listed_runs, tr
from ..parallel import parallel_map
from ..scenes.amendments import WithMoreGaps
from ..scenes.bands import SomeBands, band_batches, most_damaged_band
from ..scenes.footprint import dilated
from ..scenes.holdout import is_scattered
from ..scenes.scene import Scene
from ..stripes.finding import Wishes, find_stripes
from ..stripes.remove_stripes import kind_names
from ..terrain.recognition import holds_terrain
from ..window import Array

_SIDE, _WINDOWS = 128, 8
_WIDEST_STRIPE = 8
_NOISY = 0.15
"""A band is noisy if its noise is this share of its standard deviation."""


@dataclass
class Finding:
    """A fault, told in a sentence; and the `algorithm` for it, with `settings` as Processing takes them."""

    kind: str
    text: str
    algorithm: str
    settings: dict[str, Any] = field(default_factory=dict)


def unmarked_gaps(scene: Scene) -> float | None:
    """A value that stands for gaps but is not declared: far from the others, or 0 in whole pixels or lines."""
    lattice = scene.census.lattice
    found = undeclared_fill(lattice)
    if found is not None or not np.any(lattice == 0) or holds_codes(scene):
        return found and found[0]
    zeros = [image == 0 for image in _images(scene)]
    in_all_bands = len(lattice) > 1 and 0.005 < np.mean((lattice == 0).all(0)) < 1
    return 0.0 if in_all_bands or (len(lattice) < LEAST_BANDS and any(map(_in_whole_lines, zeros))) else None


def diagnose(scene: Scene) -> list[Finding]:
    """In the order in which they are best mended."""
    if not scene.census.valid.any():
        raise RasterMendError(tr("The raster has no valid cell. Check its nodata value."))
    gaps = _gaps(scene)
    if holds_codes(scene):
        return gaps
    prepared = Prepared(scene)
    judge_values(prepared, Handling())
    spikes = look_for_spikes(prepared, thorough=True)
    sound = scene if spikes is None else WithMoreGaps(scene, spikes.mask, kept=True)
    stripes, faults = _stripes(sound), _cube_faults(sound)
    if spikes is None or not spikes.noticed:
        return [*stripes, *faults, *gaps]
    # Whatever fills the gaps replaces the spikes in the same run.
    text = spikes.told() + " " + tr("Set SPIKES to replace them.")
    if faults or (scene.layout.bands >= LEAST_BANDS and all(each.kind in ("dead band", "dead cells") for each in gaps)):
        return [*stripes, *faults, Finding("spikes", text, "restorecube", {"SPIKES": 1, "DENOISE": False}), *gaps]
    return [*stripes, *gaps, Finding("spikes", text, "fillgaps", {"SPIKES": 1})]


def _images(scene: Scene) -> list[Array]:
    windows = scene.sample(scene.layout.tile_size(_SIDE), _WINDOWS, 0, near_gaps=True)
    return list(parallel_map(lambda window: scene.read(window, helpers=False).image, windows))


def _in_whole_lines(cells: Array) -> bool:
    """Whether nearly all of some (bands, rows, columns) `cells` lie in rows, or in columns, that they fill."""
    return min(cells.shape[1:]) > 16 and 0 < 0.9 * cells.sum() < max(
        (cells.all(axis) * (cells.mean((1, 2)) < 0.95)[:, None]).sum() * cells.shape[axis] for axis in (1, 2)
    )


def _gaps(scene: Scene) -> list[Finding]:
    census = scene.census
    used = census.valid.any((1, 2))
    counts = census.gaps.sum((1, 2)) * used
    if not counts.any():
        return []
    share, band = counts.sum() / (counts.sum() + census.valid.sum()), most_damaged_band(scene)
    missing = [np.isnan(image[used]) for image in _images(scene)]
    if used.sum() > 1 and counts[band] > 0.75 * counts.sum():
        told = {"band": band + 1, "share": counts[band] / (counts[band] + census.valid[band].sum())}
        text = tr("Band {band} lacks {share:.1%} of its cells, which the other bands have.", **told)
        text += " " + tr("They lie in dead rows or columns.") if any(map(_in_whole_lines, missing)) else ""
        return [Finding("dead band", text, "restoreband", {"BAND": band + 1})]
    if (
        used.sum() >= LEAST_BANDS
        and share < 0.05
        and sum(each.all(0).sum() for each in missing) < 0.5 * sum(each.any(0).sum() for each in missing)
    ):
        text = tr("{share:.1%} of the cells are dead, each in a few bands.", share=share)
        return [Finding("dead cells", text, "restorecube", {"DENOISE": False})]
    if is_scattered(scene):
        return [
            Finding(
                "points",
                tr("The data are scattered points, and {share:.1%} of the cells are empty.", share=share),
                "fillgaps",
            )
        ]
    holes = [each.any(0) for each in missing]
    thin = sum((~dilated(~each, _WIDEST_STRIPE)).sum() for each in holes) < 0.01 * sum(each.sum() for each in holes)
    across = sum(each.any(axis).all() for each in holes for axis in (0, 1)) >= len(holes)
    if thin and across:
        kind, text = (
            "missing stripes",
            tr("{share:.1%} of the image is missing in narrow stripes, as in Landsat 7.", share=share),
        )
    else:
        kind, text = "holes", tr("{share:.1%} of the image is missing in holes, such as clouds or voids.", share=share)
    if holds_terrain(scene, "automatic"):
        advice = tr("A second elevation model of the same terrain, even a coarser one, makes the fill much better.")
    else:
        advice = tr("An image of another date makes the fill much better.")
    return [Finding(kind, f"{text} {advice}", "fillgaps")]


def _stripes(scene: Scene) -> list[Finding]:
    findings = []
    for each in find_stripes(scene, Wishes(rounds=1)).described():
        told = {
            "bands": listed_runs(np.unique(np.concatenate([kind["bands"] for kind in each["kinds"]]))),
            "angle": each["angle"],
            "kind": kind_names()[each["kinds"][0]["kind"]],
        }
        text = tr("Band(s) {bands} have light and dark stripes at {angle:.0f}°: {kind}.", **told)
        findings.append(Finding("stripes", text, "removestripes"))
    return findings


def _noisy_bands(scene: Scene, bands: Array) -> Array | None:
    try:
        cube = Cube.of(
            scene if len(bands) == scene.layout.bands else SomeBands(scene, bands.tolist()), None, True, None, 0
        )
    except RasterMendError:  # Too few bands or pixels to tell noise from ground.
        return None
    return bands[cube.used[cube.moments.noise > _NOISY * np.sqrt(np.diag(cube.moments.covariance))]]


def _cube_faults(scene: Scene) -> list[Finding]:
    noisy_bands = [_noisy_bands(scene, bands) for bands in band_batches(scene.layout.bands)]
    if all(each is None for each in noisy_bands):
        return []
    findings, columns = [], find_dead_columns(scene)
    count = int((columns["dead"] | columns["stuck"] | columns["hot"]).sum())
    if count:
        text = tr(
            "{count} column(s) of single bands are dead, stuck or hot, but are not marked as missing.", count=count
        )
        findings.append(Finding("dead columns", text, "restorecube", {"FIND_DEAD_COLUMNS": True, "DENOISE": False}))
    # A dead column would pass for its band's noise.
    noisy = np.concatenate([each for each in noisy_bands if each is not None])
    noisy = noisy[~np.any(list(columns.values()), (0, 2))[noisy]]
    if len(noisy):
        text = tr("Band(s) {bands} are noisy.", bands=listed_runs(noisy + 1))
        findings.append(Finding("noise", text, "restorecube", {"DENOISE": True}))
    return findings
