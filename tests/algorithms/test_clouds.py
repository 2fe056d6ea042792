"""findclouds at its three doors, and what the fills, the diagnosis and the menu do about clouds."""

import json
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal
from qgis.core import QgsProcessingException
from skies import SIX, Sky, farmland

import rastermend
from rastermend.algorithms.clouds_dialog import CloudsDialog
from rastermend.api.command import main
from support import CORNER, read, write

pytestmark = pytest.mark.filterwarnings("ignore::rastermend.RasterMendWarning")
SIDE, DAYS = 96, ["2020-07-01", "2020-07-11", "2020-07-21"]
SKY = Sky(SIDE, seed=3, share=0.15)
GROUND = np.array([farmland(SIDE, date) for date in range(3)])
SERIES = np.array([GROUND[0], SKY.over(GROUND[1]), GROUND[2]])
SERIES[1, :, :2, :3] = np.nan
BUILT_IN, ALWAYS = 1, 1


def named(path, image):
    def name(dataset):
        for number, role in enumerate(SIX, 1):
            dataset.GetRasterBand(number).SetDescription(role)

    return write(path, image, edit=name)


@pytest.fixture
def files(tmp_path):
    (tmp_path / "dates").mkdir()
    return [named(tmp_path / "dates" / f"{day}.tif", image) for day, image in zip(DAYS, SERIES)]


def error(image):
    return np.sqrt(np.mean((image - GROUND[1])[:, SKY.cloud | SKY.shadow] ** 2))


def test_one_image_gets_the_same_classes_at_every_door(run, files, tmp_path):
    results = run(
        "findclouds", INPUT=files[1], REFERENCES=files[:1], DETECTOR=BUILT_IN, REPORT=str(tmp_path / "r.html")
    )
    (classes,), dataset = read(results["OUTPUT"]), gdal.Open(results["OUTPUT"])
    assert np.isin(classes[SKY.cloud], (1, 2, 255)).all() and (classes[SKY.shadow] > 0).mean() > 0.95
    assert (classes[SKY.clear] % 255 > 0).mean() < 0.03 and ((classes == 255) == np.isnan(SERIES[1, 0])).all()
    assert dataset.GetGeoTransform() == (CORNER[0], 30, 0, CORNER[1], 0, -30)
    assert dataset.GetRasterBand(1).GetCategoryNames() == ["Clear", "Cloud", "Thin cloud", "Shadow"]
    shares = json.loads((tmp_path / "r.json").read_text())["shares"]
    assert results["SHADOW_SHARE"] == shares["shadow"] == (classes == 3).sum() / (classes < 255).sum()
    same = {"detector": "built-in", "references": files[0]}
    assert (read(rastermend.find_clouds(files[1], **same)) == classes).all()
    assert (rastermend.find_clouds(SERIES[1], band_roles=SIX, **{**same, "references": SERIES[0]}) == classes).all()
    assert main(["findclouds", files[1], "-o", str(tmp_path / "c.tif"), *(f"--{k}={v}" for k, v in same.items())]) == 0
    assert (read(tmp_path / "c.tif") == classes).all()
    x, y = CORNER
    part = run(
        "findclouds", INPUT=files[1], REFERENCES=files[:1], DETECTOR=1, EXTENT=f"{x + 300},{x + 900},{y - 900},{y}"
    )
    assert (read(part["OUTPUT"]) == classes[:30, 10:30]).all()


