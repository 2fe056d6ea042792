"""Limits, codes and fill values, on data whose kind is known."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import ndimage

from rastermend.core.examine.value_kinds import hard_limits, holds_codes, undeclared_fill
from rastermend.core.gaps.fill_codes import fit_fill_codes
from rastermend.core.gaps.nearest_class import fit_nearest_class
from rastermend.core.scenes.restore import restore_array
from rastermend.core.scenes.scene import ArrayScene
from support import SAMPLE, clouds, read

SCENE = read(SAMPLE)[:, :200, :200]
FIELDS = ndimage.gaussian_filter(np.random.default_rng(0).normal(size=(6, 200, 200)), (0, 6, 6))
FIELDS /= FIELDS.std()
WAVES, CLASSES = FIELDS[:1], FIELDS.argmax(0)[None]
HOLES = clouds((200, 200), 0.2, 10)


@pytest.mark.parametrize(
    ("values", "limits"),
    [
        (np.maximum(WAVES, 0) ** 2, (0, np.inf)),
        (np.tanh(WAVES), (-1, 1)),
        (0.4 + 0.5 * np.tanh(WAVES), (-1, 1)),
        (np.clip(60 + 40 * WAVES, 0, 100), (0, 100)),
        (50 + 50 * np.tanh(2 * WAVES), (0, 100)),
        (np.minimum(4000 + 100 * WAVES, 4095), (-np.inf, 4095)),
        (280 + 5 * WAVES, (-np.inf, np.inf)),
        (20 * WAVES, (-np.inf, np.inf)),
        (99 + 10 * (WAVES - WAVES.max()), (0, np.inf)),
    ],
    ids=["rain", "index", "NDVI", "percent", "soft percent", "saturated", "kelvin", "anomaly", "hill under 100"],
)
def test_hard_limits(values, limits):
    assert hard_limits(ArrayScene(values)).tolist() == [list(limits)]


def test_limits_follow_a_declared_scale():
    scene = ArrayScene(np.rint(240 * np.tanh(WAVES / 2)))
    scene.layout = replace(scene.layout, scales=[(0.004, 0)])
    assert hard_limits(scene).tolist() == [[-250, 250]]


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        (CLASSES, True),
        (np.array([11, 21, 42, 82, 95])[np.digitize(WAVES, (-1, -0.3, 0.3, 1))], True),
        (WAVES > 0, True),
        (np.rint(2 * WAVES), False),
        (np.rint(np.maximum(8 * FIELDS[:1] + 3 * np.random.default_rng(0).normal(size=(200, 200)), 0)), False),
        (SCENE, False),
        (SCENE[:1] // 8, False),
        (CLASSES + 0.5, False),
    ],
    ids=["classes", "spaced codes", "mask", "terraces", "rain", "scene", "coarse counts", "fractions"],
)
def test_codes_are_told_from_measurements(values, expected):
    assert holds_codes(ArrayScene(values, HOLES)) == expected


@pytest.mark.parametrize("value", [-9999, -32768, 65535, 9.96921e36, -1e30, -7777, 0, 255])
def test_an_undeclared_fill_value_is_named(value):
    found, share = undeclared_fill(ArrayScene(np.where(HOLES, value, np.clip(SCENE, 40.0, 180.0))).census.lattice)
    assert (found, share) == pytest.approx((value, 0.2), rel=0.01)


def test_white_gaps_are_told_from_saturation():
    bright = np.minimum(SCENE[:3] * 2.2, 255).round()
    assert (bright == 255).all(0).any() and undeclared_fill(ArrayScene(bright).census.lattice) is None
    assert undeclared_fill(ArrayScene(np.where(HOLES, 255, bright)).census.lattice)[0] == 255


@pytest.mark.parametrize("values", [SCENE, SCENE[4:5], np.maximum(WAVES, 0), np.exp(2 * WAVES)])
def test_ordinary_extremes_are_no_fill_value(values):
    assert undeclared_fill(ArrayScene(values).census.lattice) is None


def agreement(fit, **helpers):
    scene = ArrayScene(CLASSES, HOLES, **helpers)
    filled = restore_array(scene, fit(scene))
    assert np.isin(filled, CLASSES).all()
    return np.mean((filled == CLASSES)[:, HOLES])


def test_a_vote_is_as_good_as_the_nearest_pixel_and_references_make_it_far_better():
    alone = agreement(fit_fill_codes)
    assert alone > agreement(fit_nearest_class) - 0.01
    generator = np.random.default_rng(1)
    image = np.moveaxis(generator.normal(size=(6, 4))[CLASSES[0]], -1, 0) + generator.normal(0, 0.3, (4, 200, 200))
    assert agreement(fit_fill_codes, references=[(7 * CLASSES + 3) % 11]) > 0.98
    assert agreement(fit_fill_codes, references=[image]) > 0.93 > alone + 0.1
    assert agreement(fit_fill_codes, references=[generator.normal(size=image.shape)]) > alone - 0.02
