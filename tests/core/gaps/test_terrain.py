"""Elevation models: where water flows, fills that let it, and scattered points."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
from scipy import ndimage

from rastermend.core.gaps.fill_gaps import fill_gaps, fit_fill_gaps
from rastermend.core.kriging.points import Variogram
from rastermend.core.kriging.yardstick import inverse_distance, share_earned, with_share
from rastermend.core.messages import RasterMendError
from rastermend.core.scenes.description import Description
from rastermend.core.scenes.restore import restore_array
from rastermend.core.scenes.scene import ArrayScene
from rastermend.core.scenes.tile import Model, Prediction
from rastermend.core.terrain.draining import drained
from rastermend.core.terrain.flow import Flow, water_levels
from rastermend.core.terrain.recognition import holds_terrain
from rastermend.pipeline.check.fill_nodata import gdal_fill
from support import clouds, disc, hills, rmse

HILLS = hills(128)
VOID = disc(HILLS.shape, 24)


def noise(size, seed=0, shape=HILLS.shape):
    field = ndimage.gaussian_filter(np.random.default_rng(seed).normal(size=shape), size)
    return field / field.std()


def sinks(heights):
    """By lowering a flood until it rests, which shares nothing with `Flow`."""
    level = np.pad(np.full(np.subtract(heights.shape, 2), np.inf), 1, constant_values=-np.inf).clip(heights)
    while not np.array_equal(level, lower := np.maximum(heights, ndimage.minimum_filter(level, 3))):
        level = lower
    return level - heights


@pytest.mark.parametrize("step", [1e-6, 0.5])
def test_water_stands_where_a_flood_comes_to_rest(step):
    heights = np.rint(noise(2, shape=(40, 50)) / step)
    assert np.array_equal(water_levels(heights) - heights, sinks(heights))


def test_a_valley_gathers_all_that_lies_above():
    rows, columns = np.indices((20, 9))
    assert Flow(5.0 * abs(columns - 4) + rows).catchments()[:, 4].tolist() == list(range(180, 0, -9))


def test_a_dam_is_cut_towards_the_true_outlet_and_not_over_the_lowest_pass():
    rows, columns = np.indices((60, 80))
    void = np.hypot(rows - 30, columns - 40) < 14
    truth = 100 - 0.1 * columns + 3.0 * np.minimum(abs(rows - 30), 10)
    truth[:, 0] = 140
    truth[:30, 40] = np.minimum(truth[:30, 40], 110)
    dammed = truth + 60 * void * (columns > 44)
    opened = drained(dammed, void)
    assert sinks(dammed).max() > 10 and sinks(opened).max() < 1e-6 and (opened == truth)[~void].all()


def test_the_floor_of_a_real_hollow_is_not_raised_to_its_brim():
    bowl = np.hypot(*np.ogrid[-30:31, -30:31]) ** 2 / 9
    void = bowl < 9
    assert drained(bowl, void)[void].max() < 10


def test_a_drained_fill_holds_no_water_and_is_hardly_worse():
    plain, opened = (fill_gaps(HILLS[None], VOID, drain=each)[0] for each in (False, True))
    assert sinks(plain).max() > 10 and sinks(opened).max() <= sinks(HILLS).max() + 0.01
    assert rmse(opened, HILLS, VOID) < 1.1 * rmse(plain, HILLS, VOID)
    with pytest.raises(RasterMendError, match="one band"):
        fill_gaps(np.array([HILLS, HILLS]), VOID, drain=True)


def test_a_textured_void_is_like_the_ground_around_it_drains_and_has_no_seam():
    scene = ArrayScene(HILLS[None], VOID)
    scene.layout = replace(scene.layout, is_terrain=True)
    model = fit_fill_gaps(scene, texture=True)
    sent = pickle.loads(pytest.importorskip("cloudpickle").dumps(model))
    whole, tiled = restore_array(scene, model)[0], restore_array(scene, replace(sent, tile_size=64))[0]
    assert np.array_equal(whole, tiled) and sinks(whole).max() < sinks(HILLS).max() + 3
    ring = disc(VOID.shape, 48) & ~VOID
    for measure in (np.hypot(*np.gradient(whole)), abs(ndimage.laplace(whole))):
        assert measure[VOID].mean() == pytest.approx(measure[ring].mean(), rel=0.2)


def test_a_void_that_is_too_large_to_drain_is_said_to_be(monkeypatch):
    monkeypatch.setattr("rastermend.core.terrain.voids._LARGEST_VOID", 1000)
    assert "1 void(s)" in fit_fill_gaps(ArrayScene(HILLS[None], VOID), drain=True).warnings[0]


def test_terrain_is_told_by_its_valleys_its_name_or_the_user():
    eroded, smooth = ArrayScene(hills(160)[None]), ArrayScene(noise(3)[None])
    assert holds_terrain(eroded, "automatic") and not holds_terrain(eroded, "continuous")
    assert holds_terrain(smooth, "terrain") and not holds_terrain(smooth, "automatic")
    names = {"N47_DEM.tif": True, "srtm30.tif": True, "dem_slope.tif": False, "demo.tif": False}
    assert {name: Description(9, 9, [""], [(1, 0)], hint=name).layout.is_terrain for name in names} == names


def test_the_yardstick_is_gdals_fill():
    empty = np.random.default_rng(0).random(HILLS.shape) > 0.03
    image = np.where(empty, np.nan, HILLS)[None].astype(np.float32)
    assert np.isclose(inverse_distance(image, empty)[0], gdal_fill(image, empty[None])[:, empty]).mean() > 0.95


def test_a_fill_that_loses_to_gdals_gives_way_to_it():
    holes = clouds(HILLS.shape, 0.2, 3) & disc(HILLS.shape, 60)
    scene, level = ArrayScene(HILLS[None], holes), HILLS.mean()
    theirs = gdal_fill(scene.image, holes[None])
    share = share_earned((level - HILLS)[holes], (theirs - HILLS)[0, holes])
    mixed = restore_array(scene, with_share(Model(lambda tile: Prediction(np.full_like(tile.image, level))), share))
    assert rmse(mixed[0], HILLS, holes) < 1.02 * rmse(theirs[0], HILLS, holes)
    assert share_earned(np.ones(9), np.full(9, -1.1)) == 0


def test_kriging_with_a_linear_variogram_joins_points_on_a_line_straight():
    variogram, offsets = Variogram(1, 1, 0, 5, 0), np.array([[[0.0, -2], [0, 6], [0, 9]]])
    weights = variogram.solved(offsets, np.array([[[10.0], [18], [-50]]]))[0, :, 0]
    assert variogram(*offsets[0].T) @ weights[:3] + weights[3] == pytest.approx(12)


@pytest.mark.parametrize(("share", "bar"), [(0.005, 1.0), (0.05, 0.85)])
def test_soundings_on_a_flat_with_a_few_hills_beat_gdal_and_have_no_seam(share, bar):
    heights = np.logaddexp(0, 3 * noise(9))[None] + 0.05 * noise(1, 1)
    empty = np.random.default_rng(1).random(HILLS.shape) > share
    scene = ArrayScene(heights.astype(np.float32), empty)
    model = fit_fill_gaps(scene)
    whole, tiled = (restore_array(scene, replace(model, tile_size=size)) for size in (512, 64))
    assert rmse(whole, heights) < bar * rmse(gdal_fill(scene.image, empty[None]), heights)
    assert np.abs(whole - tiled).max() < 1e-4


@pytest.mark.parametrize("case", ["level", "points", "strip", "edge", "no gaps"])
def test_any_terrain_is_filled_with_texture(case):
    heights = {"level": 0 * HILLS[:40, :40], "strip": HILLS[20:23]}.get(case, HILLS[:40, :40])
    shares = np.random.default_rng(0).random(heights.shape)
    void = {"points": shares > 0.05, "edge": np.indices(heights.shape)[1] > 25, "no gaps": shares > 1}.get(
        case, shares > 0.7
    )
    filled = fill_gaps(heights[None], void, texture=True, drain=True)[0]
    assert (
        np.array_equal(filled[~void], heights[~void]) and np.abs(filled - heights).max() <= 1.5 * np.ptp(heights) + 1e-6
    )
