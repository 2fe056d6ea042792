"""Ridge regression that chooses its own penalty, for independent errors and for errors that neighbours share."""

from __future__ import annotations

import numpy as np

from ..cancellation import chunks
from ..window import Array

_PENALTIES = 10.0 ** np.arange(-8, 1.5, 0.5)
_MOST_CORRELATION = 0.95  # At 1 the groups' means would be discarded altogether.


def ridge(rows: Array, targets: Array, weights: Array) -> tuple[Array, float]:
    """Weighted ridge regression with a free constant. Generalised cross-validation chooses the penalty."""
    count, weights = len(rows), weights.astype(np.float64) / weights.mean()
    means = np.append(weights.astype(np.float32) @ rows, weights @ targets).astype(np.float64) / count
    gram = np.zeros((len(means), len(means)))
    for part in chunks(count, 2048):
        centred = np.column_stack([rows[part], targets[part]]) - means
        centred *= np.sqrt(weights[part, None])
        gram += centred.T @ centred
    variances, axes = np.linalg.eigh(gram[:-1, :-1])
    variances, projections, penalties = np.maximum(variances, 0), axes.T @ gram[:-1, -1], count * _PENALTIES[:, None]
    explained = (projections**2 * (variances + 2 * penalties) / (variances + penalties) ** 2).sum(1)
    # Neighbouring pixels share their errors, so each degree of freedom is counted twice.
    freedom = np.maximum(1 - 2 * (variances / (variances + penalties)).sum(1) / count, 1e-6)
    best = (np.maximum(gram[-1, -1] - explained, 1e-12 * count) / freedom**2).argmin()
    solution = axes @ (projections / (variances + penalties[best]))
    return solution.astype(np.float32), float(means[-1] - solution @ means[:-1])


def grouped_ridge(rows: Array, targets: Array, weights: Array, groups: Array, shared: float) -> tuple[Array, float]:
    """`ridge` by generalised least squares, where the share `shared` of the errors' variance is common to a group.

    Haze that only the damaged band sees is such an error: plain least squares would bend the fit to explain it.
    `groups` numbers each row's group, from 0 with none left out.
    """
    from scipy import sparse

    weights = (weights / weights.sum()).astype(np.float32)
    within = (weights / np.bincount(groups, weights)[groups]).astype(np.float32)
    averaging = sparse.csr_matrix((within, (groups, np.arange(len(groups)))))
    discounts = 1 - np.sqrt((1 - shared) / (1 - shared + np.bincount(groups) * shared)).astype(np.float32)

    def decorrelated(values: Array) -> Array:
        common = ((averaging @ values - weights @ values).T * discounts).T[groups]
        return np.subtract(values, common, out=common)

    solution, _ = ridge(decorrelated(rows), decorrelated(targets), weights)
    return solution, float(weights @ (targets - rows @ solution))


def correlation_within(residuals: Array, groups: Array) -> float:
    """The correlation between two residuals of one group, kept from 0 to 0.95."""
    sizes, squares = np.bincount(groups), float(residuals @ residuals)
    pairs = int((sizes * (sizes - 1)).sum())
    if not pairs or not squares:
        return 0.0
    products = float((np.bincount(groups, residuals) ** 2).sum()) - squares
    return float(np.clip(products / pairs / (squares / len(groups)), 0, _MOST_CORRELATION))
