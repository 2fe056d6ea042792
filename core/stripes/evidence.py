"""Sums up the steps from each line to the next, weighing those on even ground most.

A step is a change of offset, plus a change of gain times the mean of the two lines, plus ground. A gain that was
fitted to each line's own values would flatten the ground instead.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..numerics.blocks import ratio
from ..scenes.survey import Mapper
from ..window import Array
from .features import feature_weights
from .pattern import Lines, Pattern
from .transects import Transects

PARTS = 3
"""The middle third keeps the first and the last apart, so that they see different ground."""
PIECES = 8
"""Of a line, where shorter streaks are looked for. A stripe along a third of the line covers two that do not touch."""
_CHUNK_CELLS = 500_000
_MOST_SEGMENTS, _SHORTEST_SEGMENT = 48, 6
"""More segments would place the end of a partial stripe better, but each costs a table of all lines and bands."""
_GROUND_LAYERS, _LEVEL_LAYERS = 6, 4
"""Ground lies mostly in its first few components, while stripes that differ by band spread over all of them."""
_STRONG_LAYERS = 12
"""Components after this many are distrusted until the gains are mended: see `StepMeter._start`."""
_COVARIANCE_PIXELS = 20_000
_WIDE_STRIPE = 2
"""In pixels: the width at which `Evidence.noise` is measured."""


@dataclass
class Evidence:
    """Weighted sums for each third of the lines, and each step from a place to the one a pixel further.

    The regressors are 1 and the ground's level in a few components, whose `loadings` give each band's. `sums` is
    (parts, steps, regressors, bands), and `gram` (parts, steps, regressors, regressors). `segment_sums` and
    `segment_weights` hold the first regressor's for shorter pieces. `covariance` is that of a step of weight 1,
    and `count` steps were summed.
    """

    sums: Array
    gram: Array
    loadings: Array
    covariance: Array
    segment_sums: Array
    segment_weights: Array
    segment_parts: Array
    phases: int
    count: int

    @property
    def weights(self) -> Array:
        return self.gram[:, :, 0, 0]

    @property
    def steps(self) -> Array:
        """(parts, steps, bands): the mean steps."""
        return ratio(self.sums[:, :, 0], self.weights[..., None], 0)

    def roughness(self) -> Array:
        """Each band's variance of the steps, over that of the level along a line."""
        gram = self.gram.sum(0, np.float64)
        centred = (gram[:, 1:, 1:] - ratio(gram[:, 1:, :1], gram[:, :1, :1], 0) * gram[:, :1, 1:]).sum(0)
        return ratio(np.diag(self.covariance) * self.count, (centred @ self.loadings * self.loadings).sum(0), 1)

    def shared(self) -> Array:
        """For each band, the share of its streaks that the next or the last band has too; 1 for a lone band.

        Streaks are what two pieces of a line agree on, so the ground's texture, which bands always share, is left out.
        """
        starts = np.unique(np.arange(PIECES) * len(self.segment_sums) // PIECES)
        pieces = np.add.reduceat(self.segment_sums, starts)
        apart = 1 + (len(starts) > 2)
        first, last = (each.reshape(-1, pieces.shape[2]) for each in (pieces[:-apart], pieces[apart:]))
        products = first * last
        own = products.sum(0).clip(0) + 2 * np.sqrt(np.square(products, dtype=np.float64).sum(0))
        both = (first[:, 1:] * last[:, :-1] + first[:, :-1] * last[:, 1:]).sum(0, np.float64) / 2
        shares = ratio(both**2, own[1:] * own[:-1], 0)
        return np.maximum(np.append(shares, 0), np.append(0, shares)) if len(shares) else np.ones(1)

    def spread(self, steps: Array) -> Array:
        """(steps, 2, bands) changes of offset and gain, as coefficients of the regressors."""
        return np.concatenate([steps[:, :1], steps[:, 1:] * self.loadings], 1)

    def gathered(self, sums: Array) -> Array:
        """The transpose of `spread`."""
        return np.stack([sums[:, 0], np.einsum("nkb,kb->nb", sums[:, 1:], self.loadings)], 1)

    def take_out(self, steps: Array) -> None:
        """As if the lines had been corrected by so much more."""
        steps = steps.astype(np.float32)
        change = self.gram @ self.spread(steps)
        self.sums -= change
        self.segment_sums -= self.segment_weights[..., None] * ratio(
            change[:, :, 0].sum(0), self.weights.sum(0)[:, None], 0
        )

    def put_back(self, steps: Array) -> None:
        """The opposite, for (segments, steps, bands) changes of offset."""
        change = self.segment_weights[..., None] * steps
        self.segment_sums += change
        for part in range(PARTS):
            inside = self.segment_parts == part
            mean = ratio(change[inside].sum(0), self.segment_weights[inside].sum(0)[:, None], 0)
            self.sums[part] += self.gram[part, :, :, :1] * mean[:, None]

    @cached_property
    def noise(self) -> Array:
        """The covariance that the ground gives a mean step of weight 1.

        Neighbouring pixels are alike, so it is measured on the ends of the lines, and over a few lines together,
        since wide stripes are the hardest to tell from ground.
        """
        from scipy.ndimage import gaussian_filter1d

        variances, axes = np.linalg.eigh(self.covariance)
        first, last = self.weights[[0, -1]]
        weight = ratio(first * last, first + last, 0)
        steps = self.steps
        apart = (steps[0] - steps[-1]) * np.sqrt(weight)[:, None] @ (axes / np.sqrt(variances))
        width = _WIDE_STRIPE * self.phases
        wide = gaussian_filter1d(apart, width, 0)[weight > 0] * (2 * np.sqrt(np.pi) * width) ** 0.5
        factors = np.square(wide).mean(0) if len(wide) > 10 else np.ones(len(axes))
        return (axes * variances * np.maximum(factors, 0.5)) @ axes.T


class StepMeter:
    """Measures the `Evidence` of some `transects` for one set of `lines`."""

    _covariance: Array
    _loadings: Array
    _floor: float

    def __init__(self, transects: Transects, lines: Lines, workers: Mapper) -> None:
        self._values, self.along, self.lines, self._workers = transects.values, transects.along, lines, workers
        self._shifts, self._phases = np.divmod(np.rint(lines.place(0, self.along)).astype(np.intp), lines.phases)
        count, self.bands = self._values.shape[1:]
        size = max(16, _CHUNK_CELLS // (count * self.bands))
        self._chunks = [range(start, min(start + size, lines.count - 1)) for start in range(0, lines.count - 1, size)]
        seen = (~np.isnan(self._values[:: 1 + lines.width // 200, :, :: 1 + self.bands // 3])).any(2).sum(0) + 1e-3
        parts = ((np.cumsum(seen) - seen / 2) / seen.sum() * PARTS).astype(int)
        self._groups = [
            [np.flatnonzero((parts == part) & (self._phases == phase)) for phase in range(lines.phases)]
            for part in range(PARTS)
        ]
        segments = np.arange(count) * int(np.clip(count // _SHORTEST_SEGMENT, 2, _MOST_SEGMENTS)) // count
        self.centres = np.bincount(segments, self.along) / np.maximum(np.bincount(segments), 1)
        self._segment_parts = np.rint(np.bincount(segments, parts) / np.maximum(np.bincount(segments), 1))
        self._in_group = np.eye(PARTS * lines.phases, dtype=np.float32)[parts * lines.phases + self._phases]
        self._in_segment = np.eye(len(self.centres) * lines.phases, dtype=np.float32)[
            segments * lines.phases + self._phases
        ].T
        self._segments, self.parts = segments, parts
        self._spared: Array | None = None
        self._every = 1 + lines.count * count // _COVARIANCE_PIXELS
        self._start()

    def measure(self, pattern: Pattern | None) -> Evidence:
        """What is left when `pattern` is taken out."""
        bands, lines = self.bands, self.lines
        steps, regressors, segments = lines.places - lines.phases, len(self._loadings) + 1, len(self.centres)
        shapes = (
            (PARTS, steps, regressors, bands),
            (PARTS, steps, regressors, regressors),
            (segments, steps, bands),
            (segments, steps),
        )
        sums, gram, segment_sums, segment_weights = (np.zeros(shape, np.float32) for shape in shapes)
        counts = np.zeros(lines.count, int)
        variances, axes = np.linalg.eigh(self._covariance)
        whitening = (axes / np.sqrt(variances)).astype(np.float32)
        precision = whitening @ whitening.T
        centred = pattern is not None and pattern.stretches is None
        if pattern is not None and self._spared is None:
            self._spared = feature_weights(np.concatenate(list(self._workers.map(self._segment_levels, self._chunks))))

        def add_up(chunk: range) -> Array:
            step, level, usable = self._steps(chunk, pattern, precision)
            weights = self._weights(step @ whitening[:, -_GROUND_LAYERS:], usable, centred)
            counts[chunk.start : chunk.stop] = usable.sum(1)
            if self._spared is not None:
                # Partial stripes that lie side by side look like a faint feature, so with those only strong ones count.
                weights *= np.minimum(
                    self._spared[chunk.start : chunk.stop, self._segments] * (1 if centred else 100), 1
                )
            design = np.concatenate([np.ones((*usable.shape, 1), np.float32), level @ self._loadings.T], 2)
            weighted = design * weights[..., None]
            place = slice(chunk.start * lines.phases, chunk.stop * lines.phases)
            for part, groups in enumerate(self._groups):
                for phase, rows in enumerate(groups):
                    chosen = slice(rows[0], rows[-1] + 1) if lines.phases == 1 and len(rows) else rows
                    left = weighted[:, chosen].swapaxes(1, 2)
                    sums[part, place][phase :: lines.phases] = left @ step[:, chosen]
                    gram[part, place][phase :: lines.phases] = left @ design[:, chosen]
            for totals, values in (
                (segment_sums, step * weights[..., None]),
                (segment_weights[..., None], weights[..., None]),
            ):
                by_segment = (self._in_segment @ values).reshape(len(chunk), segments, lines.phases, -1)
                totals[:, place] = by_segment.swapaxes(0, 1).reshape(segments, -1, values.shape[2])
            some = np.nonzero(usable & self._sampled(chunk))
            means = ratio(sums[:, place, 0].sum(0), gram[:, place, :1, 0].sum(0), 0)
            return (step[some] - means[some[0] * lines.phases + self._phases[some[1]]]) * np.sqrt(weights[some])[
                :, None
            ]

        self._covariance = _covariance(np.concatenate(list(self._workers.map(add_up, self._chunks))))
        self._floor *= 0.15
        return Evidence(
            sums,
            gram,
            self._loadings,
            self._covariance + np.eye(bands) * self._floor,
            segment_sums,
            segment_weights,
            self._segment_parts,
            lines.phases,
            int(counts.sum()),
        )

    def aligned(self, pattern: Pattern | None, bands: Array, every: int) -> Array:
        """(lines, transects, bands) of `every` so many transects, with `pattern` taken out."""
        chunks = [np.array(chunk) for chunk in self._chunks]
        return np.concatenate(
            list(self._workers.map(lambda at: self._corrected(at, pattern)[:, ::every, bands], chunks))
        )

    def _segment_levels(self, chunk: range) -> Array:
        """(lines, segments, layers): the mean of each piece of each line, as it came."""
        values = self._corrected(np.array(chunk), None) @ self._loadings[-_LEVEL_LAYERS:].T
        known, inside = ~np.isnan(values), np.eye(len(self.centres), dtype=np.float32)[self._segments].T
        return ratio(inside @ np.where(known, values, 0), inside @ known.astype(np.float32))

    def _sampled(self, chunk: range) -> Array:
        return (np.array(chunk)[:, None] + np.arange(len(self.along))) % self._every == 0

    def _start(self) -> None:
        """First guesses of the steps' covariance and of the levels' components, from steps along the lines."""
        count = min(_COVARIANCE_PIXELS, 2 * _CHUNK_CELLS // self.bands)
        pixels = np.random.default_rng(0).integers(0, np.subtract(self._values.shape[:2], 1), (count, 2))
        across, along = pixels.T
        level = np.nan_to_num(self._values[across, along])
        step = np.diff([self._values[across + 1, at] - self._values[across, at] for at in (along, along + 1)], axis=0)[
            0
        ]
        step = step[~np.isnan(step).all(1)]
        self._covariance = _covariance(np.nan_to_num(step)) / 2
        first, middle, last = (self._values[np.minimum(across + by, self.lines.width - 1), along] for by in range(3))
        known = ~np.isnan(first + middle + last)
        slopes, bends = (middle - first)[known], (first - 2 * middle + last)[known]
        # On a smooth surface a large step is a slope, and no edge. Shunning it would favour the cells in which the
        # ground happens to cancel the stripes. With more bands, the others hold the weights steady.
        self._smooth = self.bands <= 2 and np.abs(bends).sum() < np.abs(slopes).sum()
        if self._smooth:
            self._covariance *= max(np.square(slopes).mean() / self._covariance.diagonal().mean(), 1)
        # Gains that are not yet mended would pass for faint components of the ground, so those count for less at first.
        self._floor = 5 * np.linalg.eigvalsh(self._covariance)[-_STRONG_LAYERS] if self.bands > _STRONG_LAYERS else 0
        layers = self.bands if self.bands <= 2 * _LEVEL_LAYERS else _LEVEL_LAYERS
        self._loadings = np.linalg.eigh(level.T @ level)[1][:, -layers:].T.astype(np.float32)

    def _steps(self, chunk: range, pattern: Pattern | None, precision: Array) -> tuple[Array, Array, Array]:
        """The steps and levels as (lines, transects, bands), and where they can be used."""
        values = self._corrected(np.arange(chunk.start, chunk.stop + 1), pattern)
        step = values[1:] - values[:-1]
        level = values[:-1] + step / 2
        missing = np.isnan(step)
        if not missing.any():
            return step, level, np.ones(step.shape[:2], bool)
        step[missing] = level[missing] = 0
        counts = missing.view(np.uint8) @ np.ones(self.bands, np.float32)
        usable = counts <= self.bands / 2
        partly = usable & (counts > 0)
        step[partly] = _completed(step[partly], missing[partly], precision)
        return step, level, usable

    def _corrected(self, lines: Array, pattern: Pattern | None) -> Array:
        if self.lines.slope:
            across = lines[:, None] - self._shifts
            values = self._values[np.clip(across, 0, self.lines.width - 1), np.arange(len(self.along))]
            values[(across < 0) | (across >= self.lines.width)] = np.nan
            places = lines[:, None] * self.lines.phases + self._phases
        else:
            values, places = self._values[lines[0] : lines[-1] + 1], lines[:, None]
        if pattern is None:
            return values
        values = values * (1 - pattern.gains[places])
        values -= pattern.offsets[places]
        if pattern.stretches is not None:
            for segment, share in pattern.segments_at(self.along):
                values -= share[:, None] * pattern.stretches[segment, places]
        return values

    def _weights(self, whitened: Array, usable: Array, centred: bool) -> Array:
        """Low where a step is large, or the ground beside it is rough.

        If `centred`, a step is counted from the usual one of its own third, so the thirds stay independent.
        """
        from scipy.ndimage import uniform_filter

        weights = counted = usable.astype(np.float32)
        cover, rest = np.maximum(uniform_filter(counted, 3), 1e-3), whitened
        for _ in range(1 + centred):
            own = np.einsum("lrk,lrk->lr", rest, rest) * counted / rest.shape[2]
            near = np.maximum(uniform_filter(own, 3), 0) / cover
            rough = 0.6 * own + 0.4 * near
            weights = counted / (0.75 + 0.25 * rough if self._smooth else 0.05 + rough)
            if centred and rest is whitened:
                totals = self._in_group.T @ (whitened * weights[..., None])
                rest = whitened - self._in_group @ (totals / np.maximum(weights @ self._in_group, 1e-9)[..., None])
        return weights


def _covariance(rows: Array) -> Array:
    """With a ridge, so that bands which copy each other leave it invertible."""
    parts = (part.astype(np.float64) for part in np.array_split(rows, 1 + rows.size // _CHUNK_CELLS))
    covariance = np.sum([part.T @ part for part in parts], 0) / max(len(rows), 1)
    scale = np.trace(covariance) / len(covariance)
    return covariance + np.eye(len(covariance)) * ((1e-6 + 0.1 * (len(rows) < 4 * len(covariance))) * scale + 1e-10)


def _completed(steps: Array, missing: Array, precision: Array) -> Array:
    """Missing steps as the other bands predict them, by a few rounds of conjugate gradients."""
    rest = -(steps @ precision) * missing
    direction, before = np.zeros_like(steps), np.ones((len(steps), 1), np.float32)
    for _ in range(min(4, int(missing.sum(1).max(initial=0)))):
        scaled = rest / np.diag(precision)
        size = (rest * scaled).sum(1, keepdims=True)
        direction = scaled + ratio(size, before, 0) * direction
        pushed = (direction @ precision) * missing
        rate = ratio(size, (direction * pushed).sum(1, keepdims=True), 0)
        steps, rest, before = steps + rate * direction, rest - rate * pushed, size
    return steps
