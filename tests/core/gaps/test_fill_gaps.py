"""Guided kriging: its equations, what each helper adds, and that no helper does harm."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import ndimage

from rastermend.core.gaps.fill_gaps import fill_gaps, fit_fill_gaps
from rastermend.core.gaps.neighbour_fill import neighbour_fill
from rastermend.core.kriging.kriging import GUIDED, SPATIAL, Neighbours
from rastermend.core.numerics import accelerators
from rastermend.core.numerics.kernels.vectorised.trend import regional_trend, with_box_means
from rastermend.core.scenes.damage import cloud_mask, coarsen
from rastermend.core.scenes.restore import restore_array
from rastermend.core.scenes.scene import ArrayScene
from rastermend.core.scenes.view import Relabelled
from support import SAMPLE, landscape, read, rmse, stripes

TRUTH = read(SAMPLE)[:, 40:200, 40:200].astype(np.float32)
GAPS = stripes(160, 160, 8, 33)
OTHER_DATE = np.sqrt(TRUTH[:4]) * 12 + np.random.default_rng(0).normal(0, 2, (4, 160, 160))


def error(mask=GAPS, **helpers):
    return rmse(fill_gaps(TRUTH, mask, **helpers), TRUTH, np.broadcast_to(mask, TRUTH.shape))


@pytest.fixture(scope="module")
def plain():
    return fill_gaps(TRUTH, GAPS)


@pytest.fixture(scope="module")
def alone(plain):
    return rmse(plain, TRUTH, (..., GAPS))


def literal_covariance(c, first, second, guide, centre):
    steps = np.subtract(first, second) @ [[np.exp(c.stretch), c.shear], [0, np.exp(-c.stretch)]]
    a, b = (guide[:, row, column] - guide[:, centre[0], centre[1]] for row, column in (first, second))
    d, s = np.hypot(*steps), (1 + c.likeness * np.linalg.norm(a - b)) ** -2
    short = c.share * (c.short_free + (1 - c.short_free) * s) / (1 + (d / c.short_range) ** 2)
    long = (1 - c.share) * (c.long_free + (1 - c.long_free) * s) / (1 + d / c.long_range) ** 2
    return short + long + c.drift * a @ b + c.nugget * (first == second)


@pytest.mark.parametrize("layers", [0, 3])
def test_weights_solve_the_kriging_equations(either_path, layers):
    guide = np.random.default_rng(1).normal(0, 0.5, (layers, 30, 30)).astype(np.float32)
    gaps = stripes(30, 30)
    c = replace(GUIDED if layers else SPATIAL, stretch=0.2, shear=-0.1)
    matrix, variance = Neighbours(~gaps, gaps, guide if layers else None).weights(c)
    matrix = matrix.toarray()
    for number, centre in list(enumerate(zip(*np.nonzero(gaps))))[::17]:
        used = np.flatnonzero(matrix[number])
        points = [divmod(pixel, 30) for pixel in used]
        assert 6 <= len(points) <= 24 and not gaps.ravel()[used].any()
        among = [[literal_covariance(c, p, q, guide, centre) for q in points] for p in points]
        towards = [literal_covariance(c, p, centre, guide, centre) for p in points]
        expected = np.linalg.solve(among, towards)
        np.testing.assert_allclose(matrix[number, used], expected, atol=1e-3)
        assert variance[number] == pytest.approx(1 + c.nugget - expected @ towards, abs=1e-3)


@pytest.mark.parametrize("layers", [0, 4])
def test_the_twins_choose_the_same_neighbours(monkeypatch, layers):
    gaps = cloud_mask((120, 120), cover=0.6, size=100)
    guide = np.random.default_rng(2).normal(size=(layers, 120, 120)).astype(np.float32) if layers else None
    compiled = Neighbours(~gaps, gaps, guide).weights(GUIDED)[0]
    monkeypatch.setenv(accelerators.NUMBA_SWITCH, "1")
    assert abs(compiled - Neighbours(~gaps, gaps, guide).weights(GUIDED)[0]).max() < 1e-3


@pytest.mark.parametrize("shape", [(9, 37), (1, 1), (2, 3)])
def test_the_trend_is_its_features_times_its_slopes(either_path, shape):
    generator, patched = np.random.default_rng(5), np.array([0, 2])
    fine, centres, slopes, down, across = (
        generator.normal(size=size).astype(np.float32)
        for size in ((3, *shape), (5, 3), (2, 3, 4, 27), (2, shape[0]), (3, shape[1]))
    )
    layers = with_box_means(fine, 7)
    np.testing.assert_allclose(layers[3:], ndimage.uniform_filter(fine, (1, 7, 7)), atol=1e-5)
    padded = np.pad(fine[patched], ((0, 0), (1, 1), (1, 1)), "edge")
    around = [padded[:, i : i + shape[0], j : j + shape[1]] for i in range(3) for j in range(3) if (i, j) != (1, 1)]
    features = np.concatenate([layers, *around, np.exp(-np.linalg.norm(fine - centres[..., None, None], axis=1))])
    expected = np.einsum("ijbf,frc,ir,jc->brc", slopes, features, down, across)
    np.testing.assert_allclose(regional_trend(layers, patched, centres, slopes, down, across), expected, atol=1e-3)


def test_it_beats_the_published_method_alone(alone):
    assert alone < 0.92 * rmse(neighbour_fill(TRUTH, GAPS), TRUTH, (..., GAPS))


def test_a_reference_that_determines_the_image_gives_it_back():
    mixing = np.random.default_rng(3).normal(size=(6, 6)) + 3 * np.eye(6)
    assert error(references=[np.tensordot(mixing, TRUTH, 1) + 500]) < 0.03 * TRUTH.std()


def test_each_helper_adds_to_the_others_with_numba_and_without(alone, monkeypatch):
    coarse = coarsen(TRUTH, 5)
    with_date, with_coarse = error(references=[OTHER_DATE]), error(coarse=coarse)
    assert with_date < 0.7 * alone and with_coarse < 0.85 * alone
    with_both = error(references=[OTHER_DATE], coarse=coarse)
    assert with_both < 0.97 * min(with_date, with_coarse)
    for switch in (accelerators.NUMBA_SWITCH, accelerators.SKLEARN_SWITCH):
        monkeypatch.setenv(switch, "1")
    assert error(references=[OTHER_DATE], coarse=coarse) == pytest.approx(with_both, rel=0.02)


def test_blocks_agree_with_an_exact_coarse_image(plain):
    coarse = coarsen(TRUTH, 5)
    before, after = (rmse(coarsen(each, 5), coarse) for each in (plain, fill_gaps(TRUTH, GAPS, coarse=coarse)))
    assert after < 0.15 * before


def test_references_cover_each_others_gaps():
    first, second = (np.where(np.roll(GAPS, shift, 0), np.nan, OTHER_DATE) for shift in (2, 14))
    assert error(references=[first, second]) < 0.75 * error(references=[first])


def test_a_reference_helps_where_it_reaches(plain):
    half = OTHER_DATE.copy()
    half[:, :, 80:] = np.nan
    filled = fill_gaps(TRUTH, GAPS, [half])
    left = np.arange(160) < 80
    assert rmse(filled, TRUTH, (..., GAPS & left)) < 0.7 * rmse(plain, TRUTH, (..., GAPS & left))
    assert rmse(filled, TRUTH, (..., GAPS & ~left)) < 1.03 * rmse(plain, TRUTH, (..., GAPS & ~left))


USELESS = {
    "another place": {"references": [TRUTH[:, ::-1]]},
    "overcast": {"references": [np.where(cloud_mask((160, 160), cover=0.8, size=30), 250, OTHER_DATE)]},
    "constant": {"references": [np.ones((1, 160, 160))], "coarse": np.ones((2, 32, 32))},
    "empty": {"references": [np.full((2, 160, 160), np.nan)], "coarse": np.full((1, 32, 32), np.nan)},
    "shifted coarse": {"coarse": np.roll(coarsen(TRUTH, 5), (4, 5), (1, 2))},
}


@pytest.mark.parametrize("helpers", USELESS.values(), ids=USELESS)
def test_a_useless_helper_does_no_harm(alone, helpers):
    assert error(**helpers) < 1.005 * alone


def test_it_says_when_a_helper_was_left_out():
    model = fit_fill_gaps(ArrayScene(TRUTH, GAPS, **USELESS["another place"]))
    assert model.details["references_used"] == [] and "not used" in model.warnings[0]


@pytest.mark.parametrize("whole_pixels", [True, False])
def test_surviving_bands_inform_the_others(plain, whole_pixels):
    mask = np.zeros(TRUTH.shape, bool)
    mask[4] = GAPS
    mask[0] = not whole_pixels and ~GAPS
    filled = fill_gaps(TRUTH, mask)
    assert rmse(filled[4], TRUTH[4], GAPS) < (0.45 if whole_pixels else 0.6) * rmse(plain[4], TRUTH[4], GAPS)


@pytest.mark.parametrize("helped", [False, True])
def test_a_hole_across_tiles_has_no_seam(helped):
    texture = ndimage.gaussian_filter(np.random.default_rng(4).normal(size=(2, 1, 420, 420)), (0, 0, 12, 12)) * 400
    hole = np.hypot(*np.ogrid[-200:220, -190:230]) < 140
    scene = ArrayScene(texture.sum(0), hole, references=[texture[0]] if helped else [])
    model = fit_fill_gaps(scene)
    whole, tiled = restore_array(scene, model), restore_array(scene, replace(model, tile_size=128))
    assert np.abs(whole - tiled).max() < 0.05 * texture.std()
    assert np.abs(np.diff(whole, axis=2)).max() < 0.5 * texture.std()


@pytest.mark.parametrize("seed", range(12))
def test_any_shape_and_mask_is_filled_within_reason(seed):
    generator = np.random.default_rng(seed)
    bands, rows, columns = generator.choice([1, 3, 20]), *generator.choice([1, 7, 50, 90], 2)
    truth = landscape(bands, rows + 1, columns + 1, seed)[:, 1:, 1:] * 10.0 ** generator.integers(-6, 9)
    mask = generator.random((generator.choice([1, bands]), rows, columns)) < generator.choice([0.02, 0.5, 0.95])
    mask[:, 0, 0] = False
    helpers = {"references": [truth[:2] ** 2], "coarse": coarsen(truth, 3), "factor": 3} if seed % 2 else {}
    filled = fill_gaps(truth, mask, **helpers)
    valid = ~np.broadcast_to(mask, truth.shape)
    assert np.array_equal(filled[valid], truth[valid])
    assert np.abs(filled - truth).max() <= 1.5 * np.ptp(truth)
    assert np.array_equal(filled, fill_gaps(truth, mask, **helpers))


def test_helpers_are_judged_even_for_one_small_hole():
    hole = np.zeros((160, 160), bool)
    hole[70:80, 70:80] = True
    for reference, used in ((TRUTH[:, ::-1], []), (OTHER_DATE, [1])):
        assert fit_fill_gaps(ArrayScene(TRUTH, hole, references=[reference])).details["references_used"] == used


def test_a_reference_of_one_corner_is_used_there(plain):
    corner = np.full_like(OTHER_DATE, np.nan)
    corner[:, :40, :40] = OTHER_DATE[:, :40, :40]
    cells = (..., GAPS & ~np.isnan(corner[0]))
    assert rmse(fill_gaps(TRUTH, GAPS, [corner]), TRUTH, cells) < 0.8 * rmse(plain, TRUTH, cells)


def test_the_quick_effort_is_nearly_as_good():
    scene = ArrayScene(TRUTH, GAPS, references=[OTHER_DATE])
    quick = Relabelled(scene, replace(scene.layout, effort="quick"))
    full, less = (rmse(restore_array(scene, fit_fill_gaps(each)), TRUTH, (..., GAPS)) for each in (scene, quick))
    assert full != less < 1.1 * full
    assert replace(scene.layout, rows=2000, columns=1001).thrifty and not scene.layout.thrifty
