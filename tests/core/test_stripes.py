"""Stripes of known size are added to a textured scene, and must come out again."""

import numpy as np
import pytest
from osgeo import gdal
from scipy import ndimage

from rastermend.core.scenes.restore import restore_array
from rastermend.core.scenes.scene import ArrayScene
from rastermend.core.scenes.striping import STRIPE_KINDS, stripe_errors
from rastermend.core.stripes import bases
from rastermend.core.stripes.evidence import StepMeter
from rastermend.core.stripes.pattern import Lines
from rastermend.core.stripes.remove_stripes import fit_remove_stripes, remove_stripes
from rastermend.core.stripes.solver import solve
from rastermend.core.stripes.transects import Scale, read_transects
from rastermend.core.window import Window
from support import ROOT

TRUTH = gdal.Open(str(ROOT / "sample" / "olinda.tif")).ReadAsArray()[:, 20:276, 10:250].astype(np.float32)
WHOLE = Window(0, 0, *TRUTH.shape[1:])


def striped(kind="line_stripes", truth=TRUTH, **options):
    gains, offsets = stripe_errors(kind, truth.shape, Window(0, 0, *truth.shape[1:]), **options)
    return (truth * (1 + gains) + offsets * truth.std((1, 2), keepdims=True)).astype(np.float32)


def share_left(result, damaged, truth=TRUTH):
    return np.sqrt(np.nanmean((result - truth) ** 2) / np.nanmean((damaged - truth) ** 2))


@pytest.mark.parametrize(
    ("kind", "found", "most"),
    list(zip(STRIPE_KINDS, ("lines", "detectors", "scans", "hot lines", "partial"), (0.4, 0.15, 0.5, 0.2, 0.5))),
)
@pytest.mark.parametrize("tilt", [0, 12.5])
def test_each_kind_is_named_and_removed_at_any_angle(kind, found, most, tilt):
    angle = tilt + 90 * (found in ("detectors", "scans"))
    damaged = striped(kind, angle=angle, period=16)
    model = fit_remove_stripes(ArrayScene(damaged))
    first = model.details["stripes"][0]
    assert first["angle"] == pytest.approx(angle, abs=0.2)
    assert found in [each["kind"] for each in first["kinds"]]
    assert share_left(restore_array(ArrayScene(damaged), model), damaged) < most + 0.15 * bool(tilt)


@pytest.mark.parametrize("period", [6, 10, 16])
def test_the_period_of_detectors_is_found(period):
    (found,) = fit_remove_stripes(ArrayScene(striped("detector_stripes", period=period))).details["stripes"]
    assert found["kinds"][0]["period"] == period


def test_one_band_alone_is_destriped():
    damaged = striped(truth=TRUTH[3:4])
    assert share_left(remove_stripes(damaged), damaged, TRUTH[3:4]) < 0.45


def test_columns_and_rows_are_both_removed():
    damaged = striped("detector_stripes", striped(), seed=1)
    assert share_left(remove_stripes(damaged), damaged) < 0.35


@pytest.mark.parametrize("seed", range(3))
def test_clean_bands_come_out_bit_for_bit(seed):
    damaged = TRUTH.copy()
    damaged[seed] = striped(seed=seed)[seed]
    result, clean = remove_stripes(damaged), np.arange(6) != seed
    assert (result[clean] == TRUTH[clean]).all() and share_left(result, damaged) < 0.3


@pytest.mark.parametrize("bands", [slice(None), slice(3, 4)])
def test_straight_roads_and_field_edges_stay(bands):
    ground = TRUTH.copy()
    ground[:, :, 100:] += 15
    for place, spectrum in ((40, TRUTH[:, 5, 5]), (170, TRUTH.max((1, 2)) / 2)):
        ground[:, :, place] = ground[:, place] = spectrum[:, None]
    assert (remove_stripes(ground[bands]) == ground[bands]).all()


def test_gaps_stay_and_do_not_bias_the_rest():
    damaged = striped()
    gaps = np.repeat(ndimage.gaussian_filter(np.random.default_rng(0).normal(size=WHOLE.shape), 8)[None] > 0.02, 6, 0)
    gaps[2, :, 50] = gaps[4, :200] = True
    scene = ArrayScene(damaged, gaps)
    result = fit_remove_stripes(scene).predict(scene.read(WHOLE)).values
    assert (np.isnan(result) == gaps).all() and share_left(result, scene.image) < 0.45


def test_settings_limit_what_is_removed():
    damaged = striped()
    full, half = remove_stripes(damaged), remove_stripes(damaged, strength=0.5)
    assert np.allclose(half, (full + damaged) / 2, atol=1e-3)
    assert (remove_stripes(damaged, angle=90) == damaged).all()
    assert (remove_stripes(damaged, bands=[1]) != damaged).any((1, 2)).tolist() == [False, True, *[False] * 4]


def test_the_estimate_of_what_is_left_is_near_the_truth():
    damaged = striped()
    before, after = np.sqrt(np.square(fit_remove_stripes(ArrayScene(damaged)).stripes).mean(1))
    assert before == pytest.approx(np.sqrt(np.mean((damaged - TRUTH) ** 2)), rel=0.15)
    assert after == pytest.approx(np.sqrt(np.mean((remove_stripes(damaged) - TRUTH) ** 2)), rel=0.35)


def test_the_solver_agrees_with_dense_least_squares():
    scene = ArrayScene(striped()[:2, :60, :20])
    lines = Lines.at_angle(0, (60, 20))
    evidence = StepMeter(read_transects(scene, Scale.of(scene), [False])[False], lines, scene).measure(None)
    prior, precision = np.diag([0.04, 0.03, 0.001, 0.002]), np.linalg.inv(evidence.noise)
    normal, target = np.kron(np.eye(20), np.linalg.inv(prior)), np.zeros(80)
    for step, (gram, sums) in enumerate(zip(evidence.gram.sum(0), evidence.sums.sum(0))):
        change = np.kron(np.eye(20)[step + 1] - np.eye(20)[step], np.eye(4))
        design = np.vstack([change[:2], *(change[2:] * loading[:, None] for loading in evidence.loadings)])
        normal += design.T @ np.kron(gram, precision) @ design
        target += design.T @ (sums @ precision).ravel()
    expected = np.linalg.solve(normal, target)
    found = solve(evidence, bases.each_line(lines), prior).coefficients.ravel()
    assert np.linalg.norm(found - expected) < 0.05 * np.linalg.norm(expected)


@pytest.mark.parametrize("image", [np.ones((2, 40, 40)), TRUTH[:, :3], TRUTH[:, :, :13], np.full((1, 30, 30), np.nan)])
def test_rasters_with_nothing_to_learn_from_are_unchanged(image):
    np.testing.assert_array_equal(remove_stripes(image), image)


@pytest.mark.parametrize("kind", STRIPE_KINDS)
def test_simulated_stripes_depend_on_the_place_alone(kind):
    part = Window(30, 50, 40, 60)
    whole, own = (stripe_errors(kind, TRUTH.shape, window, angle=20, fraction=0.2) for window in (WHOLE, part))
    assert np.any(own) and np.allclose(np.array(whole)[part.index], own)
