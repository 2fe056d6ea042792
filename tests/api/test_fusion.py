"""A coarse series helps a fine one, and a coarse image a wholly missing scene."""

import json
import pickle
from datetime import datetime, timedelta

import numpy as np
import pytest
import xarray as xr
from osgeo import gdal
from scipy import ndimage

import rastermend
from rastermend import RasterMendError
from rastermend.api.command import main
from rastermend.core.run.series import SeriesPlan
from rastermend.core.series import areas
from support import CORNER, disc, landscape, read, rmse, write

pytestmark = pytest.mark.filterwarnings("ignore::rastermend.RasterMendWarning")

FACTOR, SIDE = 8, 96
DAYS = [datetime(2020, 5, 1) + timedelta(10 * date) for date in range(5)]
GIVEN, TARGET = [0, 1, 3, 4], 2


def ground(columns=SIDE):
    """Fields that each go their own way from date to date, so that time alone cannot tell much."""
    generator = np.random.default_rng(0)
    seeds = generator.random((SIDE, columns)) < 1 / 400
    fields = ndimage.label(seeds)[0][tuple(ndimage.distance_transform_edt(~seeds, return_indices=True)[1])]
    growth = generator.normal(0, 20, fields.max() + 1) + generator.normal(0, 10, (len(DAYS), fields.max() + 1))
    growth += generator.normal(0, 8, (len(DAYS), 1))
    leaves = growth[:, None, fields] * np.array([-0.4, -0.7, 1.0])[:, None, None]
    noise = generator.normal(0, 0.5, leaves.shape)
    return (100 + landscape(3, SIDE, columns) / 3 + leaves + noise).astype(np.float32)


