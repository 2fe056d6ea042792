"""Tests whether methods differ, with sub-images as blocks (Rulloni, Bustos and Flesia 2012, section 3.4)."""

from __future__ import annotations

import itertools
import string
from dataclasses import dataclass

import numpy as np

from ..messages import RasterMendError, tr
from ..window import Array

ALPHA = 0.05
_NEGLIGIBLE = 1e-9


@dataclass(frozen=True)
class FTest:
    """An F ratio, its degrees of freedom and its p-value. `wilks` is a MANOVA's lambda."""

    f: float
    df: float
    error_df: float
    p: float
    wilks: float = np.nan


class BlockDesign:
    """A randomised complete block design with one or two crossed factors and several measures.

    The effects are ``method``, ``block`` and, with a second factor, ``kind`` and ``interaction``.

    Parameters
    ----------
    responses : (blocks, methods, kinds, measures) array
        One finite observation of each. With one kind there is no second factor.

    Attributes
    ----------
    tested : list of int
        The measures in the multivariate tests: all but those that do not vary or follow from earlier ones.
    """

    def __init__(self, responses: Array) -> None:
        values = np.asarray(responses, np.float64)
        if values.ndim != 4 or min(values.shape[:2]) < 2 or not np.isfinite(values).all():
            raise RasterMendError(
                tr(
                    "The responses have shape {shape}. Give finite (blocks, methods, kinds, measures), with at least "
                    "two blocks and two methods.",
                    shape=values.shape,
                )
            )
        blocks, methods, kinds, _ = values.shape
        self._values, self._sizes = values, np.abs(values).max((0, 1, 2))
        centred = values - values.mean((0, 1, 2))
        block, method, kind, cell = (centred.mean(axes, keepdims=True) for axes in ((1, 2), (0, 2), (0, 1), 0))
        effects = {
            "method": (method, methods - 1),
            "kind": (kind, kinds - 1),
            "interaction": (cell - method - kind, (methods - 1) * (kinds - 1)),
            "block": (block, blocks - 1),
        }
        self.effects = {name: (self._products(part), df) for name, (part, df) in effects.items() if df}
        self.error, self.error_df = self._products(centred - cell - block), (blocks - 1) * (methods * kinds - 1)
        self.tested = self._independent_measures()

    def means(self, factor: str) -> Array:
        """(levels, measures) for ``method`` or ``kind``."""
        return self._values.mean((0, 2) if factor == "method" else (0, 1))

    def manova(self, effect: str) -> FTest:
        """Wilks's lambda of an effect on all measures at once, with Rao's F approximation."""
        (products, df), count, part = self.effects[effect], len(self.tested), np.ix_(self.tested, self.tested)
        if not count:
            return FTest(np.nan, df, self.error_df, np.nan)
        log_wilks = np.linalg.slogdet(self.error[part])[1] - np.linalg.slogdet((self.error + products)[part])[1]
        root = np.sqrt(((count * df) ** 2 - 4) / (count**2 + df**2 - 5)) if count**2 + df**2 > 5 else 1
        error_df = (self.error_df - (count - df + 1) / 2) * root - (count * df - 2) / 2
        f = float(np.expm1(-log_wilks / root) * error_df / (count * df))
        return FTest(f, count * df, float(error_df), float(_tail(f, count * df, error_df)), float(np.exp(log_wilks)))

    def anova(self, effect: str, measure: int) -> FTest:
        """The F test of an effect on one measure."""
        products, df = self.effects[effect]
        f = float(products[measure, measure] / df / self._variance(measure))
        return FTest(f, df, self.error_df, float(_tail(f, df, self.error_df)))

    def hotelling(self, factor: str) -> Array:
        """(levels, levels) Bonferroni-adjusted p-values of Hotelling's test with the pooled error."""
        differences, replicates = self._differences(factor)
        count, levels = len(self.tested), len(differences)
        if not count:
            return np.ones((levels, levels))
        differences = differences[..., self.tested]
        precision = np.linalg.inv(self.error[np.ix_(self.tested, self.tested)])
        distance = np.einsum("abi,ij,abj->ab", differences, precision, differences) * replicates / 2
        error_df = self.error_df - count + 1
        return np.minimum(1, _tail(distance * error_df / count, count, error_df) * levels * (levels - 1) / 2)

    def least_difference(self, factor: str, measure: int) -> Array:
        """(levels, levels) p-values of Fisher's LSD. All are 1 unless the measure's ANOVA is significant."""
        differences, replicates = self._differences(factor)
        if self.anova(factor, measure).p > ALPHA:
            return np.ones(differences.shape[:2])
        return _tail(differences[..., measure] ** 2 * replicates / (2 * self._variance(measure)), 1, self.error_df)

    def _products(self, part: Array) -> Array:
        rows = np.broadcast_to(part, self._values.shape).reshape(-1, self._values.shape[3])
        return rows.T @ rows

    def _variance(self, measure: int) -> float:
        """Never below rounding, which would make equal methods differ."""
        return max(self.error[measure, measure] / self.error_df, (_NEGLIGIBLE * self._sizes[measure]) ** 2, 1e-300)

    def _differences(self, factor: str) -> tuple[Array, float]:
        means = self.means(factor)
        return means[:, None] - means, self._values.size / means.size

    def _independent_measures(self) -> list[int]:
        deviations = np.sqrt(np.diag(self.error))
        kept: list[int] = []
        for measure in np.flatnonzero(deviations > _NEGLIGIBLE * self._sizes).tolist():
            trial = [*kept, measure]
            correlation = self.error[np.ix_(trial, trial)] / np.outer(deviations[trial], deviations[trial])
            if len(trial) <= self.error_df and np.linalg.eigvalsh(correlation)[0] > _NEGLIGIBLE:
                kept = trial
        return kept


def paired_p_value(first: Array, second: Array) -> float:
    """The two-sided paired t-test of two methods' results on the same blocks, which no third method can blur."""
    return BlockDesign(np.stack([first, second], 1)[:, :, None, None]).anova("method", 0).p


def grouping_letters(p_values: Array) -> list[str]:
    """Letters for levels in order: two share a letter exactly when their p-value exceeds `ALPHA`."""
    count = len(p_values)
    groups = {frozenset(range(count))}
    for pair in itertools.combinations(range(count), 2):
        if p_values[pair] <= ALPHA:
            split = {group - {level} if group >= set(pair) else group for group in groups for level in pair}
            groups = {group for group in split if not any(group < other for other in split)}
    lettered = list(zip(string.ascii_uppercase + string.ascii_lowercase, sorted(groups, key=sorted)))
    return ["".join(letter for letter, group in lettered if level in group) for level in range(count)]


def _tail(f: Array | float, df: float, error_df: float) -> Array:
    from scipy.special import fdtrc

    return fdtrc(df, error_df, np.maximum(f, 0))
