"""The methods for a time series, on arrays."""

from datetime import date, datetime, timedelta

import numpy as np
import pytest

import rastermend
from rastermend import RasterMendError
from rastermend.core.series import curves
from rastermend.core.series.along_time import Covariances, Plausible, TimeCovariance
from rastermend.core.series.dates import axis_time, date_in, listed_dates
from support import clouds, disc, rmse, seasons

DAYS = np.arange(12) * 10
DATES = [date(2020, 3, 1) + timedelta(int(day)) for day in DAYS]
TRUTH = seasons(DAYS, 2, 60, 70)
HOLES = np.array([clouds((60, 70), 0.3, 6, seed) for seed in range(12)]).reshape(12, 1, 60, 70).repeat(2, 1)
HOLES[8] = True
DAMAGED = np.where(HOLES, np.nan, TRUTH)


def fill(series, **options):
    return rastermend.fill_series(series, dates=DATES, **options)


@pytest.fixture(scope="module")
def result():
    return fill(DAMAGED, details=True)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("site_2017-08-29.tif", "2017-08-29"),
        ("ndvi20230602.tif", "2023-06-02"),
        ("LE71700551999255AGS00_B4.tif", "1999-09-12"),
        ("MOD11A1.A2019152.h17v04.006.2019153084413.tif", "2019-06-01"),
        ("x_20141202_20150320_v20230720.tif", "2015-01-25"),
        ("LE07_L1TP_092084_19990925_20170217_01_T1.tif", "1999-09-25"),
        ("S2B_MSIL2A_20230823T095559_N0509_R122_T34UCF_20230901T124759", "2023-08-23T09:55:59"),
        ("HLS.S30.T10SEG.2020123T185921.v2.0.B04.tif", "2020-05-02T18:59:21"),
        ("2015-07-11T10:00:08", "2015-07-11T10:00:08"),
        ("chirps_2020_02.tif", "2020-02-15"),
        ("tile_12345678.tif", None),
        ("03-04-2020.tif", None),
        ("a_2021366.tif", None),
        ("a_2021-02-30.tif", None),
    ],
)
def test_dates_in_names(name, expected):
    assert date_in(name) == (expected and datetime.fromisoformat(expected))


def test_two_unexplained_dates_are_refused_by_name():
    with pytest.raises(RasterMendError, match=r"a_20200101_20200305.tif holds several dates"):
        date_in("a_20200101_20200305.tif")


def test_lists_of_dates_and_time_axes():
    first, second = datetime(2020, 1, 2), datetime(2020, 2, 3, 10, 30)
    assert listed_dates("20200102; 2020-02-03 10:30") == [("", first), ("", second)]
    named = '\ufefffile,date\r\n# note\r\n"my 1.tif",2020-01-02\r\nb.tif\t2020-02-03T10:30:00Z\r\n'
    assert listed_dates(named) == [("my 1.tif", first), ("b.tif", second)]
    for wrong in ("01/02/2020", "2020-01-02,2020-13-01", "2020-01-02,soon,2020-03-01"):
        with pytest.raises(RasterMendError, match="is no date"):
            listed_dates(wrong)
    assert axis_time(24, "hours since 2020-1-1 00:00:00") == first
    assert axis_time(1, "days since 2020-1-1", "360_day") == datetime(2020, 1, 2, 0, 24)


def test_linear_is_numpys_interpolation():
    days = np.array([0, 3, 4, 9, 20, 21.0])
    values = np.where(HOLES[:6, 0, 0], np.nan, TRUTH[:6, 0, 0])
    wanted = np.array([-1, 3, 5.5, 20, 30])
    for line, filled in zip(values.T, curves.linear(values, days, wanted).T):
        known = ~np.isnan(line)
        assert (
            np.allclose(filled, np.interp(wanted, days[known], line[known])) if known.any() else np.isnan(filled).all()
        )


def test_whittaker_solves_eilerss_equations():
    values = DAMAGED[:, 0, 5]
    differences = np.diff(np.eye(12), 2, axis=0)
    for line, smooth in zip(values.T, curves.whittaker(values, DAYS, DAYS, 7).T):
        weights = np.diag(1.0 * ~np.isnan(line))
        assert np.allclose(smooth, np.linalg.solve(weights + 7 * differences.T @ differences, np.nan_to_num(line)))


def test_whittaker_keeps_a_line_on_uneven_days_and_a_single_value_level():
    days = np.array([0, 1, 1, 5, 6, 30.0])
    values = np.column_stack([np.where(days == 5, np.nan, 2 * days + 1), np.where(days == 6, 4, np.nan)])
    assert np.allclose(curves.whittaker(values, days, np.array([5, 18.0]), 100), [[11, 4], [37, 4]])


def test_kriging_along_time_uses_only_the_two_nearest_of_a_markov_process():
    weights, variance = Covariances([TimeCovariance(10, nugget=-1e-3)]).weights(np.array([-30, -5, 5, 9.0]), np.ones(4))
    assert np.allclose(weights, np.array([0, 1, 1, 0]) / (2 * np.cosh(0.5))) and np.isclose(variance, np.tanh(0.5))


