"""Whether the lines that were found belong to the ground, as crop rows do, and how much of them the result keeps."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..messages import tr
from ..numerics.blocks import ratio
from ..window import Array
from .evidence import PIECES
from .learning import Learner
from .pattern import Lines, Pattern

_BANDS, _CROSSINGS = 4, 256
_BLOCKS, _FEWEST_LINES = 6, 5
_ABSENT, _MOST_ABSENT = 0.15, 0.1
"""A block lacks the stripes below this share of their usual size; they are confined if more than this share do.

Chosen on test scenes, between crop rows outside their field and partial stripes at the ends of their lines.
"""
_LAG, _GRAIN = 6, 1.6
"""Chosen on test scenes: most ground has a grain of about 1, and the rows of Salinas have over 2."""
_ONE_COLOUR = 0.1
"""Chosen on test scenes. Stripes that each band has for itself share a few hundredths."""
_BUMP, _LONE_BUMP = 3, 5
"""In deviations of all the lines, and of their wide parts. Simulated stripes reach 1.7 of the first."""


@dataclass
class GroundSigns:
    """Of ground, in a pattern on some `lines`.

    It is `confined` to a part of the scene, or the ground keeps its `grain` when it is removed, or it has a wide
    `bump` at that line. With `one_colour` neighbouring bands show the same lines, as they show the same ground.
    `share_left` is that of the streaks' size which the result still shows.
    """

    lines: Lines
    confined: bool = False
    grain: bool = False
    bump: int | None = None
    one_colour: bool = False
    share_left: float = 0

    @property
    def is_ground(self) -> bool:
        return self.confined or (self.grain and self.one_colour)

    def why_left(self) -> str:
        return tr(
            "Lines at {angle:.0f}° look like ground, such as the rows of a field, and were left: {reason}. If they are "
            "stripes, set ANGLE to {angle:.1f}.",
            angle=self.lines.angle,
            reason=self._reason(),
        )

    def doubts(self) -> list[str]:
        if not (self.confined or self.grain or (self.one_colour and self.bump is not None)):
            return []
        told = {"angle": self.lines.angle, "reason": self._reason()}
        return [tr("Some of what was removed at {angle:.0f}° looks like ground: {reason}. Look at it.", **told)]

    def _reason(self) -> str:
        if self.grain:
            return tr("the ground itself runs that way")
        if self.confined:
            return tr("only a part of the scene has them")
        lines = self.lines
        number = int(np.clip((self.bump or 0) - lines.shifts(np.array(lines.length // 2)), 0, lines.width - 1)) + 1
        if lines.by_rows:
            return tr("one wide line stands out, near row {number}", number=number)
        return tr("one wide line stands out, near column {number}", number=number)


def signs_of_ground(learner: Learner, pattern: Pattern, striped: Array) -> GroundSigns:
    """In a few of the learner's `striped` bands. Hot lines have their own tests, and do not count."""
    meter, lines, hot = learner.meter, learner.meter.lines, learner.found.get("hot lines")
    if hot is not None and len(learner.found) == 1:
        return GroundSigns(lines)
    hot_errors = np.zeros((lines.places, 2, meter.bands), np.float32) if hot is None else hot.errors
    offsets, gains = pattern.offsets - hot_errors[:, 0], pattern.gains - hot_errors[:, 1]
    in_segments = offsets[None] if pattern.stretches is None else offsets + pattern.stretches[::4]
    strength = np.square(in_segments).sum((0, 1))
    bands = np.array([run[strength[run].argmax()] for run in np.array_split(striped, min(_BANDS, len(striped)))])
    every = 1 + len(meter.along) // (_CROSSINGS + 1)
    along = meter.along[::every]
    only_hot = None if hot is None else Pattern(lines, hot_errors[:, 0], hot_errors[:, 1])
    before, after = (meter.aligned(each, bands, every) for each in (only_hot, pattern))
    steps = _Steps.of(before, after)
    across = np.arange(len(steps.seen))[:, None] - lines.shifts(along)
    blocks = (across * _BLOCKS // lines.width).clip(0, _BLOCKS - 1) * _BLOCKS + along * _BLOCKS // lines.length
    sizes = offsets[learner.seen][:, bands], gains[learner.seen][:, bands]
    absent = _share_absent(steps, blocks, after[1:], *sizes)
    if "detectors" in learner.found and len(learner.found) > 1:
        # The other kinds can cancel a periodic pattern where it is absent, and so hide that.
        errors = hot_errors + learner.found["detectors"].errors
        periodic = _Steps.of(before, meter.aligned(Pattern(lines, errors[:, 0], errors[:, 1]), bands, every))
        absent = max(absent, _share_absent(periodic, blocks, after[1:], *sizes))
    each_line = learner.found.get("lines")
    return GroundSigns(
        lines,
        absent > _MOST_ABSENT,
        _has_grain(before, after, int(along[1] - along[0])),
        None if each_line is None else _bump(each_line.errors[:: lines.phases, 0, bands], after),
        bool(np.median(learner.shared[striped]) > _ONE_COLOUR),
        _streaks_left(steps),
    )


@dataclass
class _Steps:
    """(lines, transects, bands) steps as they were `seen`, the `rest` in the result, and low `weights` where rough."""

    seen: Array
    rest: Array
    weights: Array

    @classmethod
    def of(cls, before: Array, after: Array) -> _Steps:
        from scipy.ndimage import uniform_filter

        seen, rest = np.diff(before, 1, 0), np.diff(after, 1, 0)
        known = ~np.isnan(rest)
        seen[~known] = rest[~known] = 0
        rough = np.abs(uniform_filter(np.square(rest), (3, 3, 1)))
        return cls(seen, rest, known / (rough + ratio(rough.sum((0, 1)), 2 * known.sum((0, 1)), 1) + 1e-12))


def _share_absent(steps: _Steps, blocks: Array, levels: Array, offsets: Array, gains: Array) -> float:
    """The share of the scene's `blocks` that clearly lack the stripes which the others show."""

    def summed(values: Array) -> Array:
        return np.transpose([np.bincount(blocks.ravel(), band.ravel()) for band in np.moveaxis(values, 2, 0)])

    removed, counts = steps.seen - steps.rest, summed(steps.weights > 0)
    size = np.sqrt(ratio(np.square(removed).sum((0, 1)), counts.sum(0), 0)) + 1e-12
    # Clipped, so that a few strong lines do not make all the others seem absent.
    template, weights = np.clip(removed / size, -1, 1) * steps.weights, summed(steps.weights)
    # Stripes of gain fade on dark ground, and that is no absence.
    level = ratio(summed(np.nan_to_num(levels) * steps.weights), weights, 0)
    usual = np.square(offsets).mean(0)
    expected = ratio(np.square(offsets + gains * level[:, None]).mean(1), usual, 1).clip(0, 1) ** 0.5 * size
    used = (counts.sum(1) > counts.sum(1).max() / 4) & ((weights * expected).sum(1) > 0)
    covered = used.sum()
    # Scans differ by chance, so a block with only a few of their edges says nothing.
    squares = _by_line(np.square(removed / size).clip(0, 1).sum(2), blocks)
    used &= squares.sum(0) ** 2 >= _FEWEST_LINES * np.square(squares).sum(0)
    if not used.any():
        return 0
    totals = (weights * expected**2).sum(1)[used]
    terms = _by_line((template * steps.seen * expected[blocks]).sum(2), blocks)[:, used] / totals
    shown, errors = terms.sum(0), np.sqrt(np.square(terms).sum(0))
    return float(np.sum(shown + 2 * errors < _ABSENT * np.percentile(shown, 85)) / covered)


def _by_line(values: Array, blocks: Array) -> Array:
    """(lines, blocks) sums of (lines, transects) `values`."""
    count = blocks.max() + 1
    places = np.arange(len(blocks))[:, None] * count + blocks
    return np.bincount(places.ravel(), values.ravel(), len(blocks) * count).reshape(-1, count)


def _bends(values: Array, spacing: int, across: bool) -> Array:
    """Each band's mean second difference, across the lines or along them. A mere gradient has none."""
    lag = -(-_LAG // spacing)
    values, lag = (values, lag * spacing) if across else (values.swapaxes(0, 1), lag)
    sizes = np.abs(values[2 * lag :] - 2 * values[lag:-lag] + values[: -2 * lag])
    return ratio(np.nansum(sizes, (0, 1)), (~np.isnan(sizes)).sum((0, 1)), 0)


def _has_grain(before: Array, after: Array, spacing: int) -> bool:
    """Whether the result still bends much more across the lines than along them.

    What is left of very strong stripes does so too, and it is told by being the lesser part of what there was.
    """
    across = _bends(after, spacing, True)
    kept = np.median(ratio(across, _bends(before, spacing, True), 0))
    return bool(np.median(ratio(across, _bends(after, spacing, False), 1)) > _GRAIN and kept > 0.5)


def _bump(offsets: Array, values: Array) -> int | None:
    """The line, if any, around which the (lines, bands) `offsets` are both wide and far stronger than elsewhere."""
    from scipy.ndimage import median_filter

    counts = (~np.isnan(values)).sum(1).max(1)
    long = np.flatnonzero(counts > counts.max() / 4)
    if len(long) < 32:
        return None
    wide = median_filter(offsets[long], (5, 1), mode="mirror")
    wide = np.abs(wide - np.median(wide, 0))
    limit = np.maximum(_BUMP * np.percentile(np.abs(offsets[long]), 68, 0), _LONE_BUMP * np.percentile(wide, 68, 0))
    sizes = np.median(ratio(wide, limit, 0), 1)
    return int(long[sizes.argmax()]) if sizes.max() > 1 else None


def _streaks_left(steps: _Steps) -> float:
    """Streaks are what two pieces of a line agree on, with one piece between them. No model of stripes enters.

    They are measured on single lines and on runs of four, and the worse counts.
    """
    starts = np.unique(np.arange(PIECES) * steps.rest.shape[1] // PIECES)
    # In units of each band's noise, so that all count alike.
    weights = steps.weights / np.sqrt(steps.weights.mean((0, 1)) + 1e-30)
    sums = [np.add.reduceat(each * weights, starts, 1) for each in (steps.seen, steps.rest)]
    shares = []
    for width in (1, 4):
        runs = (np.add.reduceat(each, np.arange(0, len(each), width), 0) for each in sums)
        before, after = ((each[:, :-2] * each[:, 2:]).sum((1, 2), np.float64) for each in runs)
        beyond_chance = after.sum() > 2 * np.sqrt(np.square(after).sum())
        shares.append(float(ratio(after.sum(), before.sum(), 0)) if beyond_chance else 0)
    return float(np.sqrt(max(shares)))
