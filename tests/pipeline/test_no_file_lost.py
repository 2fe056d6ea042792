"""A series replaces only its own earlier results, and no good pixel without a word."""

import os
from pathlib import Path

import numpy as np
import pytest

import rastermend
from rastermend import RasterMendError, RasterMendWarning
from rastermend.api.command import main
from support import clouds, read, seasons, write

NAMES = ["2020-03-01.tif", "2020-03-11.tif", "2020-03-21.tif"]
TRUTH = seasons([0, 10, 20], 1, 24, 24)
HOLES = np.array([clouds((24, 24), 0.15, 3, seed) for seed in range(3)])[:, None]


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for folder in ("in", "out"):
        os.mkdir(folder)
    for name, image in zip(NAMES, np.where(HOLES, np.nan, TRUTH)):
        write(f"in/{name}", image)


def contents(folder="out"):
    return {path.as_posix(): path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def fill(*flags, folder="out"):
    return main(["fillseries", "in", "-o", folder, "--method", "linear", *flags])


def test_another_file_of_the_same_name_needs_overwrite(capsys):
    write(f"out/{NAMES[1]}", np.zeros((24, 24), np.uint8))
    before = contents()
    assert fill() == 1 and "no earlier result" in capsys.readouterr().err and contents() == before
    assert fill("--overwrite") == 0 and read(f"out/{NAMES[1]}").all()


def test_the_excluded_area_is_an_input_even_with_overwrite():
    exclude = write(f"out/{NAMES[1]}", np.zeros((24, 24), np.uint8))
    before = contents()
    with pytest.raises(RasterMendError, match="one of the inputs"):
        rastermend.fill_series("in", output_folder="out", exclude=exclude, overwrite=True)
    assert contents() == before


def test_a_rerun_inside_the_input_folder_replaces_all_of_the_earlier_run():
    assert fill("--report", "--filled", folder="in/out") == 0
    assert {"in/out/report.json", f"in/out/filled_cells/{NAMES[0]}"} < set(contents("in/out"))
    first = read(f"in/out/{NAMES[1]}")
    assert fill(folder="in/out") == 0 and set(contents("in/out")) == {
        f"in/out/{name}" for name in (*NAMES, "stack.vrt")
    }
    np.testing.assert_array_equal(read(f"in/out/{NAMES[1]}"), first)


def test_a_mask_that_marks_the_clear_pixels_is_doubted_though_most_are_then_never_seen():
    with pytest.warns(RasterMendWarning) as said:
        rastermend.fill_series(TRUTH, ~HOLES, dates=[name[:10] for name in NAMES])
    assert any("85% of the data and may be inverted" in str(each.message) for each in said)