def seen(fine, blur=0.0, shift=0, noise=0.3):
    blurred = ndimage.gaussian_filter(
        ndimage.shift(fine, (0, 0, 0, -shift), order=0, mode="nearest"), (0, 0, blur, blur)
    )
    means = blurred.reshape(*fine.shape[:2], SIDE // FACTOR, FACTOR, -1, FACTOR).mean((3, 5))
    return (means + np.random.default_rng(1).normal(0, noise, means.shape)).astype(np.float32)


TRUTH = ground()
COARSE = seen(TRUTH, 3, 2)


def fused(coarse, given=GIVEN, **options):
    if coarse is not None:
        options = {"coarse_series": coarse, "coarse_dates": DAYS, **options}
    dates = [DAYS[date] for date in given]
    return rastermend.fill_series(TRUTH[given], dates=dates, new_dates=[DAYS[TARGET]], details=True, **options)


@pytest.fixture(scope="module")
def unfused():
    return rmse(fused(None).image[0], TRUTH[TARGET])


def test_the_sensor_is_learnt_and_the_error_told(unfused):
    result = fused(0.01 * COARSE[:, ::-1] + 3)
    told, errors = result.figures["fitted"]["coarse_series"], result.image[0] - TRUTH[TARGET]
    assert rmse(errors, 0) < 0.5 * unfused and not result.warnings
    np.testing.assert_allclose(told["gain"], 0.01 * np.eye(3)[::-1], atol=0.001)
    np.testing.assert_allclose([*told["blur"], *told["shift"]], [3, 3, 0, 2], atol=0.8)
    assert result.estimated_rmse == pytest.approx(rmse(errors, 0), rel=0.25) and result.verdict == "good"
    assert 0.85 < np.mean(np.abs(errors) < 1.645 * result.uncertainty[0]) < 0.95
    assert told["rmse_with"] < 0.5 * told["rmse_without"] and "the coarse series lowers the error" in result.summary
    steps = np.median(np.abs(np.diff(result.image[0])), (0, 1))
    assert steps[FACTOR - 1 :: FACTOR].mean() < 1.15 * steps.mean(), "the coarse grid shows"


@pytest.mark.parametrize("bands", [[2], [0, 1, 2, 2]])
def test_one_fine_date_and_other_bands_are_enough(bands):
    result = fused(COARSE[:, bands], [1])
    assert rmse(result.image[0], TRUTH[TARGET]) < 0.6 * rmse(TRUTH[1], TRUTH[TARGET])
    assert (result.verdict, result.estimated_rmse) == ("not measured", None)


def on_target(image):
    return np.concatenate([COARSE[:TARGET], image[None], COARSE[TARGET + 1 :]])


BAD = {
    "noise": np.random.default_rng(0).normal(100, 20, COARSE.shape),
    "wrong dates": COARSE[[3, 4, 0, 2, 1]],
    "wrong dates that seem to help": COARSE[[4, 3, 1, 0, 2]],
    "constant": np.ones_like(COARSE),
    "empty": COARSE * np.nan,
    "another place on the day": on_target(COARSE[TARGET, :, ::-1, ::-1]),
    "haze on the day": on_target(COARSE[TARGET] + np.linspace(0, 60, SIDE // FACTOR)),
    "cloud on the day": on_target(COARSE[TARGET] + 500),
}


@pytest.mark.parametrize("name", BAD)
def test_a_bad_coarse_series_does_no_harm_and_is_named(name, unfused):
    result = fused(BAD[name])
    assert rmse(result.image[0], TRUTH[TARGET]) <= 1.001 * unfused
    assert any("coarse series coarse_series" in warning for warning in result.warnings)


def test_an_unmasked_cloud_and_a_gap_in_the_coarse_image_are_passed_over(unfused):
    image = COARSE[TARGET].copy()
    image[:, 2:4, 2:4], image[:, 8:10, 8:10] = 900, np.nan
    assert rmse(fused(on_target(image)).image[0], TRUTH[TARGET]) < 0.75 * unfused


def test_a_wide_hole_is_filled_from_the_coarse_image():
    hole = disc((SIDE, SIDE), 38)
    damaged = TRUTH.copy()
    damaged[TARGET][:, hole] = np.nan
    without, helped = (
        rastermend.fill_series(damaged, dates=DAYS, **options)[TARGET]
        for options in ({}, {"coarse_series": COARSE, "coarse_dates": DAYS})
    )
    assert rmse(helped, TRUTH[TARGET]) < 0.7 * rmse(without, TRUTH[TARGET])
    assert (helped == TRUTH[TARGET])[:, ~hole].all()


def labelled(values, days, pixel):
    axes = {"time": np.array(days, "M8[ns]"), "band": [1, 2, 3]}
    axes.update(y=-pixel * (np.arange(values.shape[2]) + 0.5), x=pixel * (np.arange(values.shape[3]) + 0.5))
    return xr.DataArray(values, axes, list(axes))


def test_blocks_leave_no_seam_and_a_lazy_run_is_the_eager_one(monkeypatch):
    truth = ground(4 * SIDE)
    fine, coarse = labelled(truth[[1, 3]], DAYS[1::2], 30), labelled(seen(truth, 3, 2), DAYS, 30 * FACTOR)
    asked = {"coarse_series": coarse, "new_dates": DAYS[TARGET]}
    whole = rastermend.fill_series(fine, **asked).values[0]
    monkeypatch.setattr(areas, "_BLOCK", 128)
    monkeypatch.setattr("rastermend.core.run.series.is_one_block", lambda *given: False)
    products, blocks = SeriesPlan.products, set()

    def in_another_process(plan, block):
        blocks.add(block)
        return products(pickle.loads(pickle.dumps(plan)), block)

    monkeypatch.setattr(SeriesPlan, "products", in_another_process)
    lazy = rastermend.fill_series(fine.chunk(), **asked).compute()
    assert len(blocks) == 3
    assert np.abs(lazy.values[0] - whole).max() < 0.3 * rmse(whole, truth[TARGET])


@pytest.fixture
def folders(tmp_path):
    """The coarse series is in degrees, scaled, and has a mask for its one cloud."""
    for name in ("fine", "coarse"):
        (tmp_path / name).mkdir()
    for date, day in enumerate(DAYS):
        if date != TARGET:
            write(tmp_path / "fine" / f"{day.date()}.tif", TRUTH[date], -9999)
        cloud = np.zeros(COARSE.shape[2:], np.uint8)
        cloud[4:6, 4:6] = date == TARGET
        for name, values in (("", np.where(cloud, -500, 10 * COARSE[date]).astype(np.int16)), ("_mask", cloud)):
            plain = write(tmp_path / "plain.tif", values, None if name else -9999, pixel=30 * FACTOR)
            gdal.Warp(
                str(tmp_path / "coarse" / f"{day.date()}{name}.tif"), plain, dstSRS="EPSG:4326", xRes=0.003, yRes=0.002
            )
    return tmp_path


def test_files_on_another_grid_with_masks_and_a_report(folders, unfused):
    words = [folders / "fine", "-o", folders / "out", "--coarse-series", folders / "coarse", "--report"]
    assert main(["fillseries", *map(str, words), "--new-dates", "2020-05-21"]) == 0
    assert rmse(read(next((folders / "out" / "regular").glob("*2020-05-21*.tif"))), TRUTH[TARGET]) < 0.7 * unfused
    figures = json.loads((folders / "out" / "report.json").read_text("utf-8"))
    assert [each["coarse_dates"] for each in figures["dates"] if each["input"] is None] == [["2020-05-21"]]
    assert "RMSE on left-out pairs, with it" in (folders / "out" / "report.html").read_text("utf-8")


def test_a_coarse_series_of_another_place_is_left_out(folders):
    far = write(folders / "far_2020-05-21.tif", COARSE[TARGET], transform=(CORNER[0] + 9e4, 240, 0, CORNER[1], 0, -240))
    asked = {"output_folder": folders / "out", "coarse_series": far, "new_dates": "2020-05-21", "details": True}
    assert "far_2020-05-21.tif was left out" in rastermend.fill_series(folders / "fine", **asked).warnings[0]


def test_a_composite_reaches_beyond_the_fine_dates():
    asked = {"coarse_series": COARSE, "coarse_dates": DAYS, "day": DAYS[TARGET], "find_clouds": "never"}
    picture = rastermend.composite(TRUTH[:2], dates=DAYS[:2], **asked)
    assert rmse(np.squeeze(picture), TRUTH[TARGET]) < 0.6 * rmse(TRUTH[1], TRUTH[TARGET])


def test_starfm_is_a_method(unfused):
    coarse = seen(TRUTH)
    result = fused(coarse, method="starfm", starfm_window=9)
    assert rmse(result.image[0], TRUTH[TARGET]) < 0.7 * unfused
    assert result.estimated_rmse == pytest.approx(rmse(result.image[0], TRUTH[TARGET]), rel=0.35)


@pytest.mark.parametrize(
    ("coarse", "options", "words"),
    [
        (None, {"method": "starfm"}, "needs a COARSE_SERIES"),
        (COARSE, {"method": "linear"}, "needs the recommended METHOD"),
        (COARSE * 100, {"method": "starfm"}, "same units"),
        (COARSE[:, :2], {"method": "starfm"}, "same bands"),
        (COARSE, {"starfm_window": 8}, "must be odd"),
        (COARSE, {"coarse_dates": DAYS[:2]}, "coarse_dates"),
    ],
)
def test_what_cannot_work_is_refused(coarse, options, words):
    with pytest.raises(RasterMendError, match=words):
        fused(coarse, **options)


def test_new_dates_are_typed_or_listed_in_a_file(tmp_path):
    (tmp_path / "days.txt").write_bytes("Día\r\n2020-05-21\r\n2020-05-11\r\n".encode("utf-16"))
    made = rastermend.fill_series(TRUTH, dates=DAYS, new_dates=tmp_path / "days.txt", method="linear")
    assert (made == TRUTH[1:3]).all()
    with pytest.raises(RasterMendError, match="NEW_DATES is 'soon'"):
        rastermend.fill_series(TRUTH, dates=DAYS, new_dates="soon")


def test_fillgaps_makes_a_wholly_missing_image_within_its_references_outline():
    reference, empty = TRUTH[1].copy(), TRUTH[TARGET] * np.nan
    reference[..., :40] = np.where(np.add.outer(np.arange(SIDE), np.arange(40)) < 40, np.nan, reference[..., :40])
    inside = ~np.isnan(reference)
    result = rastermend.fill_gaps(empty, references=[reference], coarse=COARSE[TARGET], details=True)
    assert rmse(result.image, TRUTH[TARGET], inside) < 0.75 * rmse(reference, TRUTH[TARGET], inside)
    assert result.verdict == "not measured"
    unhelped = rastermend.fill_gaps(empty, references=[TRUTH[1]], coarse=BAD["noise"][0], details=True)
    np.testing.assert_allclose(unhelped.image, TRUTH[1], rtol=1e-5)
    assert "was left out" in unhelped.warnings[0]


def test_a_day_beyond_all_dates_is_fair_at_best_unless_a_coarse_image_shows_it():
    calm = TRUTH[0] + np.random.default_rng(0).normal(0, 0.5, TRUTH.shape).astype(np.float32)
    days = [DAYS[0] + timedelta(5), DAYS[-1] + timedelta(5)]
    dates = rastermend.fill_series(calm, dates=DAYS, new_dates=days, details=True).figures["dates"]
    between, beyond = (each for each in dates if each["input"] is None)
    assert (between["verdict"], between["caveat"], beyond["verdict"]) == ("good", None, "fair")
    assert "one side" in beyond["caveat"] and not fused(COARSE, [0, 1]).figures["dates"][-1]["caveat"]
