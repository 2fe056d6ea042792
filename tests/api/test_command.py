"""The rastermend command."""

import errno
import json
import os
import pty
import re
import shutil
import signal
import subprocess
import sys
import time

import numpy as np
import pytest
from distributed import Client, LocalCluster
from web import SECRET, serving

from rastermend.api.command import main
from rastermend.core.options.sets import options_of
from support import CORNER, ROOT, landscape, read, rmse, stripes, write

TRUTH, GAPS = np.rint(landscape(2)).astype(np.uint8), stripes(96, 96)


@pytest.fixture(autouse=True)
def in_a_folder_of_scenes(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("RASTERMEND_NO_NUMBA", "1")
    (tmp_path / "scenes").mkdir()
    for name in "ab":
        write(tmp_path / "scenes" / f"{name}.tif", TRUTH * ~GAPS, 0)


@pytest.fixture
def importable(tmp_path, monkeypatch):
    """Lets other processes import the checkout."""
    (tmp_path / "site").mkdir()
    (tmp_path / "site" / "rastermend").symlink_to(ROOT)
    monkeypatch.setenv(
        "PYTHONPATH", os.pathsep.join(filter(None, [str(tmp_path / "site"), os.environ.get("PYTHONPATH")]))
    )
    monkeypatch.syspath_prepend(tmp_path / "site")


def records(capsys, line, code=0):
    assert main([*line.split(), "--json"]) == code
    return json.loads(capsys.readouterr().out)


@pytest.mark.parametrize("inputs", ["scenes", "scenes/*.tif", "scenes/b.tif scenes/a.tif scenes/a.tif"])
def test_folders_patterns_and_files(capsys, inputs):
    assert [each["status"] for each in records(capsys, f"fillgaps {inputs} -o out")] == ["restored"] * 2
    assert sorted(os.listdir("out")) == ["a.tif", "b.tif"] and read("out/a.tif").all()


def test_finished_scenes_are_skipped_and_a_failure_does_not_stop_the_rest(capsys, tmp_path):
    main(["fillgaps", "scenes/a.tif", "-o", "out"])
    (tmp_path / "scenes" / "aa.tif").write_text("no raster")
    capsys.readouterr()
    assert main(["fillgaps", "scenes", "-o", "out"]) == 1
    said = capsys.readouterr()
    assert [line.split()[0] for line in said.out.splitlines()] == ["skipped", "restored"]
    assert said.err.startswith("failed   aa.tif: Cannot read") and "\r" not in said.err
    assert records(capsys, "fillgaps scenes/a.tif -o out --overwrite")[0]["status"] == "restored"
    assert records(capsys, "fillgaps scenes/a.tif -o out --report")[0]["status"] == "skipped"
    again = records(capsys, "fillgaps scenes/a.tif -o out --report --overwrite")
    assert again[0]["figures"]["verdict"] != "not measured"


def test_each_scene_has_its_own_mask_and_masks_are_no_scenes(capsys, tmp_path):
    for name, rows in (("a", 1), ("b", 2)):
        write(f"scenes/{name}.tif", TRUTH)
        write(f"scenes/{name}_qa.tif", (np.indices(GAPS.shape)[0] // rows == 20).astype(np.uint8) * 4)
    found = records(capsys, "fillgaps scenes -o out --mask scenes/{stem}_qa.tif --mask-kind fmask --mask-grow 0")
    assert [each["figures"]["filled_pixels"] for each in found] == [96, 192]


def test_options_reach_the_method_and_further_outputs_lie_beside(capsys, tmp_path):
    x, y = CORNER
    ring = [[x, y], [x + 300, y], [x + 300, y - 2880], [x, y - 2880], [x, y]]
    crs = {"type": "name", "properties": {"name": "EPSG:32633"}}
    (tmp_path / "sea.geojson").write_text(json.dumps({"type": "Polygon", "coordinates": [ring], "crs": crs}))
    damaged = TRUTH.astype(np.int16)
    damaged[1, GAPS] = -9999
    write("one.tif", damaged)
    line = "restoreband one.tif -o x.tif --band 2 --nodata -9999 --valid-range -inf,300 --exclude-polygons sea.geojson"
    (found,) = records(capsys, f"{line} --uncertainty --filled")
    assert (found["figures"]["parameters"]["band"], found["figures"]["filled_pixels"]) == (2, GAPS[:, 10:].sum())
    assert read("x_filled.tif")[1, :, 10:].sum() == np.isfinite(read("x_uncertainty.tif")).sum() == GAPS[:, 10:].sum()


def test_assess(capsys):
    main(["fillgaps", "scenes/a.tif", "-o", "x.tif"])
    capsys.readouterr()
    (found,) = records(capsys, f"assess x.tif --truth {write('truth.tif', TRUTH)} --damaged scenes/a.tif --report")
    assert found["figures"]["restored_cells"]["rmse"] == pytest.approx(rmse(read("x.tif"), TRUTH, (..., GAPS)))
    assert os.path.exists("x_assessment.html")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("fillgaps absent*.tif -o out", "matches no raster"),
        ("fillgaps scenes -o one.tif", "need a folder"),
        ("fillgaps scenes -o scenes", "one of the inputs"),
        ("restoreband scenes -o out --band 0", "counted from 1"),
        ("fillgaps scenes -o out --mask-kind clouds", "Choose one of"),
    ],
)
def test_a_wrong_command_exits_with_2(capsys, line, message):
    assert main(line.split()) == 2 and message in capsys.readouterr().err


@pytest.mark.parametrize("command", ["fillgaps", "restoreband", "restorecube", "assess"])
def test_help_has_every_option_and_examples(capsys, command):
    with pytest.raises(SystemExit, match="0"):
        main([command, "--help"])
    text = capsys.readouterr().out
    assert f"examples:\n  rastermend {command}" in text
    assert all(f"--{option.name.lower().replace('_', '-')}" in text for option in options_of(command))


def test_a_terminal_gets_a_progress_bar(importable):
    ours, theirs = pty.openpty()
    subprocess.run([sys.executable, "-m", "rastermend", "fillgaps", "scenes", "-o", "out"], stderr=theirs, check=True)
    shown = os.read(ours, 100_000).decode()
    assert "0/2  a.tif" in shown and "[########################] 100%" in shown


def test_no_scene_is_lost_or_partial_when_a_worker_is_killed(importable, tmp_path):
    image = np.rint(landscape(1, 300, 300)).astype(np.uint8) * ~stripes(300, 300)
    for name in "abcd":
        write(f"scenes/{name}.tif", image, 0)
    with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster:
        with Client(cluster) as client:
            workers = list(client.run(os.getpid).values())
        command = ["fillgaps", "scenes", "-o", "out", "--json", "--scheduler", cluster.scheduler_address]
        running = subprocess.Popen([sys.executable, "-m", "rastermend", *command], stdout=subprocess.PIPE)
        while len(list(tmp_path.glob("out/.rastermend-*"))) < 2:
            assert running.poll() is None
            time.sleep(0.01)
        os.kill(workers[0], signal.SIGKILL)
        found = json.loads(running.communicate(timeout=120)[0])
    assert running.returncode == 0 and [each["status"] for each in found] == ["restored"] * 4
    assert sorted(os.listdir("out")) == ["a.tif", "b.tif", "c.tif", "d.tif"]
    assert all(
        read(f"out/{name}.tif").all() and (read(f"out/{name}.tif") == read("out/a.tif")).all() for name in "abcd"
    )


@pytest.mark.parametrize(
    ("names", "flags"),
    [
        (["a_filled.tif"], "--filled"),
        (["a_uncertainty.tif"], "--uncertainty --overwrite"),
        (["a.tiff"], "--report"),
        (["c.bsq", "c.bil"], ""),
        (["A.tif"], ""),
    ],
)
def test_scenes_whose_outputs_would_share_a_name_are_refused_before_any_work(capsys, names, flags):
    for name in names:
        write(f"scenes/{name}", TRUTH * ~GAPS, 0)
    assert main(f"fillgaps scenes -o out {flags}".split()) == 2
    assert "Two outputs are both" in capsys.readouterr().err and not os.listdir("out")


def test_no_scene_writes_over_the_helper_of_another(capsys):
    os.mkdir("out")
    write("out/b.tif", TRUTH)
    assert main(["fillgaps", "scenes", "-o", "out", "--references", "out/b.tif", "--overwrite"]) == 2
    assert "one of the inputs" in capsys.readouterr().err and os.listdir("out") == ["b.tif"]


def test_a_file_that_the_user_did_not_name_is_not_replaced(capsys, tmp_path):
    (tmp_path / "x.json").write_text("{}")
    (found,) = records(capsys, "fillgaps scenes/a.tif -o x.tif --report", 1)
    assert "x.json exists" in found["message"] and (tmp_path / "x.json").read_text() == "{}"


def test_a_result_among_the_scenes_is_not_read_back_but_a_folder_of_results_is(capsys):
    records(capsys, "fillgaps scenes/a.tif -o scenes/mended.tif")
    for _ in range(2):
        found = records(capsys, "fillgaps scenes/**/*.tif -o scenes/out")
        assert [os.path.basename(each["input"]) for each in found] == ["a.tif", "b.tif"]
    assert len(records(capsys, "fillgaps scenes/out -o again")) == 2


@pytest.mark.skipif(sys.platform != "linux", reason="other systems have no such names")
def test_a_name_that_is_not_utf8_fails_alone(capsys):
    os.rename("scenes/a.tif", b"scenes/a\xf1o.tif")
    assert main(["fillgaps", "scenes", "-o", "out"]) == 1
    assert "a\\xf1o.tif is not UTF-8" in capsys.readouterr().err and os.listdir("out") == ["b.tif"]
    assert [each["status"] for each in records(capsys, "fillgaps scenes -o out", 1)] == ["failed", "skipped"]


@pytest.mark.parametrize("command", ["fillgaps", "fillseries"])
@pytest.mark.parametrize(
    "fault", [MemoryError(), OSError(errno.ENOMEM, "No memory"), RuntimeError("can't start new thread")]
)
def test_running_out_of_memory_is_said_so(capsys, monkeypatch, command, fault):
    def write_nothing(*arguments):
        raise fault

    for day, name in enumerate("aba", 1):
        shutil.copy(f"scenes/{name}.tif", f"2020-01-0{day}.tif")
    monkeypatch.setattr("rastermend.pipeline.write.writer.RasterWriter.__enter__", write_nothing)
    assert all(each["message"].startswith("Out of memory") for each in records(capsys, f"{command} 2*.tif -o out", 1))


def test_sigterm_cleans_up_as_ctrl_c_does(capsys, monkeypatch):
    monkeypatch.setattr(
        "rastermend.pipeline.write.writer.RasterWriter.write", lambda *_: signal.raise_signal(signal.SIGTERM)
    )
    assert main(["fillgaps", "scenes", "-o", "out"]) == 143 and "interrupted" in capsys.readouterr().err
    assert not os.listdir("out") and signal.getsignal(signal.SIGTERM) == signal.SIG_DFL


def test_scenes_at_signed_addresses_leave_no_secret(capsys, tmp_path):
    with serving(tmp_path / "scenes") as web:
        web.signed = True
        a, b, absent = (f"{web.address}/{name}.tif?{SECRET}" for name in ("a", "b", "absent"))
        found = records(capsys, f"fillgaps {a} {absent} -o out --mask {b} --mask-values 0 --report --filled", 1)
    assert [each["status"] for each in found] == ["restored", "failed"] and "absent.tif" in found[1]["message"]
    assert read("out/a.tif").all() and set(web.requests) == {"/a.tif", "/b.tif", "/absent.tif"}
    written = b"".join(os.fsencode(path) + path.read_bytes() for path in (tmp_path / "out").iterdir())
    assert not re.search(rb"s3cr3t|Xy7kk", written + json.dumps(found).encode())


def test_the_shell_is_advised_in_flags_and_a_batch_ends_with_a_table(capsys):
    write("scenes/MASK_GROW.tif", TRUTH)
    assert main(["fillgaps", "scenes", "-o", "out"]) == 0
    table = capsys.readouterr().err.partition("Verdict")[2].splitlines()[1:]
    assert "MASK_GROW.tif" in table[0] and "--nodata" in " ".join(table) and "NODATA" not in " ".join(table)
    assert [line.split()[2] for line in table[-2:]] == ["a.tif", "b.tif"]


def test_diagnose_names_the_tool_for_an_image_and_lists_a_folder_without_its_unknown_flags(capsys, tmp_path):
    (tmp_path / "dates").mkdir()
    for day in ("01", "11"):
        write(tmp_path / "dates" / f"202006{day}.tif", TRUTH, 0)
        write(tmp_path / "dates" / f"202006{day}_painted.tif", GAPS.astype(np.uint8))
    image, folder = (each["figures"] for each in records(capsys, "diagnose scenes/a.tif dates/ --report"))
    assert (image["algorithm"], folder["algorithm"]) == ("fillgaps", "fillseries")
    assert [len(row["bands"]) for row in folder["understood"]] == [2, 2] and "_painted.tif" in folder["warnings"][0]
    assert (tmp_path / "dates_diagnosis.html").exists() and (tmp_path / "scenes" / "a_diagnosis.html").exists()
