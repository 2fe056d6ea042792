"""Learns the stripes of one direction: each kind in turn, several times over as the weights improve."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from ..window import Array
from . import bases
from .bases import Sparse
from .evidence import Evidence, StepMeter
from .hot_lines import find_hot_lines, solve_hot_lines
from .pattern import Pattern
from .periods import detector_period, scan_period, telling_steps
from .priors import Views, offset_covariance, with_gains
from .solver import solve
from .stretches import solve_stretches, stretch_variances

ROUNDS, _SEARCHES = 3, 4
"""Each round costs a pass over the sample. In the first, the stripes still pass for rough ground."""
_MOST_ROUNDS, _STILL_GROWING = 8, 1.05
_MOST_GAIN = 0.6
"""No scene shows through a line whose gain is so far off; a road or a dead line looks like that."""
_WIDE = 2
"""In pixels. Stripes that were resampled to a finer grid are smooth, and a prior of independent lines leaves them."""
_FEWEST_SCAN_PAIRS = 6
_ONE_HARMONIC = 0.98
"""Of the power. What the other harmonics hold is then a seventh of the stripes at most."""


@dataclass
class Stripes:
    """One kind: (places, 2, bands) offsets and gains, the variance that they leave, and the bands `shown` so.

    Faint stripes in the other bands are fitted too, or they would be taken for ground.
    """

    errors: Array
    variance_left: Array
    shown: Array
    period: float | None = None
    coefficients: Array | None = None


@dataclass
class Learner:
    """`means` and `shapes` are as `priors` takes them. Only `allowed` bands may be found striped."""

    meter: StepMeter
    means: Array
    shapes: Array
    allowed: Array
    strength: float = 1
    told_direction: bool = False
    rounds: int = ROUNDS
    found: dict[str, Stripes] = field(default_factory=dict)

    def learn(self) -> Pattern | None:
        """None if there are no stripes."""
        pattern = None
        self._partial: Array | None = None
        for done in range(1, _MOST_ROUNDS + 1):
            last, pattern = pattern, self._round(pattern)
            if not self.found:
                return None
            if done >= self.rounds and (last is None or _settled(last, pattern)):
                break
        return pattern

    def _round(self, pattern: Pattern | None) -> Pattern:
        """The last `pattern` serves only to weigh the steps. Each kind is then looked for afresh."""
        evidence, lines = self.meter.measure(pattern), self.meter.lines
        if pattern is not None:
            evidence.take_out(-self._steps_of(np.stack([pattern.offsets, pattern.gains], 1)))
            if pattern.stretches is not None:
                evidence.put_back(self._steps_of(pattern.stretches.swapaxes(0, 1)).swapaxes(0, 1))
        if pattern is None:
            self.shared = evidence.shared()
        self.texture = np.sqrt(np.diag(evidence.covariance) * evidence.count / max(evidence.weights.sum(), 1e-9))
        self.seen = np.flatnonzero(evidence.weights.any(0))
        before, self.found = self.found, {}
        errors = np.zeros((lines.places, 2, self.meter.bands), np.float32)

        def keep(kind: str, stripes: Stripes | None) -> None:
            if stripes is not None:
                evidence.take_out(self._steps_of(stripes.errors))
                errors[:] += stripes.errors
                self.found[kind] = stripes

        keep("detectors", self._detectors(evidence, before.get("detectors")))
        keep("scans", self._scans(evidence, before.get("scans")))
        keep("hot lines", self._hot_lines(evidence))
        # One coefficient to a pixel, or a line's stretch would be shared out among several.
        basis = bases.each_line(lines, every=lines.phases)
        steps = bases.stepped(basis, lines.phases)
        variances = stretch_variances(evidence, steps, self._partial)
        self._partial = variances > 0
        keep(
            "lines", self._fitted(evidence, bases.each_line(lines), before.get("lines"), self.allowed & ~self._partial)
        )
        if "lines" in self.found:
            wide, shown = bases.wide_lines(lines, _WIDE), self.found["lines"].shown
            keep("wide lines", self._fitted(evidence, wide, before.get("wide lines"), shown))
        pattern = Pattern(lines, errors[:, 0], errors[:, 1], centres=self.meter.centres)
        if (self._partial & self.allowed).any():
            offsets, left = solve_stretches(evidence, basis, variances * max(self.strength, 1) ** 2)
            pattern.stretches = np.array([basis @ each for each in offsets], np.float32)
            self.found["partial"] = Stripes(np.zeros(0), left, self._partial & self.allowed)
        return pattern

    def _steps_of(self, errors: Array) -> Array:
        return errors[self.meter.lines.phases :] - errors[: -self.meter.lines.phases]

    def _detectors(self, evidence: Evidence, before: Stripes | None) -> Stripes | None:
        steps = telling_steps(evidence)
        period = detector_period(steps, evidence.phases)
        if period is None:
            return None
        # Scans that are light and dark in turn are periodic too. With few of them, free harmonics would take ground.
        if period * _FEWEST_SCAN_PAIRS > self.meter.lines.count and scan_period(steps, evidence.phases):
            return None
        basis, harmonics = bases.detectors(self.meter.lines, period)
        ends = evidence.sums[[0, -1], :, 0], evidence.weights[[0, -1]]
        agreed = Views.of(*ends, bases.stepped(basis, evidence.phases)).values.prod(0).sum(1)
        if len(agreed) == len(harmonics):
            # A ripple is one harmonic. A variance shared with the empty ones would shrink it.
            power = np.bincount(harmonics, agreed).clip(0)
            if power.max() > _ONE_HARMONIC * power.sum():
                basis = basis[:, np.flatnonzero(harmonics == power.argmax())]
        return self._fitted(evidence, basis, before, self.allowed, period)

    def _scans(self, evidence: Evidence, before: Stripes | None) -> Stripes | None:
        found = scan_period(telling_steps(evidence), evidence.phases)
        if found is None:
            return None
        return self._fitted(evidence, bases.scans(self.meter.lines, *found), before, self.allowed, found[0])

    def _hot_lines(self, evidence: Evidence) -> Stripes | None:
        """Each search sees past the lines that were found before it."""
        lines, bands = self.meter.lines, self.meter.bands
        in_all_bands = self.told_direction or (bands == 1 and not lines.slope)
        hot, errors = np.zeros((lines.places, bands), bool), np.zeros((lines.places, 2, bands), np.float32)
        left, roads = np.zeros(bands), np.zeros_like(hot)
        for _ in range(_SEARCHES):
            more = find_hot_lines(evidence, self.allowed, in_all_bands) > (hot | roads)
            if not more.any():
                break
            hot |= more
            evidence.take_out(-self._steps_of(errors))
            errors, left = solve_hot_lines(evidence, lines, hot, self.means)
            # A hot line still shows the ground under it. One that hides it is a road, or is dead.
            opaque = (hot & (np.abs(errors[:, 1]) > _MOST_GAIN)).any(1, keepdims=True)
            if opaque.any():
                roads |= opaque
                hot &= ~opaque
                errors, left = solve_hot_lines(evidence, lines, hot, self.means) if hot.any() else (0 * errors, left)
            evidence.take_out(self._steps_of(errors))
        if not hot.any():
            return None
        evidence.take_out(-self._steps_of(errors))
        return Stripes(errors, left, hot.any(0))

    def _fitted(
        self, evidence: Evidence, basis: Sparse, before: Stripes | None, allowed: Array, period: float | None = None
    ) -> Stripes | None:
        if not allowed.any():
            return None
        steps, ends = bases.stepped(basis, evidence.phases), [0, -1]
        weights = evidence.weights[ends]
        chance = None if period is None else (evidence.steps[ends] * np.sqrt(weights)[..., None])[weights > 0]
        views = Views.of(evidence.sums[ends, :, 0], weights, steps)
        offsets, shown = offset_covariance(views, evidence.noise, self.shapes, chance)
        if not (shown & allowed).any():
            return None
        prior = with_gains(offsets, evidence, steps, self.means) * max(self.strength, 1) ** 2
        solution = solve(evidence, basis, prior, None if before is None else before.coefficients)
        errors = (basis @ solution.coefficients.reshape(basis.shape[1], -1)).reshape(basis.shape[0], 2, -1)
        return Stripes(errors, solution.variance_left, shown & allowed, period, solution.coefficients)


def _settled(last: Pattern, pattern: Pattern) -> bool:
    """Stripes far stronger than the ground's texture pass for roughness at first, and take more rounds."""
    grown = np.square(pattern.offsets).sum() / max(np.square(last.offsets).sum(), 1e-30)
    return bool(pattern.stretches is not None or grown < _STILL_GROWING**2)
