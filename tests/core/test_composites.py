"""Periods, statistics and indices, and composites of arrays."""

from datetime import datetime, timedelta

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.spatial.distance import cdist

import rastermend
from rastermend import RasterMendError, RasterMendWarning
from rastermend.core.options.sets import options_of
from rastermend.core.run.composite_options import CompositeOptions
from rastermend.core.series import composites
from rastermend.core.series.indices import Index
from rastermend.core.series.unseen import small_holes
from support import clouds, disc, rmse, seasons

pytestmark = pytest.mark.filterwarnings("ignore::rastermend.RasterMendWarning")
DAYS = [0, 6, 12, 18, 44]
DATES = [datetime(2020, 6, 3) + timedelta(day) for day in DAYS]
TRUTH = seasons(DAYS, 2, 40, 40)
HIDDEN = np.array([[clouds((40, 40), 0.3, 6, seed)] * 2 for seed in range(5)])
CLOUDY = np.where(HIDDEN, np.nan, TRUTH)
QUIET = {"find_clouds": "never", "dates": DATES, "band_roles": "red,nir", "threads": 1}


def labels(times, **given):
    options = CompositeOptions.of({**{each.name: each.default for each in options_of("composite")}, **given})
    options.check(times)
    return [period.label.replace("_to_", " ") for period in options.periods(times)]


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ({}, ["2020-02-15 2020-03-01"]),
        ({"PERIOD": "years"}, ["2020-01-01 2020-12-31"]),
        ({"PERIOD": "seasons"}, ["2019-12-01 2020-02-29", "2020-03-01 2020-05-31"]),
        ({"PERIOD": "months", "LAST_DATE": "2020-03-15"}, ["2020-02-01 2020-02-29", "2020-03-01 2020-03-15"]),
        ({"PERIOD": "dekads"}, ["2020-02-11 2020-02-20", "2020-02-21 2020-02-29", "2020-03-01 2020-03-10"]),
        ({"PERIOD_DAYS": 16, "FIRST_DATE": "2020-01-01"}, ["2020-02-02 2020-02-17", "2020-02-18 2020-03-04"]),
        ({"DAY": "2020-02-20"}, ["2020-02-20"]),
        ({"DAY": "2021-02-20"}, ["2020-03-01"]),
    ],
)
def test_periods_follow_the_calendar_and_stay_with_the_series(given, expected):
    assert labels([datetime(2020, 2, 15, 10), datetime(2020, 3, 1, 10)], **given) == expected


@pytest.mark.parametrize(
    ("given", "named"),
    [
        ({"PERIOD": "days"}, "PERIOD_DAYS is missing"),
        ({"PERIOD": "months", "DAY": "2020-06-05"}, "DAY does not go"),
        ({"FIRST_DATE": "2021-01-01"}, "runs from 2020-06-03"),
        ({"FIRST_DATE": "2020-06-20", "LAST_DATE": "2020-06-10"}, "runs from"),
        ({"LAST_DATE": "3/6/2020"}, "Give one date"),
    ],
)
def test_periods_that_make_no_sense_are_refused(given, named):
    with pytest.raises(RasterMendError, match=named):
        labels(DATES, **given)


def test_the_soft_median_minimises_its_loss_and_ignores_a_missed_cloud():
    values = np.random.default_rng(0).normal(size=(7, 3, 1)).astype(np.float32)
    values[2] += 40
    weights, spread = np.linspace(0.3, 1, 7), np.array([1, 2, 0.5])

    def loss(centre):
        return weights @ np.sqrt(1 + (((values[..., 0] - centre) / spread) ** 2).mean(1))

    found = composites.soft_median(values, weights[:, None], spread)[:, 0]
    assert np.allclose(found, minimize(loss, np.zeros(3)).x, atol=0.02) and np.abs(found).max() < 1


