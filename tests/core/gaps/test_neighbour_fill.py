import numpy as np
import pytest

import support
from rastermend.core.gaps.neighbour_fill import neighbour_fill


def transcribed(band, mask, nearest):
    """Steps 3 to 7 of the paper, accepting one neighbour for a sweep when the last filled nothing."""
    band, mask, needed = band.copy(), mask.copy(), 2
    while mask.any():
        before = mask.sum()
        for y, x in zip(*np.nonzero(mask)):
            places = [(y, x - 1), (y, x + 1), (y - 1, x), (y + 1, x)]
            known = [band[v, u] for v, u in places if 0 <= v < len(band) and 0 <= u < band.shape[1] and not mask[v, u]]
            if len(known) >= needed:
                mean = sum(known) / len(known)
                band[y, x] = known[np.argmin(np.abs(np.array(known) - mean))] if nearest else mean
                mask[y, x] = False
        needed = 1 if mask.sum() == before else 2
    return band


@pytest.mark.parametrize("nearest", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_follows_the_paper(either_path, nearest, seed):
    image = np.rint(support.landscape(2, 30, 35, seed))
    mask = support.stripes(30, 35) | (np.random.default_rng(seed).random(image.shape) < 0.2 * seed)
    expected = [transcribed(band, cells, nearest) for band, cells in zip(image, mask)]
    np.testing.assert_allclose(neighbour_fill(image, mask, nearest=nearest), expected, rtol=1e-12)


def test_crosses_a_level_stripe(either_path):
    image, mask = support.landscape(1, 20, 20), np.zeros((20, 20), bool)
    mask[8:13] = True
    np.testing.assert_allclose(neighbour_fill(image, mask)[0], transcribed(image[0], mask, False))


def test_nearest_invents_no_value(either_path):
    image, mask = support.landscape(1), support.stripes(96, 96)
    assert np.isin(neighbour_fill(image, mask, nearest=True), image[:, ~mask]).all()


def test_a_hole_larger_than_a_tile_is_filled_without_a_seam(either_path):
    image = np.add.outer(np.arange(200.0), np.arange(1100.0))[None]
    mask = np.zeros(image.shape, bool)
    mask[:, 60:140, 100:1000] = True
    steps = np.abs(np.diff(neighbour_fill(image, mask)[0, 60:140], axis=1))
    assert steps[:, 511].max() < 2 * steps[:, 490:510].max()


def test_tiles_whose_halos_start_inside_a_hole_leave_no_seam(either_path):
    row, column = np.ogrid[:800, :800]
    mask = np.hypot(row - 450, column - 450) < 320
    (result,) = neighbour_fill(support.landscape(1, 800, 800), mask)
    for lines in (result, result.T):
        steps = np.abs(np.diff(lines[:, 250:650], axis=0)).mean(1)
        assert steps[511] < 1.5 * steps[520:560].mean()
        assert steps[400:511].max() < 3 * steps[520:560].mean()


def test_an_empty_band_stays_empty(either_path):
    image = support.landscape(2, 20, 20)
    image[1] = np.nan
    result = neighbour_fill(image, support.stripes(20, 20))
    assert np.isfinite(result[0]).all() and np.isnan(result[1]).all()