def test_a_series_gets_the_same_classes_at_every_door_and_in_the_fill(run, files, tmp_path):
    folder, given = str(Path(files[0]).parent), {"DETECTOR": BUILT_IN}
    classes = read(run("findclouds", INPUTS=[folder], **given)["OUTPUT"])
    assert classes.any((1, 2)).tolist() == [False, True, False]
    assert main(["findclouds", folder, "-o", str(tmp_path / "masks"), "--detector", "built-in", "--report"]) == 0
    assert (np.vstack([read(tmp_path / "masks" / f"{day}_clouds.tif") for day in DAYS]) == classes).all()
    assert "3 dates" in (tmp_path / "masks" / "report.html").read_text()
    run("fillseries", INPUTS=[folder], OUTPUT_FOLDER=str(tmp_path / "out"), FIND_CLOUDS=ALWAYS, CLOUDS=True, **given)
    assert (read(tmp_path / "out" / "clouds" / f"{DAYS[1]}.tif") == classes[1]).all()
    filled = np.array([read(tmp_path / "out" / f"{day}.tif") for day in DAYS])
    assert ((filled != SERIES).any(1) <= (classes > 0)).all() and error(filled[1]) < 0.015
    xarray = pytest.importorskip("xarray")
    cube = xarray.DataArray(SERIES, {"time": np.array(DAYS, "M8[ns]"), "band": list(SIX)}, ("time", "band", "y", "x"))
    for each in (cube[::-1], cube.to_dataset("band"), cube.chunk({"y": 50})):
        found = rastermend.find_clouds(each, detector="built-in")
        assert found.dims == ("time", "y", "x") and bool(found.chunks) == bool(each.chunks)
        assert (found.sortby("time").values == classes).all()


def test_what_cannot_be_judged_or_does_not_belong_is_refused(run, files, tmp_path):
    for cause, given in {
        "BAND_ROLES": {"INPUT": write(tmp_path / "bare.tif", SERIES[1])},
        "either one image": {"INPUT": files[1], "INPUTS": files},
        "REFERENCES is for one image": {"INPUTS": files, "REFERENCES": files[:1]},
        "DATES is for a series": {"INPUT": files[1], "DATES": DAYS[1]},
    }.items():
        with pytest.raises(QgsProcessingException, match=cause):
            run("findclouds", **given)
    assert not list(tmp_path.glob("output*"))


def test_a_quality_band_is_completed_but_a_plain_mask_only_warns_and_is_never_good(run, log, files, tmp_path):
    thick = SKY.opacity > 0.6
    given = {"INPUT": files[1], "REFERENCES": files[:1], "DETECTOR": BUILT_IN}
    scl = write(tmp_path / "scl.tif", np.where(thick, 9, 4).astype(np.uint8))
    assert error(read(run("fillgaps", MASK=scl, MASK_KIND=2, **given)["OUTPUT"])) < 0.015 and not log.warnings
    mask = write(tmp_path / "mask.tif", thick.astype(np.uint8))
    results = run("fillgaps", MASK=mask, REPORT=str(tmp_path / "r.html"), **given)
    filled, kept = read(results["OUTPUT"]), ~thick & ~np.isnan(SERIES[1, 0])
    assert (filled == SERIES[1])[:, kept].all() and abs(filled - GROUND[1])[:, thick].mean() < 0.015
    assert any("FIND_CLOUDS" in text for text in log.warnings) and results["VERDICT"] in ("fair", "poor")


def test_the_diagnosis_sees_clouds_and_a_cloudless_scene_stays_as_it_is(run, files):
    results = run("diagnose", INPUT=files[1])
    assert "looks like cloud" in results["SUMMARY"] and json.loads(results["SETTINGS"]) == {"FIND_CLOUDS": ALWAYS}
    assert "No gaps, clouds" in run("diagnose", INPUT=files[0])["SUMMARY"]
    assert (read(run("fillgaps", INPUT=files[0], FIND_CLOUDS=ALWAYS)["OUTPUT"]) == SERIES[0]).all()


def test_remove_clouds_needs_only_the_image_and_the_other_dates(run, files):
    dialog = CloudsDialog(None, [], None)
    dialog.add_files(files[:2])
    dialog.image.setCurrentIndex(1)
    parameters = dialog.parameters()
    assert parameters["REFERENCES"] == files[:1]
    assert error(read(run("fillgaps", **{**parameters, "REPORT": None, "DETECTOR": BUILT_IN})["OUTPUT"])) < 0.015
