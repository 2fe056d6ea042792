"""Rows or columns that are so far off that the fit, which trusts small steps, would take them for rough ground."""

from __future__ import annotations

import warnings
from collections import Counter

import numpy as np

from ..messages import listed_runs, tr
from ..window import Array
from .evidence import PARTS
from .found import Found
from .hot_lines import WIDEST
from .pattern import Lines, Pattern
from .transects import Transects

_GROSS = 2.5
"""Times the step that nine lines in ten stay under. Among Gaussian stripes that is four deviations."""
_CROSSINGS = 240
_ALIKE = 4
"""Two values are fitted, and neighbouring pixels count as about half as many independent ones."""


def match_gross_lines(transects: Transects, lines: Lines, allowed: Array) -> tuple[list[Found], list[str]]:
    """Give each such line the mean and the spread of the two beside it, and warn of any that show no ground."""
    offsets, gains = np.zeros((2, lines.places, len(allowed)), np.float32)
    hiding, left = set(), np.zeros(len(allowed))
    some = transects.values[:, :: 1 + transects.values.shape[1] // _CROSSINGS]
    runs = {band: _gross_runs(some[..., band]) for band in np.flatnonzero(allowed)}
    counts = Counter(run for each in runs.values() for run in each)
    common = {run for run, count in counts.items() if count > len(runs) / 2}
    for band, own_runs in runs.items():
        values = transects.values[..., band]
        for before, after in sorted({*own_runs, *common}):
            for line in range(before + 1, after):
                known = ~np.isnan(values[[before, line, after]]).any(0)
                first, own, last = values[[before, line, after]][:, known].astype(np.float64)
                if len(own) < 4 * PARTS:
                    continue
                ground, shared = (first + last) / 2, np.cov(first, last)[0, 1]
                # Where the neighbours hardly agree with each other, there is no ground to measure a gain on.
                textured = shared > 0.3 * first.std() * last.std()
                if own.std() < 0.02 * ground.std() or (textured and _alike(own, ground) < 0.5 * _alike(first, last)):
                    hiding.add(line + 1)
                    continue
                factor = np.sqrt(first.std() * last.std()) / own.std() if textured else 1
                gains[line, band], offsets[line, band] = 1 - factor, factor * own.mean() - ground.mean()
                left[band] += _ALIKE * np.var(factor * own - ground) / len(own) / lines.places
    bands, told = np.flatnonzero(offsets.any(0)), [_warning(lines, hiding)] if hiding else []
    if not len(bands):
        return [], told
    pattern = Pattern(lines, offsets[:, bands], gains[:, bands])
    transects.take_out(pattern, bands)
    removed = (pattern.offsets**2 + pattern.gains**2).mean(0)
    return [Found(pattern, bands, removed, left[bands], {"hot lines": (None, bands)})], told


def _gross_runs(values: Array) -> list[tuple[int, int]]:
    """The sound lines on both sides of each run of gross ones, in (lines, transects) `values`."""

    def typical(steps: Array) -> Array:
        """The least of the thirds' median steps, so that a line must be off along all of its length."""
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", RuntimeWarning)
            thirds = [np.nanmedian(np.abs(part), -1) for part in np.array_split(steps, PARTS, -1)]
        return np.nan_to_num(np.fmin.reduce(thirds))

    sizes = typical(np.diff(values, 1, 0))
    if not sizes.any() or not np.any(np.abs(np.diff(values, 1, 1)) > 0):
        return []
    usual = np.percentile(sizes, 90) or np.nanmean(np.abs(np.diff(values, 1, 1)))
    edges, runs = np.flatnonzero(sizes > _GROSS * usual).tolist(), [(-1, -1)]
    for before in edges:
        for after in range(before + 2, before + WIDEST + 2):
            paired = before >= runs[-1][1] and after - 1 in edges
            # The lines on the two sides must agree, or these are the edges of a field.
            if paired and typical(values[after] - values[before]) < 0.6 * min(sizes[before], sizes[after - 1]):
                runs.append((before, after))
    # A line that is stuck near the ground's mean makes no great steps.
    spans = np.fmax.reduce(values, 1) - np.fmin.reduce(values, 1)
    stuck = (spans[1:-1] == 0) & (np.minimum(spans[:-2], spans[2:]) > np.median(spans[spans > 0]) / 2)
    return [*runs[1:], *((int(line), int(line) + 2) for line in np.flatnonzero(stuck))]


def _alike(first: Array, second: Array) -> float:
    return float(np.corrcoef(first, second)[0, 1])


def _warning(lines: Lines, numbers: set[int]) -> str:
    told = {"numbers": listed_runs(sorted(numbers))}
    where = tr("Row(s) {numbers}", **told) if lines.by_rows else tr("Column(s) {numbers}", **told)
    return tr("{lines}, counted from 1, show no ground and were left. Mask them, and use fillgaps.", lines=where)
