"""The recommended method for a band: each stage against its plain formula, and the whole against the others."""

import numpy as np
import pytest
from scipy import ndimage

import support
from rastermend.core.detectors.imputation import Imputer
from rastermend.core.detectors.local_regression import local_regression
from rastermend.core.detectors.predictors import BandSample
from rastermend.core.detectors.residual_kriging import ResidualKriging, autocovariance
from rastermend.core.detectors.restore_band import fit_restore_band, restore_band
from rastermend.core.detectors.ridge import correlation_within, grouped_ridge, ridge
from rastermend.core.detectors.trend import BandFeatures, BandTrend
from rastermend.core.run.methods import METHODS
from rastermend.core.scenes.damage import dead_row_mask
from rastermend.core.scenes.restore import restore_array, restore_tile
from rastermend.core.scenes.scene import ArrayScene
from rastermend.core.window import Window


def rows_lost(image, band):
    mask = np.zeros(image.shape, bool)
    mask[band] = dead_row_mask(Window(0, 0, *image.shape[1:]))
    return mask


def test_ridge_is_scikit_learns_at_a_penalty_that_follows_the_noise():
    from sklearn.linear_model import Ridge

    generator = np.random.default_rng(0)
    rows, weights = generator.normal(size=(300, 40)), generator.uniform(0.5, 2, 300)
    chosen = []
    for noise in (0.01, 10):
        targets = 5 + rows[:, :8].sum(1) + generator.normal(0, noise, 300)
        solution, constant = ridge(rows, targets, weights)
        fits = [Ridge(weights.sum() * 10**power).fit(rows, targets, weights) for power in np.arange(-8, 1.5, 0.5)]
        chosen.append(np.argmin([np.abs(fit.coef_ - solution).max() for fit in fits]))
        assert [*solution, constant] == pytest.approx([*fits[chosen[-1]].coef_, fits[chosen[-1]].intercept_], abs=1e-5)
    assert chosen[0] + 5 < chosen[1]


def test_grouped_ridge_is_generalised_least_squares():
    generator, groups = np.random.default_rng(0), np.arange(600) // 6
    rows = generator.normal(size=(600, 4)) + 3 * generator.normal(size=(100, 4))[groups]
    errors = 0.8 * generator.normal(size=100)[groups] + 0.6 * generator.normal(size=600)
    targets, design = 2 + rows @ [10, -20, 30, 5] + errors, np.column_stack([rows, np.ones(600)])
    assert correlation_within(errors, groups) == pytest.approx(0.64, abs=0.08)
    weighted = np.linalg.solve(0.64 * (groups[:, None] == groups) + 0.36 * np.eye(600), design).T
    expected = np.linalg.solve(weighted @ design, weighted @ targets)
    solution, constant = grouped_ridge(rows, targets, np.ones(600), groups, 0.64)
    assert [*solution, constant] == pytest.approx(expected, abs=1e-3)
    assert np.abs(np.linalg.lstsq(design, targets, rcond=None)[0] - expected).max() > 0.01


