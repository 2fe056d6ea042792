"""Global fitting, and the choice of predictors that all the methods share."""

from dataclasses import replace

import numpy as np
import pytest

import support
from rastermend.core.detectors.global_fit import fit_global_fit, global_fit
from rastermend.core.detectors.predictors import BandSample
from rastermend.core.messages import RasterMendError
from rastermend.core.run.methods import METHODS
from rastermend.core.scenes.restore import restore_array
from rastermend.core.scenes.scene import ArrayScene


def rows_lost(image, band):
    mask = np.zeros(image.shape, bool)
    mask[band, 1::2] = True
    return mask


@pytest.mark.parametrize("degree", [1, 2, 3, 4])
def test_it_is_the_least_squares_polynomial(degree):
    image = support.landscape()
    mask = rows_lost(image, 1)
    x, y, lost = image[3], image[1], mask[1]
    expected = np.polyval(np.polyfit(x[~lost], y[~lost], degree), x[lost])
    expected = np.clip(expected, y[~lost].min() - np.ptp(y[~lost]) / 4, y[~lost].max() + np.ptp(y[~lost]) / 4)
    np.testing.assert_allclose(global_fit(image, mask, 1, predictors=[3], degree=degree)[mask], expected, rtol=1e-7)


def test_the_reported_coefficients_are_in_stored_units():
    x = np.random.default_rng(0).uniform(1000, 3000, (30, 30))
    image = np.stack([x, 7 + 0.5 * x + 1e-4 * x**2])
    details = fit_global_fit(ArrayScene(image, rows_lost(image, 1)), band=1).details
    assert details == {"predictors": [1], "coefficients": pytest.approx([7, 0.5, 1e-4])}


def test_the_curve_does_not_run_wild_beyond_its_data():
    image = support.landscape()
    image[3, 1, 1] = 1e6
    restored = global_fit(image, rows_lost(image, 1), 1, predictors=[3], degree=4)
    assert abs(restored[1, 1, 1] - image[1].mean()) < 1.5 * np.ptp(image[1])


@pytest.mark.parametrize(
    ("curve", "formula"),
    [
        ("wang_cubic", lambda r: 1.6032 * r**3 - 1.9458 * r**2 + 1.7948 * r + 0.012396),
        ("wang_quadratic", lambda r: -0.70472 * r**2 + 1.5369 * r + 0.025409),
    ],
)
def test_wangs_curves_need_no_valid_cell_and_honour_scales(curve, formula):
    reflectance = np.random.default_rng(0).uniform(0, 0.6, (7, 20, 20))
    mask = np.zeros(reflectance.shape, bool)
    mask[5] = True
    expected = formula(reflectance[6])
    np.testing.assert_allclose(global_fit(reflectance, mask, 5, curve=curve)[5], expected)
    np.testing.assert_allclose(
        global_fit(reflectance * 1e4, mask, 5, curve=curve, reflectance_scale=1e-4)[5], expected * 1e4
    )
    scene = ArrayScene((reflectance + 0.2) / 2e-5, mask)
    scene.layout = replace(scene.layout, scales=[(2e-5, -0.2)] * 5 + [(1e-4, 0.1), (2e-5, -0.2)])
    restored = restore_array(scene, fit_global_fit(scene, band=5, curve=curve))
    np.testing.assert_allclose(restored[5] * 1e-4 + 0.1, expected)
    with pytest.raises(RasterMendError, match="REFLECTANCE_SCALE"):
        global_fit(reflectance * 1e4, mask, 5, curve=curve)


def test_predictors_rank_by_correlation_and_by_presence_in_the_gaps():
    generator = np.random.default_rng(0)
    image = generator.normal(size=(40, 40)) + generator.normal(size=(5, 40, 40)) * np.c_[[0, 2, 0.5, 0.1, 1]][..., None]
    image[2] *= -1
    mask = rows_lost(image, 0)
    assert BandSample.of(ArrayScene(image, mask), 0, 0).ranking == [3, 2, 4, 1]
    mask[3] = mask[0]
    assert BandSample.of(ArrayScene(image, mask), 0, 0).ranking == [2, 4, 1]


@pytest.mark.parametrize(
    ("method", "expected"),
    [
        ("globalfit", {"predictors": [7]}),
        ("localfit", {"predictors": [7]}),
        ("withinclassglobalfit", {"predictors": [7], "class_bands": [2, 5, 7]}),
        ("withinclasslocalfit", {"predictors": [7], "class_bands": [2, 5, 7]}),
        ("spectralinpainting", {"predictors": [3, 4, 5, 7]}),
        ("qir", {"predictors": [1, 3, 4, 5, 7]}),
    ],
)
def test_only_modis_band_6_gets_the_papers_bands(method, expected):
    image = support.landscape(7, 40, 40)
    image[0] = image[5] + 1
    scene = ArrayScene(image, rows_lost(image, 5))
    assert METHODS[method].fit(scene, band=5).details["predictors"] != expected["predictors"]
    scene.layout = replace(scene.layout, is_modis=True)
    details = METHODS[method].fit(scene, band=5).details
    assert {name: details[name] for name in expected} == expected
