"""Agreement of two class maps."""

from __future__ import annotations

import numpy as np

from ..window import Array


def confusion_matrix(true_labels: Array, labels: Array, classes: int) -> Array:
    """(classes, classes) counts, with the true class down and the other across."""
    return np.bincount(true_labels * classes + labels, minlength=classes**2).reshape(classes, classes)


def accuracy_and_kappa(confusion: Array) -> tuple[float, float]:
    """Overall accuracy and Cohen's kappa; NaN with no pixels. Two maps of one and the same class have a kappa of 1."""
    total = confusion.sum()
    if not total:
        return np.nan, np.nan
    observed = float(np.trace(confusion) / total)
    by_chance = float((confusion.sum(0) / total) @ (confusion.sum(1) / total))
    return observed, 1.0 if observed == 1 else (observed - by_chance) / (1 - by_chance)