@pytest.mark.parametrize("statistic", ["median", "mean", "medoid", "greenest"])
def test_the_plain_statistics_are_those_of_the_clear_observations(statistic):
    result = rastermend.composite(CLOUDY, statistic=statistic, last_date="2020-06-30", details=True, **QUIET)
    assert np.array_equal(result.count, (~HIDDEN[:4]).sum(0)) and np.isfinite(result.image).all()
    for row, column in np.argwhere(result.count[0] > 0)[::7]:
        clear = TRUTH[:4, :, row, column][~HIDDEN[:4, 0, row, column]]
        expected = {
            "median": np.median(clear, 0),
            "mean": clear.mean(0),
            "medoid": clear[cdist(clear, clear).sum(1).argmin()],
            "greenest": clear[((clear[:, 1] - clear[:, 0]) / clear.sum(1)).argmax()],
        }
        assert np.allclose(result.image[:, row, column], expected[statistic], rtol=1e-5)


def test_the_edge_of_a_cloud_leaves_no_seam_and_the_error_is_known():
    result, whole = rastermend.composite(CLOUDY, details=True, **QUIET), rastermend.composite(TRUTH, **QUIET)
    edges = np.diff(HIDDEN, axis=-1).any(0)
    steps = np.diff(result.image - whole)[edges], np.diff(np.nanmean(CLOUDY, 0) - TRUTH.mean(0))[edges]
    assert np.std(steps[0]) < 0.3 * np.nanstd(steps[1])
    assert 0.5 < result.estimated_rmse / rmse(result.image, whole, HIDDEN.any(0)) < 2 and result.verdict == "good"


def test_a_period_with_no_date_is_estimated_and_a_day_takes_the_nearest_clear_pixels():
    result = rastermend.composite(CLOUDY, period="dekads", details=True, **QUIET)
    assert [each["dates"] for each in result.figures["pictures"]] == [2, 1, 1, 0, 1]
    assert np.isfinite(result.image).all() and not result.count[3].any() and (result.uncertainty[3] > 0).all()
    nearest = rastermend.composite(CLOUDY, day="2020-06-20", statistic="median", **QUIET)
    expected = np.where(HIDDEN[3], CLOUDY[2], CLOUDY[3])
    assert np.array_equal(nearest[~np.isnan(expected)], expected[~np.isnan(expected)])


def test_a_hole_in_every_date_is_filled_and_doubted_but_a_collar_stays():
    given, hole = CLOUDY.copy(), disc((40, 40), 4)
    given[..., hole] = given[..., :3] = np.nan
    with pytest.warns(RasterMendWarning, match="clear on no date"):
        result = rastermend.composite(given, details=True, **QUIET)
    assert np.isnan(result.image[..., :3]).all() and np.isfinite(result.image[:, hole]).all()
    assert result.verdict == "fair" and result.uncertainty[:, hole].min() > 3 * np.nanmedian(result.uncertainty)
    assert not small_holes(hole[None], 7, (40, 40)).any()


def test_dates_that_were_never_checked_for_clouds_get_no_verdict():
    assert rastermend.composite(TRUTH[:, 0], dates=DATES, details=True).verdict == "not measured"


def test_directions_are_averaged_the_short_way_round():
    directions = (np.linspace(0, 360, 40) + np.array([-8, 8, -4, 4, 0])[:, None, None] + np.zeros((40, 1))) % 360
    result = rastermend.composite(directions, dates=DATES, statistic="mean", data_kind="angles")
    assert np.abs((result - directions[-1] + 180) % 360 - 180).max() < 0.01


def test_indices_by_their_formulas():
    roles, spectrum = ["blue", "green", "red", "nir", "swir1", "swir2"], np.array([0.04, 0.08, 0.05, 0.45, 0.2, 0.1])
    expected = {"ndvi": 0.8, "evi": 1 / 1.45, "ndwi": -37 / 53, "ndsi": -3 / 7, "nbr": 7 / 11, "difference": 5 / 13}
    for kind, value in expected.items():
        index = Index.named(kind, roles, "NIR, 5")
        assert index.of(spectrum[list(index.bands)]) == pytest.approx(value)
    assert np.array_equal(Index.named("ndvi", roles).of(np.array([[0, 0.1], [0, -0.01]])), [np.nan, 1], equal_nan=True)
    for kind, pair, named in (("nbr", "", "swir2"), ("difference", "4,4", "two different"), ("none", "4,9", "1 to 4")):
        with pytest.raises(RasterMendError, match=named):
            Index.named(kind, roles[:4], pair)
