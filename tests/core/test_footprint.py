"""Outside against gap, on shapes whose answer is known."""

import numpy as np
import pytest
from scipy import ndimage

from rastermend.core.numerics.blocks import cell_sums
from rastermend.core.scenes.damage import dead_row_mask, slc_off_mask
from rastermend.core.scenes.footprint import OUTLINE_HALO, dilated, footprint, near_outside, outside_pixels
from rastermend.core.scenes.squares import edges_of
from rastermend.core.window import Window
from support import clouds

SCENE = Window(0, 0, 400, 480)
ROW, COLUMN = np.ogrid[:400, :480]
COLLAR = (abs(COLUMN - 240 + 0.2 * (ROW - 200)) > 190) | (abs(ROW - 200 - 0.2 * (COLUMN - 240)) > 150)
cells = pytest.mark.parametrize("cell", [1, 2, 4, 8, 16])


def near_of(missing, cell):
    edges = [line.reshape(-1, cell).all(1) for line in (missing[0], missing[-1], missing[:, 0], missing[:, -1])]
    return near_outside(cell_sums(~missing, SCENE, cell) == 0, edges, cell).repeat(cell, 0).repeat(cell, 1)


def outside_of(missing, cell):
    return near_of(missing, 1) if cell == 1 else outside_pixels(missing, near_of(missing, cell))


def disc(row, column, radius):
    return np.hypot(ROW - row, COLUMN - column) < radius


@cells
@pytest.mark.parametrize("seed", range(4))
def test_stripes_are_never_outside(cell, seed):
    assert not outside_of(slc_off_mask(SCENE.shape, width=14, seed=seed), cell).any()


@cells
def test_dead_rows_and_columns_at_the_edge_are_not_outside(cell):
    assert not outside_of(dead_row_mask(SCENE, [0, 1, 2, 5, *range(10, 20)]) | (COLUMN < 2), cell).any()


@cells
def test_a_collar_is_found_to_the_pixel_and_a_hole_inside_is_not(cell):
    assert (outside_of(COLLAR | disc(200, 240, 60), cell) == COLLAR).all()


@cells
def test_stripes_that_run_into_the_collar_stay_gaps(cell):
    outside = outside_of(COLLAR | slc_off_mask(SCENE.shape), cell)
    assert outside[COLLAR].mean() > 0.999 and not outside[~dilated(COLLAR, 16)].any()


@cells
def test_a_thin_frame_is_outside(cell):
    frame = (abs(ROW - 199.5) > 197) | (abs(COLUMN - 239.5) > 237)
    assert (outside_of(frame, cell) == frame).all()


@cells
def test_a_hole_on_one_side_is_a_cloud_only_among_other_clouds(cell):
    bay, cloud = disc(0, 240, 70), disc(250, 240, 50)
    assert (outside_of(bay, cell) == bay).all()
    assert not outside_of(bay | cloud, cell).any()


@pytest.mark.parametrize("cell", [1, 8])
@pytest.mark.parametrize("share", [0.45, 0.6, 0.75])
@pytest.mark.parametrize("seed", range(3))
def test_heavy_cloud_is_no_collar(cell, share, seed):
    assert not outside_of(clouds(SCENE.shape, share, 25, seed), cell).any()


@pytest.mark.parametrize("cell", [1, 2, 4])
@pytest.mark.parametrize("radius", [150, 200, 240, 280])
def test_a_round_district_keeps_its_outline_however_little_is_cut_off(cell, radius):
    beyond = ~disc(200, 240, radius)
    outside = outside_of(beyond | disc(200, 240, 40), cell)
    assert outside[beyond].mean() > 0.99 and not outside[~beyond].any()


@pytest.mark.parametrize("outline", [COLLAR, COLUMN + 0.2 * ROW < 150], ids=["collar", "edge of a swath"])
def test_clouds_that_touch_a_straight_outline_are_gaps(outline):
    cloud = clouds(SCENE.shape, 0.3, 14, 1) & ~outline
    outside = outside_of(outline | cloud, 1)
    assert outside[outline].mean() > 0.99 and outside[cloud].mean() < 0.05


@pytest.mark.parametrize("cloudy", [False, True])
def test_a_ragged_district_keeps_its_outline_and_is_in_doubt_only_under_cloud(cloudy):
    outside, doubtful = found_with(DISTRICT | (clouds(SCENE.shape, 0.15, 10, 0) & cloudy))
    assert outside[DISTRICT].mean() > 0.99 and bool(doubtful) == cloudy


ANGLE = np.arctan2(ROW - 200, COLUMN - 240)
DISTRICT = np.hypot(ROW - 200, COLUMN - 240) > 150 + 30 * np.sin(5 * ANGLE) + 10 * np.sin(17 * ANGLE)
FRAME = (abs(ROW - 199.5) > 198) | (abs(COLUMN - 239.5) > 238)
BANK = COLUMN - 0.3 * ROW + 15 * np.sin(ROW / 11) + 12 * np.sin(ROW / 29) > 290
NOWHERE = np.zeros(SCENE.shape, bool)


