"""removestripes on files, and the algorithms around it."""

import json
from pathlib import Path

import numpy as np
import pytest

import rastermend
from rastermend.pipeline.assessment.comparison import DAMAGES
from rastermend.pipeline.prepare.simulation import KINDS
from support import ROOT, landscape, read, write

SAMPLE = str(ROOT / "sample" / "olinda.tif")


@pytest.fixture
def striped(run, tmp_path):
    return run(
        "simulatedamage", INPUT=SAMPLE, DAMAGE=KINDS.index("line_stripes"), OUTPUT=str(tmp_path / "striped.tif")
    )["OUTPUT"]


def test_the_result_its_report_and_what_was_removed_agree(run, striped, tmp_path):
    damaged = read(striped)
    damaged[:, :40, :90] = damaged[:, 100:130, 100:160] = 0
    source = write(tmp_path / "holed.tif", damaged, 0)
    result = run("removestripes", INPUT=source, REPORT=str(tmp_path / "r.html"), REMOVED=str(tmp_path / "removed.tif"))
    restored, removed, valid = read(result["OUTPUT"]), read(result["REMOVED"]), damaged > 0
    assert ((restored > 0) == valid).all() and (np.isnan(removed) != valid).all()
    assert (restored + removed == damaged)[valid].all()
    error = np.sqrt(np.mean((restored.astype(float) - read(SAMPLE))[valid] ** 2))
    assert result["VERDICT"] == "good" and result["ESTIMATED_RMSE"] == pytest.approx(error, rel=0.35)
    assert result["FILLED_PIXELS"] == result["UNFILLED_PIXELS"] == 0
    figures = json.loads((tmp_path / "r.json").read_text())["stripes"]
    assert figures["icv_after"] > figures["icv_before"] and figures["noise_reduction"] > 2
    assert "What was removed" in Path(result["REPORT"]).read_text("utf-8")
    assert (rastermend.remove_stripes(damaged, nodata=0) == restored).all()


def test_a_clean_scene_is_copied_and_the_report_says_so(run, tmp_path):
    result = run("removestripes", INPUT=SAMPLE, REPORT=str(tmp_path / "r.html"))
    figures = json.loads((tmp_path / "r.json").read_text())
    assert (read(result["OUTPUT"]) == read(SAMPLE)).all()
    assert "no stripes were found" in figures["summary"] and not figures["warnings"]


def test_with_their_angle_crop_rows_are_removed_but_that_is_never_good(run, tmp_path):
    town, columns = read(SAMPLE)[:3, 20:180, 10:170], np.arange(160)
    rows = np.array([-8, 7, -15])[:, None, None] * np.sin(2 * np.pi * columns / 8) * (columns < 80)
    source = write(tmp_path / "rows.tif", np.float32(town + rows))
    result = run("removestripes", INPUT=source, ANGLE=0, REPORT=str(tmp_path / "r.html"))
    assert np.std(read(result["OUTPUT"]) - town) < 0.6 * rows.std()
    assert result["VERDICT"] != "good" and "looks like ground" in (tmp_path / "r.html").read_text("utf-8")


def test_the_methods_are_ranked_on_simulated_stripes(run, tmp_path):
    run("comparemethods", INPUT=SAMPLE, DAMAGE=DAMAGES.index("detector_stripes"), REPORT=str(tmp_path / "r.html"))
    ranked = [row["method"] for row in json.loads((tmp_path / "r.json").read_text())["methods"]]
    assert ranked == ["removestripes", "destripe", "unchanged"]


@pytest.mark.parametrize("size", [0, 3])
def test_restorecube_names_removestripes_only_for_a_striped_cube(run, tmp_path, size):
    random = np.random.default_rng(0)
    cube = landscape(16, 64, 64) + random.normal(size=(16, 64, 64)) + size * random.normal(size=(16, 1, 64))
    run("restorecube", INPUT=write(tmp_path / "cube.tif", cube.astype(np.float32)), REPORT=str(tmp_path / "r.html"))
    assert ("removestripes" in " ".join(json.loads((tmp_path / "r.json").read_text())["warnings"])) == bool(size)


def test_restorecube_fills_cloud_holes_as_well_as_fillgaps():
    cube = landscape(16, 64, 64).astype(np.float32)
    holed = cube.copy()
    holed[:, 20:32, 25:40] = np.nan
    errors = [
        np.mean((each - cube) ** 2)
        for each in (rastermend.restore_cube(holed, denoise=False), rastermend.fill_gaps(holed))
    ]
    assert errors[0] == pytest.approx(errors[1], rel=0.02)


def test_destripe_with_its_defaults_matches_every_band(run, tmp_path):
    damaged = run(
        "simulatedamage", INPUT=SAMPLE, DAMAGE=KINDS.index("detector_stripes"), OUTPUT=str(tmp_path / "s.tif")
    )["OUTPUT"]
    before, after = (
        np.std(read(each).astype(float) - read(SAMPLE), (1, 2))
        for each in (damaged, run("destripe", INPUT=damaged)["OUTPUT"])
    )
    assert (after < before).all()
