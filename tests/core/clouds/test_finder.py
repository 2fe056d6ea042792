"""The built-in detector, on clouds whose place is known."""

import pickle

import numpy as np
import pytest
from skies import CAST, SIX, Sky, farmland, spectrum

from rastermend.core.examine.clouds import finder as finding
from rastermend.core.examine.clouds import learning
from rastermend.core.examine.clouds.finder import CLOUD, SHADOW, THIN, ArrayViews, learn_clouds
from rastermend.core.examine.clouds.views import SNOW
from rastermend.core.run import installing
from rastermend.core.run.clouds import tell_of
from rastermend.core.run.workers import Workers
from rastermend.core.window import Window

SKY = Sky()
CLOUDY = SKY.over(farmland())
PATCH = np.s_[..., 70:86, 70:86]


def found(images, days=None, roles=None, **more):
    views = ArrayViews(images, [roles or SIX[: len(each)] for each in images], days, **more)
    finder = learn_clouds(views, range(len(images)), network=False)
    return finder.find(views, views.extent), finder


def check(classes, sky=SKY, shadow=0.95, false=0.03):
    assert np.isin(classes[sky.cloud], (CLOUD, THIN)).mean() > 0.97
    assert (classes[sky.shadow] > 0).mean() > shadow
    assert (classes[sky.clear] > 0).mean() < false


def with_patch(name, date=0):
    image = farmland(date=date)
    image[PATCH] = spectrum(name)
    return image


@pytest.fixture(params=["whole", "in blocks"])
def either_way(request, monkeypatch):
    if request.param == "in blocks":
        monkeypatch.setattr(learning, "_MOST_CELLS", 60**2)


@pytest.mark.parametrize("bands", [3, 4, 6])
@pytest.mark.parametrize("references", [0, 2])
def test_clouds_and_shadows_are_found(bands, references, either_way):
    others = [Sky(seed=date).over(farmland(date=date)) for date in range(1, references + 1)]
    classes, _ = found([each[:bands] for each in (CLOUDY, *others)])
    # In colour alone, a dark field near a cloud passes for its shadow, as the warning says.
    check(classes[0], shadow=0.95 if references and bands > 3 else 0.7, false=0.03 if references or bands > 3 else 0.1)
    for date, each in enumerate(classes[1:], 1):
        check(each, Sky(seed=date), shadow=0.7)


@pytest.mark.parametrize(
    ("gain", "zero", "units"),
    [(1, 0, "reflectance"), (1e4, 0, "reflectance x 10000"), (36364, 7273, "raw numbers"), (380, 20, "raw numbers")],
)
def test_units_are_judged(gain, zero, units):
    classes, finder = found([each * gain + zero for each in (CLOUDY, farmland(date=1))])
    check(classes[0], shadow=0.7)
    assert finder.details["units"] == units


def test_bands_go_by_role_and_a_dead_one_is_left_out():
    image = CLOUDY.copy()
    image[4] = np.nan
    classes, finder = found([image[::-1]], roles=SIX[::-1])
    check(classes[0], shadow=0.8)
    assert finder.details["bands"] == {"blue": 6, "green": 5, "red": 4, "nir": 3, "swir2": 1}


def test_a_saturated_band_hides_no_cloud():
    image = CLOUDY.copy()
    image[2][SKY.opacity > 0.3] = 1.6
    check(found([image])[0][0], shadow=0.8)


def test_the_direction_of_shadows_is_learnt():
    (bearing,) = found([CLOUDY])[1].details["shadow_bearings"]
    assert bearing == pytest.approx(360 - np.degrees(np.arctan(CAST[1] / CAST[0])), abs=6)


