"""Clouds in a series of one index."""

import numpy as np
import pytest
from skies import Sky

from rastermend.core.examine.clouds import dips, index_detector
from rastermend.core.examine.clouds.finder import ArrayViews, learn_clouds

DAYS = np.arange(40) * 16.0
SKY = Sky(64, share=0.3)


def seasons():
    random = np.random.default_rng(0)
    course = 0.55 + 0.2 * np.sin(DAYS / 365.25 * 2 * np.pi)
    return course[:, None, None] + random.normal(0, 0.05, (64, 64)) + random.normal(0, 0.015, (40, 64, 64))


def learnt(index):
    views = ArrayViews(index[:, None], [["index"]] * len(index), DAYS)
    return views, learn_clouds(views, range(len(index)))


def found(index):
    views, finder = learnt(index)
    return finder.find(views, views.extent) > 0


@pytest.mark.parametrize("scale", [1, 10000, 200])
@pytest.mark.parametrize("span", [200, 15])
def test_patches_and_a_hazy_date_are_found(scale, span, monkeypatch):
    monkeypatch.setattr(index_detector, "_SPAN", span)
    index = seasons()
    index[[5, 26, 27]] *= 1 - SKY.opacity
    index[12] *= 0.5
    cloud = found(index * scale)
    assert cloud[[5, 26, 27]][:, SKY.opacity > 0.4].mean() > 0.95 and cloud[12].mean() > 0.95
    assert np.delete(cloud, [5, 12, 26, 27], 0).mean() < 0.005


def test_seasons_and_a_harvest_that_grows_back_are_ground():
    index = seasons()
    index[8:, 10:40, 10:40] -= 0.4 * np.exp(-np.arange(32) / 8)[:, None, None]
    assert not found(index).any()


def test_blocks_agree_exactly():
    index = seasons()
    index[5] *= 1 - SKY.opacity
    index[7, ::5] = np.nan
    views, finder = learnt(index)
    whole = finder.find(views, views.extent)
    assert all((finder.find(views, block) == whole[block.index]).all() for block in views.extent.tiles(23))


def test_the_filters_give_the_leave_one_out_prediction_of_a_gaussian_process():
    random = np.random.default_rng(0)
    days, values, weights = np.sort(random.uniform(0, 300, 12)), random.normal(0, 0.1, 12), random.uniform(0.1, 1, 12)
    covariance = dips._ANOMALY**2 * np.exp(-abs(days[:, None] - days) / dips._MEMORY_DAYS)
    inverse = np.linalg.inv(covariance + np.diag(dips._NOISE**2 / weights))
    course = dips.predict_from_others(values[:, None], weights[:, None], np.zeros((12, 1)), days)
    assert course.expected[:, 0] == pytest.approx(values - inverse @ values / inverse.diagonal(), abs=1e-5)
