"""The measures against truth, beside scikit-image, scikit-learn and their plain definitions."""

import numpy as np
import pytest
from skimage import metrics as image_metrics
from sklearn import metrics as learn_metrics

from rastermend.core.messages import RasterMendError
from rastermend.core.metrics.against_truth import against_truth
from rastermend.core.metrics.agreement import accuracy_and_kappa, confusion_matrix
from rastermend.core.metrics.similarity import similarity_maps
from rastermend.core.metrics.tally import Yardstick, tally
from support import landscape, stripes


@pytest.fixture(scope="module")
def case():
    """Larger than the pieces that a tally works in."""
    truth, mask = landscape(3, 150, 140), stripes(150, 140)
    return truth + mask * np.random.default_rng(1).normal(3, 25, truth.shape), truth, mask


@pytest.mark.parametrize("scope", ["restored_cells", "whole_image"])
def test_measures_of_cells_follow_their_definitions(case, scope):
    restored, truth, mask = case
    cells = mask if scope == "restored_cells" else np.ones_like(mask)
    result = against_truth(restored, truth, mask)[scope]
    for band, values, true in zip(result["bands"], restored, truth):
        x, y, span = values[cells], true[cells], np.ptp(true)
        mse = learn_metrics.mean_squared_error(y, x)
        expected = {
            "cells": cells.sum(),
            "mse": mse,
            "rmse": mse**0.5,
            "mae": learn_metrics.mean_absolute_error(y, x),
            "bias": np.mean(x - y),
            "nrmse": 100 * mse**0.5 / span,
            "relative_error": 100 * learn_metrics.mean_absolute_percentage_error(y, x),
            "percent_mse": 100 * np.sum((x - y) ** 2) / np.sum(true[mask] ** 2),
            "correlation": np.corrcoef(x, y)[0, 1],
            "snr": 10 * np.log10(np.mean(y**2) / mse),
            "psnr": image_metrics.peak_signal_noise_ratio(y, x, data_range=span),
        }
        assert {name: band[name] for name in expected} == pytest.approx(expected)
    x, y = restored[:, cells], truth[:, cells]
    assert result["rmse"] == pytest.approx(np.sqrt(np.mean((x - y) ** 2)))
    cosine = (x * y).sum(0) / np.linalg.norm(x, axis=0) / np.linalg.norm(y, axis=0)
    assert result["spectral_angle"] == pytest.approx(np.degrees(np.arccos(cosine.clip(max=1))).mean())


@pytest.mark.parametrize("window", [3, 7, 9, 15])
def test_ssim_and_q_equal_those_of_scikit_image(case, window):
    restored, truth, mask = case
    result = against_truth(restored, truth, mask, window=window)
    inner = np.s_[window // 2 : -(window // 2), window // 2 : -(window // 2)]
    for band, (values, true) in enumerate(zip(restored, truth)):
        for name, constants in (("ssim", {}), ("q", {"K1": 0, "K2": 0})):
            mean, each = image_metrics.structural_similarity(
                true, values, win_size=window, data_range=np.ptp(true), full=True, **constants
            )
            assert result["whole_image"]["bands"][band][name] == pytest.approx(mean)
            assert result["restored_cells"]["bands"][band][name] == pytest.approx(each[inner][mask[inner]].mean())


def test_q_of_a_window_with_holes_is_that_of_its_valid_cells():
    generator = np.random.default_rng(0)
    valid = generator.random((1, 7, 7)) < 0.5
    truth, error = generator.normal(50, 9, valid.shape) * valid, generator.normal(4, 5, valid.shape) * valid
    x, y = truth[valid], (truth + error)[valid]
    cov = np.cov(x, y)
    expected = 4 * cov[0, 1] * x.mean() * y.mean() / np.trace(cov) / (x.mean() ** 2 + y.mean() ** 2)
    assert similarity_maps(truth, error, valid, np.ones(1))[1].item() == pytest.approx(expected)


def test_q_of_flat_images_is_the_likeness_of_their_means():
    result = against_truth(np.full((1, 20, 20), 0.3), np.full((1, 20, 20), 0.1))["whole_image"]
    assert result["q"] == pytest.approx(0.6, abs=0.01)
    assert np.isnan([result["correlation"], result["nrmse"], result["spectral_angle"]]).all()


def test_kappa_equals_that_of_scikit_learn(case):
    restored, truth, mask = case
    yardstick = Yardstick.of(truth.reshape(3, -1), class_count=4)
    labels = [learn_metrics.pairwise_distances_argmin(each[:, mask].T, yardstick.centres) for each in (truth, restored)]
    confusion = tally(yardstick, restored, truth, np.broadcast_to(mask, truth.shape)).confusion[0]
    assert np.array_equal(confusion, learn_metrics.confusion_matrix(*labels))
    expected = learn_metrics.accuracy_score(*labels), learn_metrics.cohen_kappa_score(*labels)
    assert accuracy_and_kappa(confusion) == pytest.approx(expected)
    assert accuracy_and_kappa(confusion_matrix(np.zeros(5, int), np.zeros(5, int), 3)) == (1, 1)


def test_a_mostly_dead_band_still_classifies_but_an_empty_one_does_not():
    pixels = landscape().reshape(4, -1)
    pixels[1, np.arange(pixels.shape[1]) % 10 < 7] = pixels[2] = np.nan
    assert Yardstick.of(pixels).class_bands.tolist() == [0, 1, 3]


def test_normalised_difference(case):
    restored, truth, mask = case
    x, y = (((each[0] - each[2]) / (each[0] + each[2]))[mask].clip(-1, 1) for each in (restored, truth))
    result = against_truth(restored, truth, mask, index_bands=(0, 2))["restored_cells"]
    expected = np.abs(x - y).mean(), np.sqrt(np.mean((x - y) ** 2)), np.corrcoef(x, y)[0, 1]
    assert (result["index_mae"], result["index_rmse"], result["index_correlation"]) == pytest.approx(expected)


def test_missing_cells_are_counted_and_left_out(case):
    restored, truth, mask = (each.copy() for each in case)
    restored[0, :10], truth[:, -10:] = np.nan, np.nan
    result = against_truth(restored, truth, damaged=np.where(mask, np.nan, truth))["restored_cells"]
    assert result["unfilled_cells"] == mask[:10].sum()
    assert result["rmse"] == pytest.approx(np.sqrt(np.nanmean((restored - truth)[:, mask] ** 2)))


def test_a_large_offset_costs_no_precision(case):
    restored, truth, mask = case
    near, far = (against_truth(restored + shift, truth + shift, mask)["whole_image"] for shift in (0, 1e9))
    assert far["correlation"] == pytest.approx(near["correlation"], rel=1e-6)


@pytest.mark.parametrize(
    "options", [{"window": 4}, {"index_bands": (1, 1)}, {"index_bands": (0, 3)}, {"class_count": 1}]
)
def test_bad_options_are_refused(case, options):
    with pytest.raises(RasterMendError, match=next(iter(options)).upper()):
        against_truth(*case, **options)
