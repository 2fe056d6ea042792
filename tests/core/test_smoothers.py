"""The smoothers against other implementations, and SMOOTH and FIRST_DATE on arrays."""

import os
import sys
from datetime import datetime, timedelta

import numpy as np
import pytest
from scipy.signal import savgol_filter

import rastermend
from rastermend import RasterMendError
from rastermend.core.series import curves
from support import rmse

pytestmark = pytest.mark.filterwarnings("ignore::rastermend.RasterMendWarning")
DAYS = 10.0 * np.arange(36)
DATES = [datetime(2020, 1, 5) + timedelta(day) for day in DAYS]
GREEN = 0.5 - 0.3 * np.cos(DAYS / 58)[:, None, None] + np.linspace(0, 0.1, 12) * np.ones((12, 1))


def observed(dips):
    random = np.random.default_rng(1)
    lowered = GREEN - dips * random.uniform(0, 0.3, GREEN.shape) * (random.random(GREEN.shape) < 0.2)
    return np.where(random.random(GREEN.shape) < 0.2, np.nan, lowered + random.normal(0, 0.02, GREEN.shape))


@pytest.fixture(scope="module")
def vam():
    """Its wheel names a function that newer C libraries lack, and that these smoothers never call."""
    if not hasattr(os, "RTLD_LAZY"):
        return pytest.importorskip("vam.whittaker")
    flags = sys.getdlopenflags()
    sys.setdlopenflags(os.RTLD_LAZY)
    try:
        return pytest.importorskip("vam.whittaker")
    finally:
        sys.setdlopenflags(flags)


def test_whittaker_and_its_envelope_agree_with_vam(vam):
    values = observed(1)[:, 0]
    plain, upper = (curves.whittaker(values, DAYS, DAYS, 10, above) for above in (0, 0.9))
    for pixel, own in enumerate(values.T):
        given = np.nan_to_num(own), 10.0, np.isfinite(own).astype(float)
        assert np.allclose(plain[:, pixel], vam.ws2d(*given), atol=1e-8)
        assert np.allclose(upper[:, pixel], vam.ws2dp(*given, 0.9), atol=1e-8)


def chen(own):
    first = np.interp(DAYS, DAYS[np.isfinite(own)], own[np.isfinite(own)])
    trends = [savgol_filter(first, 2 * m + 1, d) for m in (4, 5, 6, 7) for d in (2, 3, 4)]
    fit = min(trends, key=lambda trend: ((trend - first) ** 2).sum())
    weights = np.where(first >= fit, 1, 1 - abs(first - fit) / abs(first - fit).max())
    effects = [np.inf]
    while True:
        new = savgol_filter(np.where(first >= fit, first, fit), 9, 6)
        effects.append(abs(new - first) @ weights)
        if effects[-1] >= effects[-2]:
            return fit
        fit = new


def test_savitzky_golay_agrees_with_chens_steps_on_one_pixel_at_a_time():
    values = observed(1)[:, 0]
    values[:, 0] = np.nan
    found = curves.savitzky_golay(values, DAYS, DAYS)
    assert np.isnan(found[:, 0]).all() and np.allclose(found[:, 1:].T, list(map(chen, values.T[1:])))


@pytest.mark.parametrize(("method", "dips"), [("recommended", 0), ("whittaker", 0), ("envelope", 1), ("savgol", 1)])
def test_smoothing_brings_the_observed_values_nearer_and_says_by_how_much(method, dips):
    given = observed(dips)[: 12 if method == "recommended" else None]
    valid, truth = np.isfinite(given), GREEN[: len(given)]
    result = rastermend.fill_series(given, dates=DATES[: len(given)], method=method, smooth=True, details=True)
    assert rmse(result.image, truth, valid) < 0.7 * rmse(given, truth, valid)
    assert result.figures["smoothed_by"] == pytest.approx(rmse(result.image, given, valid), rel=1e-3)
    assert "smoothing changed" in result.summary


def test_regular_days_start_at_the_first_date_and_lie_on_the_curve():
    given, asked = observed(0), {"dates": DATES, "method": "whittaker", "smooth": True, "step": 20}
    result = rastermend.fill_series(given, first_date="2020-01-15", **asked)
    assert np.allclose(result, curves.whittaker(given, DAYS, DAYS[1::2], 10), atol=1e-5)
    with pytest.raises(RasterMendError, match="FIRST_DATE"):
        rastermend.fill_series(given, first_date="2002-01-15", **asked)
