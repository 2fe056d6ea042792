"""How much of a coarse series to believe, and what error remains, by pairs that were left out in turn."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..window import Array

_SMALL_CHANGE = 0.1
"""In deviations of the ground. Trials on less change than this cannot overturn what the pairs' fit says."""
_LEAST_SHARE = 0.25
"""What is right less often than this is left out: its gain is within the chance of a few trials."""
_LEAST_SIZE = 0.05


@dataclass(frozen=True)
class CoarseTrial:
    """At some (bands, pixels) of a date: what the guess `missed`, NaN where unknown, and the `pattern` that was found.

    `level` is (bands, 1). The change had this `size`, and time alone made an error of the size `expected` likely.
    """

    missed: Array
    level: Array
    pattern: Array
    size: float
    expected: float


@dataclass(frozen=True)
class Credit:
    """The shares of a change's `level` and `pattern` that are applied.

    The error that remains is likely to be of the size ``hypot(by_time * expected, by_change * size)``.
    """

    level: float
    pattern: float
    by_time: float = 1.0
    by_change: float = 0.0

    @classmethod
    def of(cls, trials: Sequence[CoarseTrial], otherwise: float) -> Credit:
        """Both shares are `otherwise` as far as the trials do not tell."""
        if not trials:
            return cls(otherwise, otherwise) if otherwise >= _LEAST_SHARE else cls(0.0, 0.0)

        def share(claims: list[Array]) -> float:
            right = sum(np.nanmean(claim * trial.missed) for claim, trial in zip(claims, trials))
            claimed = sum(np.nanmean(claim**2 + 0 * trial.missed) for claim, trial in zip(claims, trials))
            found = (right + otherwise * _SMALL_CHANGE**2) / (claimed + _SMALL_CHANGE**2)
            return float(min(found, 1)) if found >= _LEAST_SHARE else 0.0

        shares = cls(share([each.level for each in trials]), share([each.pattern for each in trials]))
        squares = np.array([np.nanmean(shares.errors(each) ** 2) for each in trials]) + 1e-12
        causes = np.array([(each.expected, each.size + _LEAST_SIZE) for each in trials]) ** 2

        def fitted(blend: float) -> tuple[float, Array]:
            """With the Gaussian loss of the trials, and a little for leaving the even blend."""
            weights = np.array([1 - blend, blend]) / causes.mean(0)
            sizes = causes @ weights
            loss = len(trials) * np.log(np.mean(squares / sizes)) + np.log(sizes).sum() + (blend - 0.5) ** 2
            return loss, weights * squares.mean()

        weights = min(map(fitted, (0.0, 0.25, 0.5, 0.75, 0.9)), key=lambda each: each[0])[1]
        return cls(shares.level, shares.pattern, *np.sqrt(weights).tolist())

    def errors(self, trial: CoarseTrial) -> Array:
        return trial.missed - self.level * trial.level - self.pattern * trial.pattern

    def likely_error(self, expected: float, size: float) -> float:
        return float(np.hypot(self.by_time * expected, self.by_change * (size + _LEAST_SIZE)))
