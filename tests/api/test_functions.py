"""The top-level functions, with the objects that users have."""

import warnings
from pathlib import Path

import numpy as np
import pytest

import rastermend
from rastermend import RasterMendError, RasterMendWarning
from support import disc, landscape, read, rmse, stripes, write

TRUTH = np.rint(landscape(4, 90, 110)).astype(np.uint8)
GAPS = stripes(90, 110)
WITH_NAN = np.where(GAPS, np.nan, TRUTH).astype(np.float32)
OTHER = (TRUTH * 0.9 + 7).astype(np.float32)


@pytest.fixture(autouse=True)
def no_unexpected_warning():
    with warnings.catch_warnings():
        warnings.simplefilter("error", RasterMendWarning)
        yield


@pytest.fixture(scope="module")
def filled():
    return rastermend.fill_gaps(TRUTH * ~GAPS, nodata=0)


def test_an_array_keeps_its_type_and_valid_cells_and_equals_the_file(filled, tmp_path):
    assert filled.dtype == np.uint8 and (filled == TRUTH)[:, ~GAPS].all()
    assert rmse(filled, TRUTH, (..., GAPS)) < 0.7 * TRUTH.std((1, 2)).mean()
    path = rastermend.fill_gaps(write(tmp_path / "in.tif", TRUTH * ~GAPS, 0))
    assert path == str(tmp_path / "in_restored.tif") and (read(path) == filled).all()


def test_every_way_of_marking_gaps_gives_the_same_fill_and_leaves_the_input_alone(filled):
    before = WITH_NAN.copy()
    assert (np.rint(rastermend.fill_gaps(WITH_NAN)) == filled).mean() > 0.999
    assert np.array_equal(WITH_NAN, before, equal_nan=True)
    assert (rastermend.fill_gaps(TRUTH, GAPS) == filled).all()
    assert (rastermend.fill_gaps(TRUTH, GAPS * np.uint8(4), mask_kind="fmask", mask_grow=0) == filled).all()
    assert (rastermend.fill_gaps(TRUTH, ~GAPS * np.uint8(255), mask_values=0) == filled).all()


def test_one_band_and_bands_last(filled):
    assert rastermend.fill_gaps(WITH_NAN[0]).shape == GAPS.shape
    assert (rastermend.fill_gaps(np.moveaxis(TRUTH, 0, -1), GAPS, band_axis=-1) == np.moveaxis(filled, 0, -1)).all()


def test_a_masked_array_keeps_the_mask_of_its_outside():
    outside = ~disc(GAPS.shape, 44)
    given = np.ma.masked_array(TRUTH, np.broadcast_to(outside | disc(GAPS.shape, 5), TRUTH.shape), fill_value=7)
    result = rastermend.fill_gaps(given, details=True)
    assert (result.image.mask == outside).all() and result.image.fill_value == 7
    assert (result.uncertainty.mask == ~disc(GAPS.shape, 5)).all()


@pytest.mark.parametrize("image_is_file", [False, True])
@pytest.mark.parametrize("helpers_are_files", [False, True])
def test_one_reference_needs_no_list_and_files_mix_with_arrays(tmp_path, image_is_file, helpers_are_files):
    mask, reference = GAPS, OTHER
    if helpers_are_files:
        mask, reference = write(tmp_path / "m.tif", GAPS.astype(np.uint8)), write(tmp_path / "r.tif", OTHER)
    image = Path(write(tmp_path / "in.tif", TRUTH * ~GAPS)) if image_is_file else TRUTH * ~GAPS
    result = rastermend.fill_gaps(image, mask, references=reference)
    assert isinstance(result, Path if image_is_file else np.ndarray)
    assert rmse(read(result) if image_is_file else result, TRUTH, (..., GAPS)) < 1


def test_a_coarse_array_helps(filled):
    coarse = TRUTH.reshape(4, 18, 5, 22, 5).mean((2, 4))
    assert rmse(rastermend.fill_gaps(TRUTH, GAPS, coarse=coarse), TRUTH) < 0.9 * rmse(filled, TRUTH)


def test_details_of_an_array_are_those_of_the_file(tmp_path):
    ours = rastermend.fill_gaps(WITH_NAN, details=True)
    theirs = rastermend.fill_gaps(write(tmp_path / "in.tif", WITH_NAN), details=True, report=tmp_path / "r.html")
    assert (ours.verdict, ours.estimated_rmse) == (theirs.verdict, theirs.estimated_rmse)
    assert ours.estimated_rmse == pytest.approx(rmse(ours.image, TRUTH, (..., GAPS)), rel=0.25)
    assert np.array_equal(ours.uncertainty, read(theirs.uncertainty), equal_nan=True) and (tmp_path / "r.json").exists()


def test_bands_count_from_one():
    damaged = TRUTH.astype(np.float32)
    damaged[1, ::3] = np.nan
    assert rmse(rastermend.restore_band(damaged, 2, predictors=[1, 3, 4]), TRUTH) < 2
    with pytest.raises(RasterMendError, match="counted from 1"):
        rastermend.restore_band(damaged, 0)
    signal = landscape(30, 48, 40, noise=0)
    noisy = signal + np.random.default_rng(0).normal(size=signal.shape)
    cleaned = rastermend.restore_cube(noisy, bands=[1])
    assert rmse(cleaned[0], signal[0]) < 0.6 and (cleaned[1:] == noisy[1:]).all()