def found_with(missing, helper_missing=None, cell=1):
    empty, edges = cell_sums(~missing, SCENE, cell) == 0, [each.reshape(-1, cell).all(1) for each in edges_of(missing)]
    shown = None if helper_missing is None else lambda: cell_sums(~helper_missing, SCENE, cell) > 0
    found = footprint(empty, edges, cell, shown)
    near = found.near.repeat(cell, 0).repeat(cell, 1)
    return (near if cell == 1 else outside_pixels(missing, near)) & missing, found.doubtful


@pytest.mark.parametrize("cell", [1, 2])
@pytest.mark.parametrize("outline", [FRAME, DISTRICT, ~disc(200, 240, 190)], ids=["frame", "district", "disc"])
def test_a_helper_that_was_cut_alike_gives_the_outline(outline, cell):
    outside, doubtful = found_with(outline | BANK, outline | disc(150, 200, 40), cell)
    assert outside[outline].mean() > 0.98 and not doubtful
    assert outside[BANK & ~dilated(outline, 3 * cell)].mean() < 0.01


@pytest.mark.parametrize("frame", [NOWHERE, FRAME], ids=["bare", "framed"])
def test_a_ragged_edge_is_in_doubt_until_a_helper_shows_ground_there(frame):
    outside, doubtful = found_with(frame | BANK)
    assert outside[BANK].mean() > 0.99 and doubtful == pytest.approx(BANK.sum(), rel=0.05)
    outside, doubtful = found_with(frame | BANK, NOWHERE)
    assert outside[BANK].mean() < 0.02 and not doubtful


@pytest.mark.parametrize(
    "outline",
    [COLLAR, DISTRICT, ~disc(200, 240, 200), COLLAR | ((COLUMN > 260) & (ROW > 220))],
    ids=["collar", "district", "disc", "parcel"],
)
def test_a_helper_that_covers_more_leaves_a_collar_or_a_clip_as_it_is(outline):
    outside, doubtful = found_with(outline, NOWHERE)
    assert outside[outline].mean() > 0.995 and not doubtful


@pytest.mark.parametrize("helper", [FRAME, None], ids=["helper", "alone"])
def test_small_clouds_that_touch_a_frame_are_no_notches_of_it(helper):
    holes = (disc(3, 100, 9) | disc(200, 2, 4) | disc(397, 300, 20) | disc(200, 240, 30)) & ~FRAME
    assert found_with(FRAME | holes, helper)[0][holes].sum() < 10


@pytest.mark.parametrize("seed", range(3))
def test_cloud_that_hides_a_collar_is_filled_up_to_that_of_another_date(seed):
    missing, theirs = COLLAR | clouds(SCENE.shape, 0.75, 25, seed), np.roll(COLLAR, 4, (0, 1))
    outside = footprint(missing, edges_of(missing), 1, lambda: ~theirs).near
    assert outside[COLLAR & theirs].mean() > 0.99 and outside[~COLLAR].mean() < 0.03
    district = ~disc(200, 240, 80)
    assert (footprint(district, edges_of(district), 1, lambda: ~theirs).near == district).all()


def test_helpers_are_not_read_for_a_plain_collar():
    missing = COLLAR | slc_off_mask(SCENE.shape)
    footprint(missing, edges_of(missing), 1, lambda: pytest.fail("they were read"))


@pytest.mark.parametrize("middle", [240 + 0.04 * (ROW - 200), 240 + 4 * np.sin(ROW / 13)], ids=["tilted", "wavy"])
def test_the_thin_margins_of_a_flight_line_are_outside(middle):
    margins = abs(COLUMN - middle) > 228
    assert (outside_of(margins | (COLUMN == 100), 1) == margins).all()


@pytest.mark.parametrize("cell", [1, 4])
def test_short_stripes_that_join_a_collar_stay_gaps(cell):
    stubs = (ROW % 20 < 2) & dilated(COLLAR, 20) & (abs(ROW - 200) < 90) & ~COLLAR
    assert not outside_of(COLLAR | stubs, cell)[stubs & ~dilated(COLLAR, 2)].any()


@pytest.mark.parametrize("seed", range(3))
def test_a_round_district_with_stripes_keeps_its_small_corners(seed):
    corners = ~disc(200, 240, 282)
    assert outside_of(corners | slc_off_mask(SCENE.shape, width=10, seed=seed), 1)[corners].mean() > 0.95


def test_a_tile_with_its_halo_sees_what_the_whole_scene_does():
    missing = COLLAR | slc_off_mask(SCENE.shape) | (np.random.default_rng(0).random(SCENE.shape) < 0.05)
    near = near_of(missing, 4)
    whole = outside_pixels(missing, near)
    for tile in SCENE.tiles(96):
        wide = tile.grown(OUTLINE_HALO).clipped(SCENE)
        assert (outside_pixels(missing[wide.index], near[wide.index])[tile.within(wide)] == whole[tile.index]).all()


@pytest.mark.parametrize("radius", [0, 1, 2, 7, 40])
def test_dilation_agrees_with_scipy(radius):
    mask = np.random.default_rng(radius).random((2, 50, 130)) < 0.001
    assert (dilated(mask, radius) == ndimage.maximum_filter(mask, (1, 2 * radius + 1, 2 * radius + 1))).all()