def test_covariances_count_by_their_loss():
    lags, cover = np.array([-2.0, 1, 5]), np.ones(3)
    tried = Covariances([TimeCovariance(8, 0, 0.5), TimeCovariance(1), TimeCovariance(2, 0, 0)])
    plausible = Plausible.of(tried, np.array([2 ** (1 / 6), 100, 1]))
    second, _, first = tried.weights(lags, cover)[0]
    assert np.allclose(plausible.weights(lags, cover)[0], (2 * first + second) / 3)


def test_it_beats_linear_interpolation_and_keeps_valid_cells(result):
    assert np.array_equal(result.image[~HOLES], TRUTH[~HOLES]) and not np.isnan(result.image).any()
    partly = HOLES & ~HOLES.all((1, 2, 3), keepdims=True)
    assert rmse(result.image, TRUTH, partly) < 0.5 * rmse(fill(DAMAGED, method="linear"), TRUTH, partly)


def test_the_estimate_and_the_interval_hold(result):
    partly = HOLES & ~HOLES.all((1, 2, 3), keepdims=True)
    dates = result.figures["dates"]
    estimate = np.sqrt(np.mean([each["estimated_rmse"] ** 2 for each in dates if each["cover"]]))
    assert 0.75 < estimate / rmse(result.image, TRUTH, partly) < 1.3
    assert 0.85 < np.mean((np.abs(result.image - TRUTH) < 1.645 * result.uncertainty)[partly]) < 0.96
    assert (np.isfinite(result.uncertainty) == HOLES).all()
    assert (dates[0]["checked_on"], dates[8]["checked_on"]) == ("hidden pixels", "left-out dates")


def test_order_threads_and_details_change_nothing(result):
    order = np.random.default_rng(0).permutation(12)
    shuffled = rastermend.fill_series(DAMAGED[order], dates=[DATES[each] for each in order], threads=1)
    assert np.array_equal(shuffled, result.image[order])


def test_a_pixel_that_is_never_valid_is_outside():
    sea = disc((60, 70), 9)
    filled = fill(np.where(sea, np.nan, DAMAGED))
    assert (np.isnan(filled) == np.isnan(np.where(sea, np.nan, DAMAGED)).all(0)).all()


def test_a_flood_that_the_date_shows_is_carried_into_its_gaps():
    truth, flood = TRUTH.copy(), disc((60, 70), 18)
    truth[4][:, flood] -= 60
    holes = np.zeros_like(HOLES)
    holes[4, :, 28:32] = True
    inner = holes & disc((60, 70), 14)
    assert rmse(fill(np.where(holes, np.nan, truth)), truth, inner) < 10


def test_a_missed_cloud_stays_on_its_own_date(result):
    cloud, damaged = disc((60, 70), 12), DAMAGED.copy()
    damaged[7][:, cloud] += 300
    filled = fill(damaged)
    assert np.array_equal(filled[~HOLES], damaged[~HOLES])
    others = HOLES & cloud & (DAYS != 70)[:, None, None, None]
    assert rmse(filled, TRUTH, others) < 1.5 * rmse(result.image, TRUTH, others)


@pytest.mark.parametrize("method", ["recommended", "linear", "whittaker"])
@pytest.mark.parametrize("shape", [(2, 1, 1), (2, 1, 40), (3, 5, 4)])
def test_tiny_and_flat_series_are_filled(method, shape):
    series = np.full(shape, 7, np.int16)
    series[-1, 0, 0] = -1
    filled = rastermend.fill_series(series, dates=DATES[: shape[0]], nodata=-1, method=method, details=True)
    assert filled.image.dtype == np.int16 and (filled.image == 7).all()


@pytest.mark.parametrize(
    ("series", "options", "words"),
    [
        (DAMAGED[:5], {}, "There are 12 dates"),
        (DAMAGED * np.nan, {}, "No date has a valid pixel"),
        (np.digitize(TRUTH[:, 0], [80, 120]) ** 2 * 10, {}, "holds classes"),
    ],
)
def test_bad_input_is_named(series, options, words):
    with pytest.raises(RasterMendError, match=words):
        fill(series, **options)


@pytest.mark.parametrize(
    "text",
    [
        "date,name\n2017-08-29,a b.tif",
        "name;date;note\na b.tif;2017-08-29;hazy",
        "sep=,\nMy dates\nname,date\na b.tif,2017-08-29",
    ],
)
def test_a_table_of_dates_may_have_titles_and_other_columns(text):
    assert listed_dates(text) == [("a b.tif", datetime(2017, 8, 29))]


def test_a_name_may_repeat_the_date_before_it():
    assert listed_dates("2017-08-29,x_2017-08-29.tif") == [("x_2017-08-29.tif", datetime(2017, 8, 29))]


def test_a_line_without_a_date_is_quoted_whole():
    with pytest.raises(RasterMendError, match=r"a\.tif,29/08/2017"):
        listed_dates("a.tif,29/08/2017")
