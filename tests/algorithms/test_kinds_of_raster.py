"""Rasters that are no textured scene: terrain, angles, radar, flags, photographs, the globe and points."""

import json
import warnings

import numpy as np
import pytest
from osgeo import gdal
from scipy import ndimage

import rastermend
from rastermend.core.numerics.spline import spline_fill
from support import ROOT, hills, read, write

ROW, COLUMN = np.indices((120, 160))
HOLE = np.hypot(ROW - 60, COLUMN - 80) < 14
SPECKS = (ROW % 30 < 7) & (COLUMN % 30 < 7) & (ROW > 10) & (COLUMN > 10)
SAMPLE = gdal.Open(str(ROOT / "sample" / "olinda.tif")).ReadAsArray()[:, :120, :160].astype(np.float32)


def waves(size, seed=0, shape=ROW.shape):
    field = ndimage.gaussian_filter(np.random.default_rng(seed).normal(size=shape), size, mode="wrap")
    return ((field - field.mean()) / field.std()).astype(np.float32)


def cut(values, holes):
    return np.where(holes, np.nan, values).astype(np.float32)


def rmse(values, truth, where):
    return np.sqrt(np.mean((values - truth)[..., where] ** 2))


def quietly(image, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return rastermend.fill_gaps(image, details=True, **options)


def on_globe(path, values, west=-180):
    source = write(path.with_suffix(".flat.tif"), np.roll(values, -180 - west, -1)[None], np.nan)
    gdal.Translate(str(path), source, outputSRS="EPSG:4326", outputBounds=(west, 45, west + 360, -45))
    return str(path)


@pytest.mark.parametrize("aspect", [1, 2])
def test_the_spline_minimises_its_energy(aspect):
    image, unknown = waves(3, shape=(1, 70, 80)).astype(float), np.zeros((70, 80), bool)
    unknown[:60, 10:75] = True

    def energy(surface):
        bends = [
            np.diff(surface, 2, 0) / aspect,
            2**0.5 * np.diff(np.diff(surface, 1, 0), 1, 1),
            np.diff(surface, 2, 1) * aspect,
        ]
        slopes = [np.diff(surface, 1, 0) / aspect**0.5, np.diff(surface, 1, 1) * aspect**0.5]
        return 0.9 * sum(np.sum(each**2) for each in bends) + 0.1 * sum(np.sum(each**2) for each in slopes)

    best, nudge = spline_fill(image, unknown, 0.1, aspect)[0], waves(5, 1, (70, 80)) * unknown
    assert abs(energy(best + nudge) - energy(best - nudge)) < 0.01 * (energy(best + nudge) - energy(best))


def test_a_slope_stays_a_slope_in_a_hole_that_spans_tiles():
    rows, columns = np.indices((300, 700))
    plane, void = 2.0 * rows + 0.7 * columns, np.hypot(rows - 150, columns - 512) < 100
    assert np.abs(rastermend.fill_gaps(cut(plane, void)) - plane).max() < 3


def test_pixels_that_are_not_square_are_weighed_by_distance(run, tmp_path):
    field, hole = waves(8, shape=(480, 160))[::4], (ROW % 20 // 4 == 2) & (COLUMN % 48 // 16 == 1)
    source = write(tmp_path / "square.tif", cut(field, hole)[None], np.nan)
    gdal.Translate(str(tmp_path / "tall.tif"), source, outputBounds=(0, 4800, 1600, 0))
    square, tall = (
        rmse(read(run("fillgaps", INPUT=each)["OUTPUT"]), field, hole) for each in (source, str(tmp_path / "tall.tif"))
    )
    assert tall < square


@pytest.mark.parametrize(("turn", "start"), [(360, 0), (2 * np.pi, -np.pi)])
def test_angles_are_filled_and_judged_the_short_way_round(turn, start):
    angles = (turn * waves(12) / 5) % turn + start
    result = quietly(cut(angles, SPECKS))
    errors = ((result.image - angles + turn / 2) % turn - turn / 2)[SPECKS]
    assert np.abs(errors).max() < turn / 16 and result.estimated_rmse < turn / 30
    assert start - 1e-4 <= result.image.min() and result.image.max() <= start + turn + 1e-4


@pytest.mark.parametrize("kind", ["angles", "logarithmic"])
def test_a_series_is_filled_in_its_kind(kind):
    field = waves(12) + 0.05 * np.arange(5)[:, None, None]
    truth = (60 * field) % 360 if kind == "angles" else 10**field
    series = truth.copy()
    series[2, HOLE] = series[3] = np.nan
    result = rastermend.fill_series(series, dates=[f"2020-01-0{day}" for day in range(1, 6)], details=True)
    errors = (result.image - truth + 180) % 360 - 180 if kind == "angles" else 60 * np.log10(result.image / truth)
    assert np.abs(errors).max() < 8 and np.isfinite(result.uncertainty[3]).all()


def test_a_slope_that_one_date_of_a_series_has_stays_a_slope():
    series = np.array([waves(3) + 0.1 * date for date in range(4)])
    truth = series[2] = series[2] + 0.2 * ROW + 0.1 * COLUMN
    void = np.hypot(ROW - 20, COLUMN - 30) < 22
    series[2, void] = np.nan
    filled = rastermend.fill_series(series, dates=[f"2020-01-0{day}" for day in range(1, 5)])
    assert np.abs(filled[2] - truth).max() < 0.8, "kriging alone levels off, and misses by 1.5"


def test_texture_in_a_series_is_as_rough_as_what_the_other_dates_miss():
    series = np.array([5 * waves(6) + waves(1, date + 1) for date in range(4)])
    truth, dates = series[2].copy(), [f"2020-01-0{day}" for day in range(1, 5)]
    series[2, HOLE] = np.nan
    plain = rastermend.fill_series(series, dates=dates)
    with pytest.warns(rastermend.RasterMendWarning, match=r"invented.*by about \d+%"):
        textured = rastermend.fill_series(series, dates=dates, texture=True)
    true, smooth, rough = (ndimage.laplace(each)[HOLE].std() for each in (truth, plain[2], textured[2]))
    assert smooth < 0.7 * true and 0.75 * true < rough < 1.35 * true and (textured == plain)[:, ~HOLE].all()


def test_bright_targets_do_not_flood_holes_in_radar_power():
    random = np.random.default_rng(0)
    power = 10 ** (0.4 * waves(5) + 3 * (random.random(ROW.shape) < 0.01)) * random.gamma(5, 0.2, ROW.shape)
    filled = quietly(cut(power, SPECKS)).image
    assert filled.min() > 0 and np.median(np.abs(10 * np.log10(filled / power))[SPECKS]) < 2.2


@pytest.mark.parametrize("stored", ["CFloat32", "CInt16"])
def test_complex_rasters_are_filled_and_stay_complex(run, tmp_path, stored):
    wave = np.rint(1000 * np.exp(2j * waves(14))).astype(np.complex64)
    wave[0, 0], wave[0, 5] = 900, 900j  # One part that is nodata makes no gap.
    source = str(tmp_path / "slc.tif")
    gdal.Translate(
        source, write(tmp_path / "c.tif", (wave * ~SPECKS)[None], 0), outputType=gdal.GetDataTypeByName(stored)
    )
    dataset = gdal.Open(run("fillgaps", INPUT=source)["OUTPUT"])
    assert gdal.GetDataTypeName(dataset.GetRasterBand(1).DataType) == stored
    for filled in (dataset.ReadAsArray(), rastermend.fill_gaps(wave * ~SPECKS, nodata=0)):
        assert (filled == wave)[~SPECKS].all() and np.abs(filled - wave).max() < 150


def test_flags_beyond_the_valid_range_are_kept_and_not_used(run, tmp_path):
    cover = np.where(COLUMN > 80, 200, 50 + 10 * waves(4)).astype(np.uint8)
    source = str(tmp_path / "cover.tif")
    gdal.Translate(
        source, write(tmp_path / "c.tif", np.where(HOLE, 253, cover)[None], 253), metadataOptions=["valid_range=0, 100"]
    )
    filled = read(run("fillgaps", INPUT=source)["OUTPUT"])[0]
    assert (filled == cover)[~HOLE].all() and filled[HOLE].max() < 85


@pytest.mark.parametrize(("tolerance", "found"), [(None, True), (0, False), (45, True)])
def test_holes_in_a_jpeg_photograph_are_found(run, tmp_path, tolerance, found):
    source, colours = str(tmp_path / "photo.tif"), ((SAMPLE[:3] + 50) * ~HOLE).clip(0, 255).astype(np.uint8)
    gdal.Translate(
        source, write(tmp_path / "c.tif", colours, 0), creationOptions=["COMPRESS=JPEG", "PHOTOMETRIC=YCBCR"]
    )
    filled = read(run("fillgaps", INPUT=source, NODATA_TOLERANCE=tolerance)["OUTPUT"])
    assert ((filled.max(0) < 45)[HOLE].mean() < 0.01) == found


def test_a_global_grid_wraps_and_takes_a_helper_from_0_to_360(run, tmp_path):
    field, seam = waves(4, shape=(90, 360)), np.zeros((90, 360), bool)
    seam[10:80, :4] = seam[10:80, -4:] = True
    source = on_globe(tmp_path / "in.tif", cut(field, seam))
    inland = rmse(quietly(np.roll(cut(field, seam), 180, 1)).image, np.roll(field, 180, 1), np.roll(seam, 180, 1))
    assert rmse(read(run("fillgaps", INPUT=source)["OUTPUT"]), field, seam) < 2 * inland
    results = [
        read(run("fillgaps", INPUT=source, REFERENCES=[on_globe(tmp_path / f"{west}.tif", field, west)])["OUTPUT"])
        for west in (-180, 0)
    ]
    assert np.array_equal(*results)


@pytest.mark.parametrize("share", [0.01, 0.2])
def test_scattered_points_are_gridded_with_a_true_estimate(share):
    heights, empty = 100 * waves(8) + 10 * waves(2, 1), np.random.default_rng(0).random(ROW.shape) > share
    heights, empty = (each[:, : 160 if share < 0.1 else 60] for each in (heights, empty))
    result = quietly(cut(heights, empty))
    assert np.isfinite(result.image).all()
    assert result.estimated_rmse == pytest.approx(rmse(result.image, heights, empty), rel=0.35)


def test_texture_is_seeded_as_rough_as_the_ground_and_priced():
    plain, first, again = (quietly(cut(SAMPLE, HOLE), texture=each) for each in (False, True, True))
    roughness = [np.abs(np.diff(each))[:, HOLE[:, 1:]].mean() for each in (plain.image, first.image, SAMPLE)]
    assert (first.image == again.image).all() and (first.image == SAMPLE)[:, ~HOLE].all()
    assert roughness[0] < roughness[2] / 2 and roughness[1] == pytest.approx(roughness[2], rel=0.4)
    assert 1.1 < first.figures["fitted"]["texture_cost"] < 1.8


def test_a_useless_helper_is_named_and_a_shifted_one_is_moved():
    truth = SAMPLE[2:5]
    damaged, good = cut(truth, SPECKS), truth * 0.8 + 3 * np.random.default_rng(0).normal(size=truth.shape)
    alone = rastermend.fill_gaps(damaged, references=[good])
    with pytest.warns(rastermend.RasterMendWarning, match="Reference 1 did not"):
        assert (rastermend.fill_gaps(damaged, references=[good[:, ::-1], good]) == alone).all()
    with pytest.warns(rastermend.RasterMendWarning, match="-3 of its pixels down and 2 to the right"):
        shifted = rastermend.fill_gaps(damaged, references=[np.roll(good, (3, -2), (1, 2))])
    assert rmse(shifted, truth, SPECKS) < 1.15 * rmse(alone, truth, SPECKS)


def test_a_shift_under_one_pixel_is_found_and_only_noted():
    def sensed(down, across):
        return 100 + ndimage.shift(ndimage.gaussian_filter(SAMPLE[:3], (0, 0.6, 0.6)), (0, down, across), mode="mirror")

    result = quietly(cut(sensed(0, 0), SPECKS), references=[sensed(0.4, -0.7)])
    assert result.figures["fitted"]["shifts"]["REFERENCES 1"] == pytest.approx([-0.4, 0.7], abs=0.1)
    assert not result.warnings


def test_texture_from_a_reference_is_as_sharp_as_the_ground_and_still_its_detail():
    other = SAMPLE[3:4] + 15 * waves(0.8)
    truth, plain, sharp = (
        (each - ndimage.gaussian_filter(each, (0, 2, 2)))[:, ndimage.binary_erosion(HOLE, iterations=3)].ravel()
        for each in (
            SAMPLE[3:4],
            *(quietly(cut(SAMPLE[3:4], HOLE), references=[other], texture=on).image for on in (False, True)),
        )
    )
    assert plain.std() < 0.7 * truth.std() and sharp.std() == pytest.approx(truth.std(), rel=0.3)
    assert np.corrcoef(sharp, truth)[0, 1] > 0.85 * np.corrcoef(plain, truth)[0, 1]


def test_an_elevation_model_gets_a_hillshade_and_a_coarser_one_serves_in_either_field(run, tmp_path):
    heights = hills(160)[None, :120].astype(np.float32)
    source = write(tmp_path / "in.tif", cut(heights, HOLE), np.nan)
    second = write(tmp_path / "second.tif", heights.reshape(1, 30, 4, 40, 4).mean((2, 4)), pixel=120)
    alone = read(run("fillgaps", INPUT=source, REPORT=str(tmp_path / "r.html"))["OUTPUT"])
    assert "elevation model" in json.loads((tmp_path / "r.json").read_text())["advice"]
    assert "hillshade" in (tmp_path / "r.html").read_text()
    coarse, reference = (
        read(run("fillgaps", INPUT=source, **each)["OUTPUT"]) for each in ({"COARSE": second}, {"REFERENCES": [second]})
    )
    assert np.array_equal(coarse, reference) and rmse(coarse, heights, HOLE) < 0.3 * rmse(alone, heights, HOLE)
