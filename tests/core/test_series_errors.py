"""What a series says of its own error, and what it learns of its sensors."""

from datetime import datetime, timedelta

import numpy as np
import pytest
from scipy import ndimage

import rastermend
from rastermend.core.series.sensor_match import match_sensors
from support import landscape, rmse

GROUND = landscape(1, 12, 12)


def filled(truth, days, hidden, **options):
    dates = [datetime(2020, 1, 1) + timedelta(float(day)) for day in days]
    damaged = np.where(hidden[:, None, None, None], np.nan, truth)
    return rastermend.fill_series(damaged, dates=dates, details=True, threads=1, **options)


def drifting(count, steps):
    """Each pixel wanders smoothly, so that a short gap is easy and a long one is not."""
    noise = np.random.default_rng(0).normal(size=(count, 1, 12, 12))
    drift = ndimage.gaussian_filter1d(noise, steps, 0, mode="wrap")
    return GROUND + 10 * drift / drift.std() + 0.1 * noise


@pytest.mark.parametrize("method", ["recommended", "linear"])
def test_a_long_gap_is_measured_on_long_gaps(method):
    truth, hidden = drifting(48, 4), np.isin(np.arange(48), [6, *range(20, 31)])
    result = filled(truth, 5 * np.arange(48), hidden, method=method)
    for date in (6, 25):
        assert 0.6 < result.figures["dates"][date]["estimated_rmse"] / rmse(result.image, truth, date) < 2.5
    assert np.mean((np.abs(result.image - truth) < 1.645 * result.uncertainty)[20:31]) > 0.8


def test_the_granules_of_one_pass_do_not_vouch_for_each_other():
    truth, days = drifting(10, 0.5).repeat(2, 0), np.add.outer(5 * np.arange(10), [0, 1e-4]).ravel()
    result = filled(truth, days, days // 5 == 4)
    assert 0.7 < result.figures["estimated_rmse"] / rmse(result.image, truth, np.s_[8:10]) < 1.5


def test_a_missing_day_keeps_its_cycle():
    days = np.arange(24) / 6
    truth = GROUND * (1 + 0.2 * np.sin(2 * np.pi * days)[:, None, None, None]) + 0.1 * (drifting(24, 3) - GROUND)
    result = filled(truth, days, days // 1 == 2)
    assert rmse(result.image, truth, np.s_[12:18]) < 3 and result.figures["fitted"]["period"] == 1


def test_an_index_is_judged_by_its_error_and_not_by_its_even_ground():
    """Ground that varies by 0.01 would make any fill poor."""
    truth = 0.7 + (drifting(8, 0.3) - GROUND) / 1000
    usable, weak = (
        filled(each, 5 * np.arange(8), np.arange(8) == 3, band_roles="index").figures
        for each in (truth, 0.5 + 12 * (truth - 0.7))
    )
    assert (usable["verdict"], weak["verdict"]) == ("good", "poor") and usable["relative_error"] > 0.8
    assert usable["advice"] is None and "the 1 date(s) that show little" in weak["advice"]


def test_sensors_are_matched_through_those_that_share_their_time():
    generator, days = np.random.default_rng(0), 8.0 * np.arange(60)
    ground = generator.uniform(0.05, 0.4, (2, 400)) * (1 + 0.3 * np.sin(days / 58))[:, None, None]
    sensors = np.where(np.arange(60) % 2, "b", np.where(days < 200, "a", np.where(days < 400, "c", "b")))
    sensors[-1], days[-1] = "alone", 900
    made = {"a": (0.92, 0.01), "b": (1, 0), "c": (1.06, -0.02), "alone": (1, 0)}
    gain, bias = np.array([made[name] for name in sensors]).T[..., None, None]
    values = (ground - bias) / gain + generator.normal(0, 0.002, ground.shape)
    values[generator.random(values.shape) < 0.3] = np.nan
    values[sensors == "c", 1] = np.nan
    found = match_sensors(values, days, list(sensors))
    assert set(found) == {"a", "c"} and np.ravel(found["c"])[1::2].tolist() == [1, 0]
    for name, (gain, bias) in found.items():
        assert abs(gain[0] - made[name][0]) < 0.01 and abs(bias[0] - made[name][1]) < 0.003
