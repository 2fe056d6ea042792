"""ISODATA: k-means that drops small classes, splits wide ones and merges close ones."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..numerics.clustering import nearest_centre, seeded_centres
from ..options.detectors import isodata_options
from ..options.option import require_options
from ..window import Array


@dataclass(frozen=True)
class Isodata:
    """The rules of Ball and Hall's clustering, in the units of the points.

    Attributes
    ----------
    most_classes : int
        It starts from half as many.
    split_deviation : float
        A class whose deviation along some axis is larger is split there.
    merge_distance : float
        Two classes whose centres are closer are merged.
    smallest_share : float
        A class with a smaller share of the points is dropped.
    iterations : int
        Splitting and merging take turns; the last quarter only lets the centres settle.
    """

    most_classes: int = 10
    split_deviation: float = 0.3
    merge_distance: float = 0.4
    smallest_share: float = 0.005
    iterations: int = 20

    def __post_init__(self) -> None:
        require_options(isodata_options(), **vars(self))

    def centres(self, points: Array, seed: int = 0) -> Array:
        """The class centres of (points, dimensions), ordered by the sum of their coordinates."""
        fewest = max(1, int(self.smallest_share * len(points)))
        centres = seeded_centres(points, -(-self.most_classes // 2), seed)
        for iteration in range(self.iterations):
            centres, deviations, sizes = _reassigned(points, centres, fewest)
            if iteration >= self.iterations - max(1, self.iterations // 4):
                continue
            if iteration % 2:
                centres = self._merged(centres, sizes)
            else:
                centres = self._split(centres, deviations, sizes * (sizes >= 2 * fewest))
        return centres[np.argsort(centres.sum(1))]

    def _split(self, centres: Array, deviations: Array, sizes: Array) -> Array:
        """Halve the wide classes for which there is room, those with the most scatter first."""
        widest = deviations.max(1)
        scatter = sizes * widest**2 * (widest > self.split_deviation)
        order = np.argsort(-scatter, kind="stable")
        chosen = order[scatter[order] > 0][: self.most_classes - len(centres)]
        steps = np.zeros_like(centres)
        steps[chosen, deviations[chosen].argmax(1)] = widest[chosen]
        return np.concatenate([centres - steps, (centres + steps)[chosen]])

    def _merged(self, centres: Array, sizes: Array) -> Array:
        """Join close pairs, the closest first and each class once."""
        first, second = np.triu_indices(len(centres), 1)
        distances = np.linalg.norm(centres[first] - centres[second], axis=1)
        untouched, joined = np.ones(len(centres), bool), []
        for place in np.argsort(distances, kind="stable")[: np.count_nonzero(distances < self.merge_distance)]:
            pair = [first[place], second[place]]
            if untouched[pair].all():
                untouched[pair] = False
                joined.append(np.average(centres[pair], 0, sizes[pair]))
        return np.array([*centres[untouched], *joined])


def _reassigned(points: Array, centres: Array, fewest: int) -> tuple[Array, Array, Array]:
    """The mean, deviations and size of each class, after those with under `fewest` points gave theirs away."""
    labels = nearest_centre(points, centres)
    sizes = np.bincount(labels, minlength=len(centres))
    if sizes.min() < min(fewest, sizes.max()):
        labels = nearest_centre(points, centres[sizes >= min(fewest, sizes.max())])
    members = [points[labels == label] for label in np.unique(labels)]
    means, deviations = np.array([each.mean(0) for each in members]), np.array([each.std(0) for each in members])
    return means, deviations, np.array([len(each) for each in members])