@pytest.mark.parametrize("name", ["flood", "burn", "harvest", "snow", "beach", "roof"])
@pytest.mark.parametrize("dates", [1, 2, 5])
def test_new_ground_is_not_cloud(name, dates, either_way):
    images = [with_patch(name, date) if date == dates // 2 else farmland(date=date) for date in range(dates)]
    classes, _ = found(images, list(range(0, 10 * dates, 10)) if dates > 2 else None)
    assert not classes.any()


@pytest.mark.parametrize(("count", "shadows", "cloud"), [(3, True, True), (3, False, False), (1, True, False)])
def test_sharp_white_patches_are_roofs_unless_they_cast_shadows_alike(count, shadows, cloud):
    image, white = farmland(), np.zeros((160, 160), bool)
    for row, column in [(40, 40), (100, 60), (70, 120)][:count]:
        white[row : row + 10, column : column + 10] = True
    image[:, np.roll(white, CAST, (0, 1)) & shadows] *= 0.25
    classes = found([np.where(white, spectrum("roof"), image)])[0][0]
    assert (classes[white] > 0).all() if cloud else not classes.any()


def test_a_glimpse_of_ground_among_clouds_is_not_believed():
    mask = np.zeros((160, 160), np.uint8)
    mask[:, :80], mask[20:28, 20:28], mask[90:120, 20:50] = CLOUD, 0, 0
    classes = found([CLOUDY], masks=[mask])[0][0]
    assert classes[20:28, 20:28].all() and not classes[90:120, 20:50].all()


def test_a_salt_flat_that_every_date_shows_is_ground():
    images = [Sky(seed=5, share=0.2).over(farmland(date=date)) for date in range(3)]
    assert found(images[:1])[0].any()
    assert (found(images)[0] > 0).mean() < 0.01


def test_a_burn_that_lasts_is_no_shadow_even_beside_a_cloud():
    burnt = np.roll(SKY.shade > 0.7, (-14, -9), (0, 1)) & SKY.clear
    images = [np.where(burnt & (date >= 2), spectrum("burn"), farmland(date=date)) for date in range(5)]
    images[2] = SKY.over(images[2])
    assert burnt.sum() > 200 and (found(images, [0, 5, 10, 15, 20])[0][2][burnt] > 0).mean() < 0.25


def test_a_shadow_on_water_is_found_by_other_dates(either_way):
    sea = np.broadcast_to(np.arange(160) < 100, (160, 160))
    muddy = np.array([0.09, 0.1, 0.08, 0.02, 0.01, 0.005], np.float32)[:, None, None]
    images = [np.where(sea, muddy, farmland(date=date)) for date in range(3)]
    images[1] = SKY.over(images[1])
    classes = found(images, [0, 5, 10])[0]
    assert (SKY.shadow & sea).sum() > 300 and (classes[1][SKY.shadow & sea] > 0).mean() > 0.95
    assert not classes[[0, 2]].any() and (classes[1][SKY.clear] > 0).mean() < 0.03


@pytest.mark.parametrize(("date", "kept"), [(0, True), (2, False)])
def test_snow_among_cloud_is_doubted_only_between_dates_without_and_that_is_said(date, kept):
    images, masks = [farmland(date=each) for each in range(5)], np.zeros((5, 160, 160), np.uint8)
    images[date][:], images[date][..., 80:] = spectrum("cloud"), spectrum("snow")
    masks[date], masks[date, :, 80:] = CLOUD, SNOW
    classes, finder = found(images, [0, 5, 10, 15, 20], masks=masks)
    assert ((classes[date, :, 100:] > 0).mean() < 0.5) == kept
    assert any("taken for ice cloud" in text for text in finder.warnings) != kept
    assert finder.unbelieved == [date] * kept


def test_a_references_black_shadows_are_found_under_the_images_gaps_but_not_its_lakes(either_way):
    image, reference = farmland(), SKY.over(farmland(date=1))
    black = (SKY.shade > 0.2) & (SKY.opacity == 0) & (np.arange(160) >= 90)
    image[:, :, 85:], reference[:, black] = np.nan, spectrum("flood")[:, 0]
    assert (found([image, reference])[0][1][black] > 0).mean() > 0.9
    lakes = (np.arange(160) % 20 < 6) & (np.arange(160) % 20 < 6)[:, None]
    classes = found([image, SKY.over(np.where(lakes, spectrum("flood"), farmland(date=1)))])[0]
    assert (classes[1][lakes & SKY.clear] > 0).mean() < 0.05


def test_snow_without_a_shortwave_band_comes_with_a_warning():
    snowy = farmland() + SKY.opacity * spectrum("snow")
    assert any("snow cannot be told" in text for text in found([snowy[:4]])[1].warnings)
    assert not any("snow" in text for text in found([CLOUDY])[1].warnings)


@pytest.mark.parametrize("left", [0, SNOW])
def test_what_a_mask_leaves_of_an_overcast_date_is_cloud(left):
    images, masks = [farmland(date=date) for date in range(5)], np.zeros((5, 160, 160), np.uint8)
    images[2] = images[2] * 0.1 + spectrum("snow" if left else "cloud") * 0.25
    masks[2], masks[2][PATCH] = CLOUD, left
    classes, _ = found(images, [0, 5, 10, 15, 20], masks=masks)
    assert classes[2].all() and not classes[[0, 1, 3, 4]].any()


def test_a_date_under_an_even_veil_is_cloud_but_one_of_snow_is_not():
    images = [farmland(date=date) for date in range(7)]
    images[2], images[4] = (0.8 * images[2] + 0.2 * spectrum("cloud"), 0.3 * images[4] + 0.7 * spectrum("snow"))
    classes, finder = found(images, list(range(0, 35, 5)))
    assert classes.any((1, 2)).tolist() == finder.details["wholly_cloud"] == [date == 2 for date in range(7)]


def test_a_date_wholly_in_shadow_is_not_believed_but_one_wholly_flooded_is():
    images = [farmland(date=date) for date in range(7)]
    images[2], images[5] = 0.5 * images[2], images[5] - farmland() + spectrum("flood")
    assert found(images, list(range(0, 35, 5)))[0].any((1, 2)).tolist() == [date == 2 for date in range(7)]


def test_a_delivered_mask_is_kept_and_one_over_clear_ground_does_not_spread():
    mask = np.zeros((160, 160), np.uint8)
    mask[PATCH], mask[:9, :9] = CLOUD, SHADOW
    assert (found([farmland()], masks=[mask])[0][0] == mask).all()


def test_gaps_and_a_black_collar_change_little(either_way):
    image = CLOUDY + np.float32(0.06) * np.array([1, 0.6, 0.3, 0.1, 0, 0], np.float32)[:, None, None]
    image[:, :, :50], image[:, ::12] = 0, np.nan
    classes, valid = found([image])[0][0], image[0] > 0
    assert (classes[SKY.cloud & valid] > 0).mean() > 0.95 and (classes[SKY.clear & valid] > 0).mean() < 0.03


@pytest.mark.parametrize("pixel", [30, 10])
def test_blocks_agree_and_read_only_their_halo(pixel, monkeypatch):
    monkeypatch.setattr(learning, "_MOST_CELLS", 60**2)
    times = 30 // pixel
    images = [each.repeat(times, 1).repeat(times, 2)[:4, :-1, :-2] for each in (CLOUDY, farmland(date=1))]
    views = ArrayViews(images, [SIX[:4]] * 2, pixel_size=pixel)
    finder = pickle.loads(pickle.dumps(learn_clouds(views, [0], network=False)))
    whole, read = finder.find(views, views.extent), views.read
    pieces = np.empty_like(whole)
    for block in views.extent.tiles(50 * times + 1):

        def guarded(view, window, block=block):
            assert window.clipped(block.grown(finder.halo).clipped(views.extent)) == window
            return read(view, window)

        views.read = guarded
        pieces[block.index] = finder.find(views, block)
    assert whole.any() and (pieces != whole).mean() < 0.002


@pytest.mark.parametrize("roles", [["thermal"], ["", "", ""], ["red", "nir"], ["index"]])
def test_other_data_are_not_judged_or_even_read(roles):
    views = ArrayViews([CLOUDY[: len(roles)]], [roles])
    views.read = None
    finder = learn_clouds(views, [0])
    assert not finder.able and finder.warnings and not finder.find(views, Window(0, 0, 9, 9)).any()


@pytest.mark.parametrize("shape", [(1, 1), (1, 40), (3, 2), (17, 33)])
@pytest.mark.parametrize("value", [np.nan, np.inf, 0, -5, 0.7, 3000, None])
@pytest.mark.filterwarnings("error")
def test_tiny_empty_and_flat_images_raise_nothing(shape, value):
    random = np.random.default_rng(0)
    odd = random.random((4, *shape)) if value is None else np.full((4, *shape), value)
    for days in (None, [0, 0, 9]):
        assert found([odd, random.random((4, *shape)), odd], days)[0].shape == (3, *shape)


def test_the_log_says_what_a_missing_or_broken_network_costs(monkeypatch):
    views = ArrayViews([CLOUDY], [SIX])
    monkeypatch.setattr(finding, "network_installed", lambda: False)
    for menu, advice in ((True, "Add optional packages"), (False, "pip install ukis-csmask onnxruntime numpy==")):
        monkeypatch.setattr(installing, "_menu_offered", menu)
        tell_of(finder := learn_clouds(views, [0]), Workers())
        assert advice in finder.notes[-1]
    assert not learn_clouds(views, [0], network=False).lacks_network
    monkeypatch.setattr(finding, "network_installed", lambda: True)
    monkeypatch.setattr(finding, "network_fault", lambda: "DLL load failed")
    finder = learn_clouds(views, [0])
    assert "DLL load failed" in finder.warnings[0] and finder.details["detector"] == "built-in"
