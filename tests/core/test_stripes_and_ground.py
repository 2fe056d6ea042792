"""Ground that looks like stripes must stay, and stripes that our own generator does not make must go."""

import numpy as np
import pytest
from osgeo import gdal
from scipy import ndimage

import rastermend
from rastermend.core.check.diagnosis import diagnose
from rastermend.core.scenes.restore import restore_array
from rastermend.core.scenes.scene import ArrayScene
from rastermend.core.stripes.remove_stripes import fit_remove_stripes
from support import ROOT

OLINDA = gdal.Open(str(ROOT / "sample" / "olinda.tif")).ReadAsArray().astype(np.float32)
TOWN = OLINDA[:, 20:180, 10:170]
ROWS, COLUMNS = np.indices(TOWN.shape[1:])


def normal(*shape, seed=0):
    return np.random.default_rng(seed).normal(size=shape)


def wave(angle, period):
    return np.sin(2 * np.pi * (np.cos(np.radians(angle)) * COLUMNS + np.sin(np.radians(angle)) * ROWS) / period + 1)


def destriped(image, **options):
    scene = ArrayScene(np.float32(image))
    model = fit_remove_stripes(scene, **options)
    return restore_array(scene, model), model


def size(values):
    return np.sqrt(np.mean(np.square(values)))


def crop_rows(field, angle=0):
    return np.float32(TOWN[:3] + np.array([-8, 7, -15])[:, None, None] * wave(angle, 8) * field)


def long_fields():
    """Strips that run the whole way down, each of which also changes slowly along its length."""
    cover = ndimage.gaussian_filter(normal(160, 160), (60, 0.7))
    return np.float32(100 + np.array([20, 15, -30])[:, None, None] * cover / cover.std() + normal(3, 160, 160))


@pytest.mark.parametrize(
    ("ground", "reason"),
    [
        (crop_rows(COLUMNS < 80), "only a part"),
        (crop_rows(ROWS < 80, 20), "only a part"),
        (long_fields(), "runs that way"),
    ],
)
def test_fields_are_left_and_diagnose_does_not_call_them_stripes(ground, reason):
    result, model = destriped(ground)
    assert (result == ground).all() and reason in model.warnings[0]
    assert "stripes" not in [each.kind for each in diagnose(ArrayScene(ground))]


@pytest.mark.parametrize("length", [80, 160])
def test_a_plume_keeps_its_mass_or_if_it_runs_the_whole_way_is_warned_of(length):
    plume = 5 * np.exp(-((COLUMNS - 70) ** 2) / 2 / (1.5 + ROWS / 60) ** 2) * (length > ROWS)
    striped = normal(1, 160, 160) + 0.7 * normal(160, seed=1)
    (without, plain), (with_it, model) = destriped(striped), destriped(striped + plume)
    assert not plain.warnings
    if length < 160:
        assert (with_it - without)[0, plume > 0.5].sum() > 0.9 * plume[plume > 0.5].sum()
    else:
        assert "near column 7" in model.warnings[0]


@pytest.mark.parametrize(("angle", "told"), [(35, None), (118, 117.5)])
def test_tilted_ripples_leave_smooth_terrain(angle, told):
    hills = sum(width**2 * ndimage.gaussian_filter(normal(1, 160, 160, seed=width), width) for width in (1, 2, 4, 8))
    terrain, ripples = 100 + 5 * hills / hills.std(), wave(angle, 11.3)
    result, model = destriped(terrain + ripples, angle=told)
    (found,) = model.details["stripes"]
    assert (found["angle"], found["kinds"][0]["period"]) == pytest.approx((angle, 11.3), abs=0.3)
    assert size(result - terrain) < 0.3 * size(ripples) and not model.warnings


def radar_power():
    speckle = np.random.default_rng(0).gamma(4, 1 / 4, (1, 160, 160))
    return np.exp(TOWN[3:4] / 20) * speckle * np.where(normal(160, 160) > 2.5, 1000, 1)


