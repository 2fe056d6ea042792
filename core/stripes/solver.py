"""The most probable offsets and gains, given the evidence and how large each is expected to be."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..cancellation import checkpoint
from ..window import Array
from .bases import Sparse, stepped
from .evidence import Evidence

_ROUNDS, _TOLERANCE = 25, 0.02
"""Two per cent of the solution is well under its own error."""


@dataclass
class Solution:
    """(coefficients, 2, bands) offsets and gains, and the variance of what they leave in each band."""

    coefficients: Array
    variance_left: Array


def solve(evidence: Evidence, basis: Sparse, prior: Array, start: Array | None = None) -> Solution:
    """`basis` turns coefficients into errors, and `prior` is the covariance of one's offsets and then gains.

    Conjugate gradients start from the problem in which all lines see the same ground. That one falls apart into a
    banded system for each mixture of bands.
    """
    bands, steps = len(evidence.noise), stepped(basis, evidence.phases)
    used = np.flatnonzero(steps.getnnz(1) * evidence.weights.sum(0))
    steps, gram, precision = steps[used], evidence.gram[:, used].sum(0), np.linalg.inv(evidence.noise)
    weights = gram[:, 0, 0].astype(np.float64)
    regressors = np.zeros((gram.shape[1], 2 * bands))
    regressors[0, :bands], regressors[1:, bands:] = 1, evidence.loadings
    typical = regressors.T @ (gram.sum(0) / max(weights.sum(), 1e-9)) @ regressors * np.tile(precision, (2, 2))
    active = np.flatnonzero(np.diag(prior) > 0)
    root = np.linalg.cholesky(prior[np.ix_(active, active)])
    strengths, axes = np.linalg.eigh(root.T @ typical[np.ix_(active, active)] @ root)
    mixtures = np.zeros((len(active), 2 * bands))
    mixtures[:, active] = (root @ axes).T
    normal = steps.T @ steps.multiply(weights[:, None]).tocsr()
    precondition = banded_solver([normal], np.maximum(strengths, 0))

    def pulled(sums: Array) -> Array:
        scores = evidence.gathered((sums.reshape(-1, bands) @ precision).reshape(sums.shape))
        return steps.T @ scores.reshape(-1, 2 * bands) @ mixtures.T

    def pushed(mixed: Array) -> Array:
        return pulled(gram @ evidence.spread((steps @ (mixed @ mixtures)).reshape(-1, 2, bands))) + mixed

    mixed = np.zeros((steps.shape[1], len(active)))
    if start is not None and len(start) == len(mixed):
        mixed = np.linalg.solve(mixtures[:, active].T, start.reshape(len(start), -1)[:, active].T).T
    mixed = _conjugate_gradients(
        pushed, lambda rest: precondition(rest[None])[0], pulled(evidence.sums[:, used].sum(0)), mixed, mixtures
    )
    left = share_left(normal, strengths, basis) @ np.square(mixtures)
    return Solution((mixed @ mixtures).reshape(-1, 2, bands), left[:bands] + left[bands:])


def banded_solver(normals: list[Sparse], strengths: Array) -> Callable[[Array], Array]:
    """Solves ``(strength * normal + 1) x = y`` for (normals, coefficients, strengths) values of y."""
    from scipy.linalg import cho_solve_banded, cholesky_banded

    size, entries = normals[0].shape[0], [normal.tocoo() for normal in normals]
    width = max(int((each.row - each.col).max(initial=0)) for each in entries)
    diagonals = np.zeros((len(normals), 1, size, width + 1))
    for own, each in zip(diagonals, entries):
        lower = each.row >= each.col
        own[0, each.col[lower], (each.row - each.col)[lower]] = each.data[lower]
    joined = (diagonals * strengths[:, None, None]).reshape(-1, width + 1)
    joined[:, 0] += 1 + 1e-10 * joined[:, 0]
    factor = cholesky_banded(joined.T, True, True, False)

    def solved(values: Array) -> Array:
        flat = cho_solve_banded((factor, True), values.swapaxes(1, 2).ravel(), check_finite=False)
        return flat.reshape(len(normals), len(strengths), size).swapaxes(1, 2)

    return solved


def share_left(normal: Sparse, strengths: Array, basis: Sparse | None = None) -> Array:
    """The mean of the diagonal of ``(strength * normal + 1) ** -1``, judged on a run of coefficients that were seen."""
    seen = np.flatnonzero(normal.diagonal() > 0.1 * normal.diagonal().mean())
    if not len(seen):
        return np.ones(len(strengths))
    run = seen[max(0, len(seen) // 2 - 100) :][:200]
    part = normal[run][:, run].toarray()
    spectrum, axes = np.linalg.eigh(part)
    # Stripes are counted from their own mean, which no step shows.
    shapes = axes if basis is None else basis[:, run] @ axes
    sizes = np.square(shapes).sum(0) - (len(run) == normal.shape[0] > 8) * np.square(shapes.sum(0)) / len(shapes)
    return 1 / (1 + np.outer(np.maximum(strengths, 0), np.maximum(spectrum, 0))) @ (sizes / sizes.sum())


def _conjugate_gradients(
    pushed: Callable[[Array], Array], precondition: Callable[[Array], Array], target: Array, start: Array, units: Array
) -> Array:
    rest = target - pushed(start) if start.any() else target
    result, direction, before, sizes = start, np.zeros_like(start), 1.0, np.square(units).sum(1)
    for _ in range(_ROUNDS):
        checkpoint()
        scaled = precondition(rest)
        size = float(np.vdot(rest, scaled))
        if size <= 0 or np.square(scaled).sum(0) @ sizes < _TOLERANCE**2 * (np.square(result).sum(0) @ sizes):
            break
        direction = scaled + size / before * direction
        moved = pushed(direction)
        rate = size / np.vdot(direction, moved)
        result, rest, before = result + rate * direction, rest - rate * moved, size
    return result