@pytest.mark.parametrize(
    ("image", "options", "message"),
    [
        (np.moveaxis(WITH_NAN, 0, -1), {}, r"looks like \(rows, columns, bands\)\. Give band_axis=-1"),
        (np.moveaxis(landscape(60, 40, 50) + 9 * np.arange(60)[:, None, None], 0, -1), {}, "looks like"),
        (WITH_NAN[None], {}, r"Give \(rows, columns\) or"),
        (TRUTH.astype(str), {}, "real numbers"),
        (TRUTH, {"mask": ~GAPS * np.uint8(255)}, "either could mark the gaps"),
        (WITH_NAN, {"mask": ~GAPS}, "True exactly where the image is valid"),
        (TRUTH, {"mask": GAPS.T}, r"The mask has \(110, 90\) rows and columns, but the image has \(90, 110\)"),
        (WITH_NAN, {"references": [OTHER[:, :50]]}, "A reference has"),
        (WITH_NAN, {"references": "absent.tif"}, r"Cannot read absent\.tif"),
        (WITH_NAN, {"coarse": OTHER[:, :7, :22]}, "whole blocks"),
        (WITH_NAN, {"reference": OTHER}, "Did you mean references"),
        (WITH_NAN, {"mask_kind": "scl"}, "Choose one of: values, landsat"),
        (WITH_NAN, {"max_hole": 2.5}, "whole number"),
        (WITH_NAN, {"report": "a.html"}, "need an input that is a file"),
    ],
)
def test_what_looks_wrong_is_named(image, options, message):
    with pytest.raises(RasterMendError, match=message):
        rastermend.fill_gaps(image, **options)


def test_doubts_are_warnings_at_the_callers_line():
    with pytest.warns(RasterMendWarning, match="-9999|No gaps|Wide missing") as caught:
        rastermend.fill_gaps(np.nan_to_num(WITH_NAN, nan=-9999))
    assert caught[0].filename == __file__


@pytest.mark.parametrize("value", [0, -9999])
def test_a_fill_value_that_a_reference_does_not_declare_is_left_out(value):
    with pytest.warns(RasterMendWarning, match=f"REFERENCES 1 holds {value},"):
        result = rastermend.fill_gaps(WITH_NAN, references=np.where(GAPS, value, OTHER))
    assert np.array_equal(result, rastermend.fill_gaps(WITH_NAN, references=np.where(GAPS, np.nan, OTHER)))


def test_a_fill_value_that_a_coarse_image_does_not_declare_is_left_out():
    coarse, hole = OTHER.reshape(4, 18, 5, 22, 5).mean((2, 4)), disc((18, 22), 4)
    with pytest.warns(RasterMendWarning, match="COARSE holds -9999,"):
        result = rastermend.fill_gaps(WITH_NAN, coarse=np.where(hole, -9999, coarse))
    assert np.array_equal(result, rastermend.fill_gaps(WITH_NAN, coarse=np.where(hole, np.nan, coarse)))


def test_zeros_in_single_bands_are_named():
    cube = landscape(24, 40, 50).astype(np.float32)
    cube[5:8, :, 20] = 0
    with pytest.warns(RasterMendWarning, match="3 column.*FIND_DEAD_COLUMNS"):
        assert rastermend.restore_cube(cube, details=True).verdict == "not measured"
    striped = TRUTH.copy()
    striped[2, ::2] = 0
    with pytest.warns(RasterMendWarning) as said:
        rastermend.restore_band(striped, 3)
    assert any("Band(s) 3 often hold 0" in str(each.message) for each in said)


def test_holes_that_are_left_are_counted_in_the_summary():
    hole = disc((90, 110), 12)
    result = rastermend.fill_gaps(np.where(hole, np.nan, TRUTH), max_hole=2, details=True)
    assert f"{hole.sum()} pixels were left unfilled" in result.summary


def test_what_was_decided_is_in_the_result_and_the_report(tmp_path):
    heavy = np.exp(6 * (TRUTH[0] - TRUTH[0].mean()) / np.ptp(TRUTH[0])).astype(np.float32)
    plain = rastermend.fill_gaps(WITH_NAN[0], details=True)
    assert (plain.effort, plain.kinds, plain.wide_holes) == ("full", {}, False)
    source = write(tmp_path / "in.tif", np.where(disc(GAPS.shape, 30), np.nan, heavy))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RasterMendWarning)
        result = rastermend.fill_gaps(
            source, details=True, effort="quick", data_kind="logarithmic", report=tmp_path / "r.html"
        )
    assert (result.effort, result.kinds, result.wide_holes) == ("quick", {"logarithmic": [1]}, True)
    page = (tmp_path / "r.html").read_text("utf-8")
    assert all(words in page for words in ("effort that was spent", "as logarithms", "Wide holes were filled"))
