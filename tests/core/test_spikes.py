"""Spikes that we planted, against real points that must pass."""

import functools

import numpy as np
import pytest
from scipy import ndimage

import rastermend
from rastermend.core.examine.spikes import find_spikes
from rastermend.core.scenes.scene import ArrayScene
from support import SAMPLE, disc, read, rmse, write

RANDOM = np.random.default_rng(0)
TERRAIN = (600 + 3000 * ndimage.gaussian_filter(RANDOM.normal(size=(1, 90, 530)), (0, 5, 5))).astype(np.float32)
TERRAIN += RANDOM.normal(0, 2, TERRAIN.shape).astype(np.float32)
PLANTED = np.zeros(TERRAIN.shape, np.float32)
# A pair, one on the raster's edge, and one on the edge of a tile among them.
PLANTED[0, [10, 10, 0, 30, 50, 70, 80], [20, 21, 200, 511, 300, 90, 400]] = 300, 300, 250, -200, -500, 150, 150
SPIKES = PLANTED != 0


fill = functools.partial(rastermend.fill_gaps, effort="quick")


def found(image, **options):
    scene = ArrayScene(image)
    spikes = find_spikes(scene, **options)
    return np.zeros(image.shape, bool) if spikes is None else spikes.mask.read(scene.layout.extent)


def test_spikes_and_pits_on_slopes_are_found_and_a_wall_is_none():
    walled = TERRAIN + PLANTED
    walled[0, 60] += 300
    assert (found(walled) == SPIKES).all()
    band, row, column, jump, _ = find_spikes(ArrayScene(walled)).largest[0]
    assert (band, row, column, jump) == (0, 50, 300, pytest.approx(-500, abs=10))


def test_the_neighbour_of_a_spike_on_the_edge_is_no_pit():
    heights = TERRAIN.copy()
    heights[0, :2, 100:103] = np.array([[496, 511, 836], [526, 530, 545]]) - 511 + heights[0, 0, 101]
    assert not found(heights)[0, 0, 101]


def test_a_real_scene_with_boats_that_the_optics_spread_has_none():
    boats = np.zeros((1, 352, 349))
    boats[0, 200:340:20, 340] = 600
    assert not found(read(SAMPLE) + ndimage.gaussian_filter(boats, (0, 0.6, 0.6))).any()


def test_speckle_is_no_spike_but_a_cell_far_above_it_is():
    power = np.random.default_rng(1).gamma(4, 0.01, (1, 100, 100))
    power[0, 40, 40] = 1e7
    assert np.argwhere(found(power, logarithmic=[0])).tolist() == [[0, 40, 40]]


def test_a_cube_shows_spikes_that_are_fainter_than_its_ground():
    random = np.random.default_rng(2)
    cube = np.linspace(1, 2, 30)[:, None, None] * random.normal(500, 60, (48, 48)) + random.normal(0, 2, (30, 48, 48))
    cells = np.random.default_rng(3).random(cube.shape) < 0.001
    cells[[0, -1]] = False
    spikes = found(cube + 150 * cells)
    assert spikes[cells].mean() > 0.8 and not spikes[~cells].any()


def test_they_come_out_unchanged_and_do_not_reach_the_fill_unless_they_are_ground():
    holes = np.roll(ndimage.binary_dilation(SPIKES[0], np.ones((3, 3))), 2, 0)
    holes[:5] = False
    spiky, clean = (np.where(holes, np.nan, each) for each in (TERRAIN + PLANTED, TERRAIN))
    with pytest.warns(UserWarning, match=r"isolated spike.* at row 51, column 301"):
        filled = fill(spiky)
    best = rmse(fill(clean), TERRAIN, (..., holes))
    assert (filled == spiky)[:, ~holes].all() and rmse(filled, TERRAIN, (..., holes)) < 1.2 * best
    assert rmse(fill(spiky, spikes="ground"), TERRAIN, (..., holes)) > 2 * best


def test_they_are_replaced_on_request_even_if_they_look_like_a_fill_value():
    spiky = np.where(SPIKES, np.float32(50_000), TERRAIN)
    restored = fill(spiky, spikes="replace")
    assert ((restored != spiky) == SPIKES).all() and np.abs(restored - TERRAIN).max() < 15


def test_a_diagnosis_and_a_report_name_them(tmp_path):
    from rastermend.pipeline.assessment.diagnosis import diagnose_file

    source = write(tmp_path / "in.tif", np.where(disc(TERRAIN.shape[1:], 3), np.nan, TERRAIN + PLANTED))
    diagnosis = diagnose_file(source)
    assert (diagnosis["algorithm"], diagnosis["settings"]) == ("fillgaps", {"SPIKES": 1})
    with pytest.warns(UserWarning, match="spike"):
        result = fill(source, details=True, report=tmp_path / "report.html")
    assert result.verdict == "fair" and "Spikes and pits" in (tmp_path / "report.html").read_text("utf-8")
