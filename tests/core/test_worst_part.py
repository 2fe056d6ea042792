"""The verdict on a fill that is good on average and bad in one place."""

import numpy as np
import pytest
from scipy import ndimage

import rastermend
from rastermend.core.check.strata import STRATA, for_all_strata
from rastermend.core.scenes.holdout import DEPTH_MIDDLES, DEPTHS
from support import disc, stripes, write

RANDOM = np.random.default_rng(0)
SHAPE = (200, 220)
HILLS = (3000 * ndimage.gaussian_filter(RANDOM.normal(size=(1, *SHAPE)), (0, 4, 4))).astype(np.float32)
VOID = np.roll(disc(SHAPE, 16), (40, -50), (0, 1))
SPECKS = RANDOM.random(SHAPE) < 0.2


def test_one_smeared_void_among_specks_decides_the_verdict_and_the_zoom(tmp_path):
    source = write(tmp_path / "in.tif", np.where(VOID | SPECKS, np.nan, HILLS))
    figures = rastermend.fill_gaps(source, details=True, effort="quick", report=tmp_path / "report.html").figures
    worst = figures["worst_part"]
    assert figures["relative_error"] < 0.5 < worst["relative_error"] and figures["verdict"] == worst["verdict"]
    assert (worst["row"], worst["column"]) == pytest.approx((141, 61), abs=3)
    assert f"around row {worst['row']} and column {worst['column']}" in figures["summary"]
    page = (tmp_path / "report.html").read_text("utf-8")
    assert "The worst part, after" in page and "The zoom starts at row 73, column 1." in page


def test_specks_alone_have_no_worst_part():
    result = rastermend.fill_gaps(
        np.where(RANDOM.random(SHAPE) < 0.05, np.nan, HILLS)[:, :64, :64], details=True, effort="quick"
    )
    assert (result.verdict, result.figures["worst_part"]) == ("good", None)


def test_the_hole_that_the_reference_shares_is_the_worst_though_another_is_wider():
    gaps = VOID | np.roll(disc(SHAPE, 22), (-45, 50), (0, 1)) | stripes(*SHAPE)
    reference = np.where(VOID, np.nan, HILLS + RANDOM.normal(0, 5, HILLS.shape))
    result = rastermend.fill_gaps(np.where(gaps, np.nan, HILLS), references=[reference], details=True, effort="quick")
    worst = result.figures["worst_part"]
    assert (worst["row"], worst["column"]) == pytest.approx((141, 61), abs=8) and result.verdict != "good"


def test_the_error_grows_on_beyond_the_deepest_trial():
    hidden, losses = np.zeros((2, STRATA))
    hidden[:5], losses[:5] = 1000, 1000 * DEPTH_MIDDLES[:5] ** 1.5
    assert for_all_strata(losses, losses, hidden)[:DEPTHS] == pytest.approx(DEPTH_MIDDLES**1.5)