def test_scalloping_is_removed_from_the_logarithm_of_radar_power():
    power, scallops = radar_power(), np.abs(np.sin(np.pi * ROWS / 10))
    scalloped = np.float32(power * np.exp(scallops - scallops.mean()))
    result, model = destriped(scalloped)
    assert model.details["in_logarithms"] == [1] and size(np.log(result / power)) < 0.2 * scallops.std()
    assert (rastermend.remove_stripes(scalloped, data_kind="continuous") != result).any()


def test_offsets_on_heavy_tailed_values_are_not_taken_for_factors():
    truth = 100 * np.exp(4 * ndimage.gaussian_filter(normal(1, 160, 160), (0, 1, 1)))
    offsets = 8 * normal(160, seed=1)
    result, model = destriped(truth + offsets)
    assert model.details["in_logarithms"] == [] and size(result - truth) < 0.7 * size(offsets)


@pytest.mark.parametrize("bands", [slice(None), slice(3, 4)])
@pytest.mark.parametrize(("gain", "offset"), [(1, 10), (1, 200), (0.3, 0), (2, 0)])
def test_with_its_angle_one_defective_column_is_mended(bands, gain, offset):
    truth, damaged = TOWN[bands], TOWN[bands].copy()
    damaged[..., 77] = gain * truth[..., 77] + offset
    result = destriped(damaged, angle=0)[0]
    assert size(result - truth) < 0.2 * size(damaged - truth) and (np.delete(result - truth, 77, 2) == 0).all()


@pytest.mark.parametrize("value", [0, 70])
def test_a_stuck_row_is_named_and_left(value):
    damaged = TOWN.copy()
    damaged[:, 40] = value
    result, model = destriped(damaged, angle=90)
    assert (result == damaged).all() and model.warnings[0].startswith("Row(s) 41,")


def test_stripes_that_were_resampled_to_a_finer_grid_are_wide_lines():
    stripes = 15 * ndimage.gaussian_filter1d(normal(6, 1, 160), 2)
    stripes -= stripes.mean(2, keepdims=True)
    result, model = destriped(TOWN + stripes)
    assert "wide lines" in [each["kind"] for each in model.details["stripes"][0]["kinds"]]
    assert size(result - TOWN) < 0.6 * size(stripes)


def test_faint_offsets_that_drift_along_the_columns_are_not_made_worse():
    phases = np.random.default_rng(1).uniform(0, 6, (6, 1, 280))
    stripes = 3 * normal(6, 1, 280) * np.cos(np.arange(300)[:, None] / 120 + phases)
    left = destriped(OLINDA[:, :300, :280] + stripes, angle=0)[0] - OLINDA[:, :300, :280]
    assert max(map(size, left)) < 0.75 * size(stripes)


def test_detectors_that_differ_in_noise_over_a_sea_do_not_stripe_the_land():
    coast = np.where(ROWS < 20, 100 + 5 * TOWN[3:4], 20)
    noisy = coast + normal(1, 160, 160) * (1 + 0.3 * (COLUMNS % 8 == 3))
    stripes = 0.5 * np.cos(np.pi * COLUMNS / 4) + 0.5 * (COLUMNS % 8 == 1)
    left = destriped(noisy + stripes - stripes.mean())[0] - noisy
    assert size(left[:, :20]) < 0.5 * stripes.std()


def test_many_bands_are_learnt_in_batches_and_told_of_as_one(monkeypatch):
    monkeypatch.setattr("rastermend.core.scenes.bands.MOST_BANDS", 3)
    stripes = 3 * normal(6, 1, 160) * np.array([0, 1, 0, 0, 1, 1])[:, None, None]
    result, model = destriped(TOWN + stripes)
    assert [each["kinds"][0]["bands"].tolist() for each in model.details["stripes"]] == [[2, 5, 6]]
    assert (result == TOWN)[[0, 2, 3]].all() and size(result - TOWN) < 0.5 * size(stripes)
