"""What all four methods promise."""

import numpy as np
import pytest
from cubes import dead_elements, mixed_cube, noisy

from rastermend.core.hyperspectral.mnf import mnf
from rastermend.core.hyperspectral.restore_cube import restore_cube
from rastermend.core.hyperspectral.sparse_unmixing import sparse_unmixing
from rastermend.core.hyperspectral.unmixing_denoise import unmixing_denoise
from rastermend.core.messages import RasterMendError
from support import rmse

SIGNAL = mixed_cube(rows=32, columns=40)[0]
IMAGE = noisy(SIGNAL)
pytestmark = pytest.mark.parametrize("method", [restore_cube, sparse_unmixing, unmixing_denoise, mnf])
SHARE_OF_NOISE_LEFT = {restore_cube: 0.35, sparse_unmixing: 0.65, unmixing_denoise: 0.55, mnf: 0.4}


def test_noise_is_removed_and_dead_cells_are_repaired(method, either_path):
    dead = dead_elements(IMAGE.shape)
    restored = method(IMAGE, dead)
    assert rmse(restored, SIGNAL) < 50 * SHARE_OF_NOISE_LEFT[method]
    assert rmse(restored, SIGNAL, dead) < 60 * SHARE_OF_NOISE_LEFT[method]


def test_repair_alone_keeps_valid_cells_and_never_sees_dead_ones(method):
    dead = dead_elements(IMAGE.shape)
    restored = method(IMAGE, dead, denoise=False)
    np.testing.assert_array_equal(restored[~dead], IMAGE[~dead])
    np.testing.assert_array_equal(restored, method(np.where(dead, np.float32(1e6), IMAGE), dead, denoise=False))
    assert rmse(restored, SIGNAL, dead) < 40


def test_only_chosen_bands_change(method):
    assert np.flatnonzero((method(IMAGE, bands=[3, 7]) != IMAGE).any((1, 2))).tolist() == [3, 7]


def test_empty_and_constant_bands_pass_through_and_zero_is_a_value(method):
    image = IMAGE.copy()
    image[4], image[9], image[11] = np.nan, 7, 0
    image[9, :, 5] = np.nan
    restored = method(image)
    assert np.isnan(restored[4]).all()
    assert (restored[9] == 7).all()
    assert (restored[11] == 0).all()
    assert rmse(restored[12:], SIGNAL[12:]) < 35


def test_pixels_missing_in_all_bands_are_interpolated(method):
    hole = np.zeros(IMAGE.shape[1:], bool)
    hole[10:13, 20:23] = hole[0, 0] = True
    restored = method(IMAGE, hole)
    assert rmse(restored[:, hole], SIGNAL[:, hole]) < 0.7 * SIGNAL.std((1, 2)).mean()
    assert rmse(restored[:, ~hole], SIGNAL[:, ~hole]) < 35


@pytest.mark.parametrize("unit", [1e-8, 1e6])
def test_the_unit_does_not_matter(method, unit):
    assert rmse(method(IMAGE * np.float32(unit)) / unit, method(IMAGE)) < 3


@pytest.mark.parametrize("damage", ["none", "repeated band", "one row", "a third dead", "half a band", "water"])
def test_awkward_cubes_come_out_whole_and_no_worse(method, damage):
    signal, image = SIGNAL.copy(), IMAGE.copy()
    if damage == "none":
        image = SIGNAL.astype(np.float32)
    elif damage == "repeated band":
        signal[6], image[6] = signal[5], image[5]
    elif damage == "one row":
        signal, image = signal.reshape(30, 1, -1), image.reshape(30, 1, -1)
    elif damage == "a third dead":
        image[np.random.default_rng(0).random(image.shape) < 1 / 3] = np.nan
    elif damage == "half a band":
        image[8, :16] = np.nan
    else:
        signal[20:, :, :12] = image[20:, :, :12] = 0
    assert rmse(method(image), signal) < (1 if damage == "none" else 50)


@pytest.mark.parametrize(
    ("image", "options", "words"),
    [
        (IMAGE[:6], {}, "at least 10 bands.*restoreband"),
        (IMAGE[:, :5, :5], {}, "valid pixels.*fillgaps"),
        (np.ones((30, 20, 20)), {}, "varying data"),
        (IMAGE, {"bands": [30]}, "band is 31"),
        (IMAGE, {"snr": 0}, "snr is 0"),
    ],
)
def test_refusals_name_a_remedy(method, image, options, words):
    with pytest.raises(RasterMendError, match=words):
        method(image, **options)
