"""The dead-detector methods, through Processing."""

import numpy as np
import pytest
from qgis.core import QgsProcessingException

import support
from rastermend.core.run.methods import METHODS
from rastermend.core.scenes.damage import dead_row_mask
from rastermend.core.scenes.restore import restore_array
from rastermend.core.scenes.scene import ArrayScene
from rastermend.core.window import Window

TRUTH = np.maximum(support.read(support.SAMPLE)[:, 140:280, 210:330], 1)
MASK = np.zeros(TRUTH.shape, bool)
MASK[4] = dead_row_mask(Window(0, 0, *TRUTH.shape[1:]))
WINDOWS = {"degree": 1, "window": 7, "largest_window": 15, "fewest_pixels": 12}
ISODATA = {"most_classes": 5, "split_deviation": 0.2, "merge_distance": 0.8, "smallest_share": 0.05, "iterations": 6}
# As the core takes them, and then those that Processing spells differently.
OPTIONS = {
    "restoreband": ({"predictors": [2, 5], "seed": 3}, {"PREDICTORS": [3, 6]}),
    "globalfit": ({"predictors": [3], "degree": 3}, {"PREDICTORS": [4]}),
    "localfit": ({**WINDOWS, "period": 10, "reference_detector": 2}, {"REFERENCE_DETECTOR": 3}),
    "withinclassglobalfit": ({**ISODATA, "class_bands": [0, 3]}, {"CLASS_BANDS": [1, 4]}),
    "withinclasslocalfit": ({**WINDOWS, **ISODATA, "tolerance": 0.02}, {}),
    "spectralinpainting": (
        {"measure": "angle", "weighting": "gaussian", "neighbours": 3, "block_size": 50, "tolerance": 0.02, "decay": 1},
        {"MEASURE": 1, "WEIGHTING": 1},
    ),
    "qir": ({"patch_size": 3, "block_size": 60, "step": 30, "outlier_limit": 3}, {}),
    "destripe": (
        {"period": 4, "direction": "columns", "reference_detector": 0},
        {"DIRECTION": 1, "REFERENCE_DETECTOR": 1},
    ),
}
RESTORERS = [name for name in OPTIONS if name != "destripe"]


@pytest.fixture
def damaged(tmp_path):
    return support.write(tmp_path / "damaged.tif", TRUTH * ~MASK, 0)


@pytest.mark.parametrize("name", OPTIONS)
def test_input_and_band_are_enough(run, damaged, name):
    result = run(name, INPUT=damaged, BAND=5)
    restored = support.read(result["OUTPUT"])
    assert (result["FILLED_PIXELS"], result["UNFILLED_PIXELS"]) == (MASK.sum(), 0)
    assert restored.all()
    assert np.flatnonzero(((restored != TRUTH) & ~MASK).any((1, 2))).tolist() == ([4] if name == "destripe" else [])
    assert support.rmse(restored, TRUTH, MASK) < (0.6 if name == "destripe" else 0.3) * TRUTH[4].std()


@pytest.mark.parametrize("name", RESTORERS)
def test_the_report_estimates_the_true_error(run, damaged, tmp_path, name):
    result = run(name, INPUT=damaged, BAND=5, REPORT=str(tmp_path / "report.html"))
    error = support.rmse(support.read(result["OUTPUT"]), TRUTH, MASK)
    assert result["ESTIMATED_RMSE"] == pytest.approx(error, rel=0.2)


@pytest.mark.parametrize("name", OPTIONS)
def test_options_reach_the_method(run, damaged, name):
    options, spelt = OPTIONS[name]
    given = {**{option.upper(): value for option, value in options.items()}, **spelt}
    scene = ArrayScene(TRUTH, MASK)
    expected = np.clip(restore_array(scene, METHODS[name].fit(scene, band=4, **options)), 1, 255)
    np.testing.assert_allclose(support.read(run(name, INPUT=damaged, BAND=5, **given)["OUTPUT"]), expected, atol=0.501)


def test_uncertainty_covers_nine_tenths_and_grows_with_the_error(run, damaged, tmp_path):
    result = run("restoreband", INPUT=damaged, BAND=5, UNCERTAINTY=str(tmp_path / "uncertainty.tif"))
    uncertainty = support.read(result["UNCERTAINTY"])
    assert (np.isfinite(uncertainty) == MASK).all()
    stated, errors = uncertainty[MASK], np.abs(support.read(result["OUTPUT"]).astype(float) - TRUTH)[MASK]
    assert 0.85 < np.mean(errors <= 1.645 * stated) < 0.95
    by_third = [part.mean() for part in np.array_split(errors[stated.argsort()], 3)]
    assert by_third == sorted(by_third) and by_third[2] > 1.5 * by_third[0]


@pytest.mark.parametrize("name", ["withinclassglobalfit", "withinclasslocalfit"])
def test_the_class_map_is_found_or_given_and_is_written(run, damaged, tmp_path, name):
    (found,) = support.read(run(name, INPUT=damaged, BAND=5, CLASSES=str(tmp_path / "found.tif"))["CLASSES"])
    assert found.min() == 1 and 2 <= found.max() <= 10
    given = np.where(TRUTH[3] > 30, 40, 7).astype(np.uint8)
    class_map = support.write(tmp_path / "map.tif", given)
    result = run(name, INPUT=damaged, BAND=5, CLASS_MAP=class_map, CLASSES=str(tmp_path / "used.tif"))
    assert (support.read(result["CLASSES"]) == given).all()


def test_wangs_curve_restores_a_band_that_is_wholly_masked(run, tmp_path):
    source = support.write(tmp_path / "snow.tif", np.full((7, 20, 20), 2000, np.int16), -1)
    mask = support.write(tmp_path / "mask.tif", (np.indices((7, 20, 20))[0] == 5).astype(np.uint8))
    result = run("globalfit", INPUT=source, BAND=6, MASK=mask, CURVE=2, REFLECTANCE_SCALE=1e-4)
    assert (support.read(result["OUTPUT"])[5] == 3046).all()


@pytest.mark.parametrize(
    ("name", "given", "message"),
    [
        ("globalfit", {"PREDICTORS": [1, 2]}, "one predictor"),
        ("localfit", {"WINDOW": 8}, "odd number"),
        ("qir", {"STEP": 70}, "whole number of steps"),
        ("withinclassglobalfit", {"CLASS_BANDS": [5]}, "Remove it from CLASS_BANDS"),
        ("destripe", {"REFERENCE_DETECTOR": 2}, "Choose a working one"),
        ("restoreband", {"PREDICTORS": [5]}, "Remove it from PREDICTORS"),
    ],
)
def test_bad_options_are_refused_with_the_remedy(run, damaged, name, given, message):
    with pytest.raises(QgsProcessingException, match=message):
        run(name, INPUT=damaged, BAND=5, **given)