def test_the_trend_over_a_tile_reproduces_any_combination_of_its_features():
    predictors = np.random.default_rng(0).normal(size=(3, 70, 70)).astype(np.float32)
    features = BandFeatures(np.eye(3), predictors.reshape(3, -1)[:, :400], 0)
    around = features.surroundings(predictors)
    rows = features.rows(around, np.ones((70, 70), bool))
    targets = rows @ np.random.default_rng(1).normal(0, 0.1, rows.shape[1])
    trend, _ = BandTrend(features, rows[::2], targets[::2], np.zeros(2450), np.arange(2450) // 2).apply(around)
    np.testing.assert_allclose(trend.ravel(), targets, atol=0.01)


def test_local_regression_is_a_weighted_ridge_fit_per_cell_interpolated():
    generator = np.random.default_rng(0)
    regressors, targets = generator.normal(size=(3, 48, 56)), generator.normal(size=(48, 56))
    weights, (row, column) = generator.random((48, 56)), np.indices((48, 56))
    coefficients = np.empty((3, 6, 7))
    for down, across in np.ndindex(6, 7):
        steps = np.abs([row // 8 - down, column // 8 - across])
        weighted = regressors * weights * np.exp(-(steps**2).sum(0) / 2) * (steps.max(0) <= 2)
        normal = np.tensordot(weighted, regressors, ((1, 2), (1, 2))) + 20 * np.eye(3)
        coefficients[:, down, across] = np.linalg.solve(normal, (weighted * targets).sum((1, 2)))
    places = [(row - 3.5) / 8, (column - 3.5) / 8]
    expected = (regressors * [ndimage.map_coordinates(c, places, order=1, mode="nearest") for c in coefficients]).sum(0)
    np.testing.assert_allclose(
        local_regression(regressors, targets, weights, Window(0, 0, 48, 56)), expected, atol=1e-5
    )


def test_autocovariance_is_the_mean_product_of_valid_pairs():
    values = np.random.default_rng(0).normal(size=(20, 30))
    values[::3] = np.nan
    padded = np.pad(values, 6, constant_values=np.nan)
    for lag, covariance, pairs in zip(*autocovariance([values])):
        products = padded * np.roll(padded, lag, (0, 1))
        assert (covariance, pairs) == pytest.approx((np.nanmean(products), np.isfinite(products).sum()))


@pytest.mark.parametrize("shape", ["rows", "speckle"])
def test_kriging_is_nearly_as_good_as_with_the_true_covariance_and_knows_its_error(shape):
    generator, places = np.random.default_rng(0), np.indices((40, 40)).reshape(2, -1)
    covariance = 0.85 * np.exp(-np.hypot(*(places[:, None] - places[..., None])) / 3) + 0.15 * np.eye(1600)
    fields = (np.linalg.cholesky(covariance) @ generator.normal(size=(1600, 12))).T.reshape(12, 40, 40)
    lost = dead_row_mask(Window(0, 0, 40, 40)) if shape == "rows" else generator.random((40, 40)) < 0.6
    kriging = ResidualKriging(list(np.where(lost, np.nan, fields)))
    values, unexplained = np.swapaxes([kriging.predict(field, ~lost, lost) for field in fields], 0, 1)
    known = covariance[~lost.ravel()]
    best = fields[:, ~lost] @ np.linalg.solve(known[:, ~lost.ravel()], known[:, lost.ravel()])
    assert support.rmse(values, fields[:, lost]) < 1.02 * support.rmse(best, fields[:, lost])
    assert np.mean((values - fields[:, lost]) ** 2 / unexplained) == pytest.approx(1, abs=0.15)


def test_a_wide_hole_in_a_predictor_takes_its_regression_on_the_others():
    image = support.landscape(5)
    holed = image.copy()
    holed[2, 40:56, 40:56] = np.nan
    sample = BandSample.of(ArrayScene(holed), 0, 0)
    imputer = Imputer(sample, [1, 2, 3, 4])
    completed, others, middle = imputer.complete(holed), [0, 2, 3], np.s_[44:52, 44:52]
    slopes = np.linalg.solve(imputer.covariance[np.ix_(others, others)], imputer.covariance[others, 1])
    np.testing.assert_allclose(
        completed.values[1][middle], np.tensordot(slopes, completed.values[others], 1)[middle], atol=1e-4
    )
    assert support.rmse(completed.values[1], sample.scaled(image, [2])[0], middle) < 0.3
    assert ((completed.variance > 0) == np.isnan(holed[2])).all()


def test_it_beats_every_published_method_on_the_sample_scene():
    image = support.read(support.SAMPLE)[:, 150:290, 190:330]
    mask = rows_lost(image, 4)
    scene = ArrayScene(image, mask)
    errors = {
        name: support.rmse(restore_array(scene, method.fit(scene, band=4)), image, mask)
        for name, method in METHODS.items()
        if method.family == "detectors"
    }
    assert errors.pop("restoreband") < 0.92 * min(errors.values())


def test_it_follows_what_only_the_band_itself_shows():
    image = support.landscape(4, 100, 100, noise=0)
    haze = ndimage.gaussian_filter(np.random.default_rng(1).normal(size=(100, 100)), 6)
    image[0] = image[1] + 10 * haze / haze.std()
    mask = rows_lost(image, 0)
    assert support.rmse(restore_band(image, mask, 0), image, mask) < 0.45 * 10


def test_pixels_in_a_predictors_hole_learn_among_themselves_and_mislead_no_other():
    generator = np.random.default_rng(0)
    image = ndimage.gaussian_filter(generator.normal(size=(3, 120, 120)), (0, 12, 12))
    image /= image.std()
    image[2] = generator.normal(size=(120, 120))
    image[0] = image[1] + image[2] + generator.normal(0, 0.02, (120, 120))
    mask = rows_lost(image, 0)
    mask[1, :, 70:] = True
    restored = restore_band(image, mask, 0)[0]
    # With no local correction in the hole, the error there is 0.32.
    assert support.rmse(restored, image[0], mask[0] & mask[1]) < 0.29
    assert support.rmse(restored, image[0], mask[0] & ~mask[1]) < 0.035


def test_the_error_is_larger_in_noise_in_a_predictors_hole_and_with_no_predictor():
    image = support.landscape(3, 100, 160)
    image[0] = image[1] + np.random.default_rng(1).normal(size=(100, 160)) * np.where(np.arange(160) < 50, 5, 0.5)
    mask = rows_lost(image, 0)
    mask[1, 10:30, 100:120] = mask[:, 60:80, 100:120] = True
    scene = ArrayScene(image, mask)
    restored = restore_tile(scene, fit_restore_band(scene, band=0), scene.read(scene.layout.extent))
    error = np.where(mask[0], restored.error[0], np.nan)
    quiet = np.nanmedian(error[:, 135:])
    for part in (np.s_[:, :40], np.s_[10:30, 100:120], np.s_[60:80, 100:120]):
        assert np.nanmedian(error[part]) > 2 * quiet
    assert (restored.fallback[0] == mask.all(0)).all()


def test_a_cube_is_learnt_from_its_best_bands():
    image = support.landscape(50, 40, 40)
    scene = ArrayScene(image, rows_lost(image, 7))
    model = fit_restore_band(scene, band=7)
    assert len(model.details["predictors"]) == 32
    assert support.rmse(restore_array(scene, model), image, rows_lost(image, 7)) < 1.5
