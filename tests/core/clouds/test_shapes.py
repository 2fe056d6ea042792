"""The quick morphology, against scipy's."""

import numpy as np
import pytest
from scipy import ndimage

from rastermend.core.examine.clouds.shapes import grown, linked


@pytest.mark.parametrize("radius", [1, 2, 5, 14])
def test_growing_is_a_dilation_by_an_octagon(radius):
    mask = np.random.default_rng(radius).random((70, 50)) < 0.002
    rows, columns = abs(np.mgrid[-radius : radius + 1, -radius : radius + 1])
    assert (grown(mask, radius) == ndimage.binary_dilation(mask, rows + columns <= radius + radius // 2)).all()


def test_linking_is_a_propagation():
    field = np.random.default_rng(0).random((40, 40))
    assert (linked(field < 0.01, field < 0.5, 80) == ndimage.binary_propagation(field < 0.01, mask=field < 0.5)).all()
