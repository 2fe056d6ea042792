"""Haze and shadow beside holes, on a real scene with a rim of known extent."""

import numpy as np
import pytest
from scipy import ndimage

from rastermend.core.examine.rim.finding import find_rim
from rastermend.core.scenes.scene import ArrayScene
from support import SAMPLE, clouds, read, stripes, with_rim

TRUTH = read(SAMPLE)[:, :300, :260].astype(np.float32)
SHAPE = TRUTH.shape[1:]
HOLES = clouds(SHAPE, 0.12, 12)


def rim_of(image, holes):
    scene = ArrayScene(image, holes)
    rim = find_rim(scene)
    return rim, None if rim is None else rim.mask.read(scene.layout.extent)


@pytest.mark.parametrize(
    ("width", "strength", "towards"), [(2, 0.5, None), (4, 0.2, None), (9, 0.5, None), (4, 0.7, 0)]
)
def test_a_rim_is_found_with_its_width(width, strength, towards):
    image, dirty = with_rim(TRUTH, HOLES, width, strength, towards)
    rim, cells = rim_of(image, HOLES)
    assert width - 1 <= rim.width <= width + 1
    assert cells[0][dirty].mean() > 0.7 and cells[0][~dirty].sum() < 0.2 * dirty.sum()


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("bands", [slice(None), slice(3, 4)])
def test_clean_ground_has_no_rim(seed, bands):
    assert rim_of(TRUTH[bands], clouds(SHAPE, 0.05 + 0.06 * seed, 6 + 3 * seed, seed))[0] is None


def test_a_hill_under_a_hole_is_no_rim():
    row, column = np.indices(SHAPE)
    distance = np.hypot(row - 150, column - 130)
    assert rim_of((1000 - 5 * distance)[None], distance < 40)[0] is None


def test_holes_that_follow_the_ground_have_no_rim_if_a_reference_shows_that_ground():
    mountains = np.exp(-ndimage.distance_transform_edt(~HOLES) / 3)
    today, before = (TRUTH[[band]] / TRUTH[band].std() - size * mountains for band, size in ((4, 4), (0, 2.5)))
    assert find_rim(ArrayScene(today, HOLES)) is not None
    assert find_rim(ArrayScene(today, HOLES, references=[before])) is None
    assert find_rim(ArrayScene(today, HOLES, references=[before + 2.5 * mountains])) is not None


def test_clean_holes_and_stripes_keep_their_edges_beside_a_hazy_cloud():
    row, column = np.indices(SHAPE)
    cloud, others = np.hypot(row - 70, column - 80) < 35, (stripes(*SHAPE, 6, 40) | HOLES) & (row > 150)
    image, dirty = with_rim(TRUTH, cloud)
    cells = rim_of(image, cloud | others)[1][0]
    assert cells[dirty].mean() > 0.95
    assert cells[ndimage.binary_dilation(others) & ~others].mean() < 0.1


def test_each_date_of_a_stack_has_a_rim_of_its_own():
    holes = np.array([clouds(SHAPE, 0.12, 12, seed) for seed in range(4)])
    image = TRUTH[:4].copy()
    image[2:3], dirty = with_rim(image[2:3], holes[2])
    cells = rim_of(image, holes)[1]
    assert cells[2][dirty].mean() > 0.7 and not cells[[0, 1, 3]].any()
