"""STARFM against its equations, pixel by pixel."""

import itertools
import math

import numpy as np
import pytest

from rastermend.core.fusion.starfm import starfm
from support import landscape

WINDOW, CLASSES, UNCERTAINTY = 7, 4, 2.0


def as_published(pairs, coarse, row, column):
    """With one count added to each difference, as the docstring says."""
    count, centre = UNCERTAINTY / 20, (row, column)
    own = [(fine, before) for fine, before in pairs if not np.isnan(fine[centre] + before[centre] + coarse[centre])]
    if not own:
        return np.nan
    exact = [f[centre] + coarse[centre] - b[centre] for f, b in own if b[centre] in (f[centre], coarse[centre])]
    if exact:
        return np.mean(exact)
    most_spectral = max(abs(fine[centre] - before[centre]) for fine, before in own) + math.hypot(
        UNCERTAINTY, UNCERTAINTY
    )
    most_temporal = max(abs(before[centre] - coarse[centre]) for _, before in own) + math.sqrt(2) * UNCERTAINTY
    offers, weights = [], []
    for (fine, before), at in itertools.product(own, np.ndindex(coarse.shape)):
        down, across = at[0] - row, at[1] - column
        spectral, temporal = abs(fine[at] - before[at]), abs(before[at] - coarse[at])
        near = max(abs(down), abs(across)) <= WINDOW // 2
        alike = near and abs(fine[at] - fine[centre]) <= 2 * np.nanstd(fine) / CLASSES
        if alike and spectral < most_spectral and temporal < most_temporal:
            distance = 1 + math.hypot(down, across) / (WINDOW / 2)
            weights.append(1 / ((spectral + count) * (temporal + count) * distance))
            offers.append(coarse[at] + fine[at] - before[at])
    return np.average(offers, weights=weights)


@pytest.mark.parametrize("count", [1, 2])
def test_it_is_the_published_method(count):
    fine = np.rint([landscape(1, 12, 12, 3, 6)[0] + landscape(1, 12, 12, seed)[0] / 3 for seed in range(3)])
    coarse = np.rint(fine.reshape(3, 4, 3, 4, 3).mean((2, 4))).repeat(3, 1).repeat(3, 2)
    fine[1, 2:4, 5:9], fine[2, 3, 5], coarse[0, 9:, 9:], coarse[0, :3, :3] = np.nan, np.nan, np.nan, coarse[1, 0, 0]
    pairs, wanted = list(zip(fine[1:], coarse[1:]))[:count], np.ones((12, 12), bool)
    wanted[6, 6] = False
    options = {"uncertainty": UNCERTAINTY, "window": WINDOW, "classes": CLASSES}
    found = starfm(pairs, coarse[0], wanted, deviations=[np.nanstd(each) for each, _ in pairs], **options)
    expected = np.reshape([as_published(pairs, coarse[0], *at) for at in np.ndindex(12, 12)], (12, 12))
    np.testing.assert_allclose(found, np.where(wanted, expected, np.nan), rtol=1e-5)
