"""The promises that every restoration keeps."""

import json
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal

import support
from rastermend.core.scenes.damage import coarsen, slc_off_mask

SHAPE = (150, 600)
TRUTH = np.rint(support.landscape(2, *SHAPE)).astype(np.uint8)
GAPS = slc_off_mask(SHAPE, width=8)
ROW, COLUMN = np.ogrid[: SHAPE[0], : SHAPE[1]]
X, Y = support.CORNER
VALID, FILLED, FALLBACK, LEFT, OUTSIDE = 0, 1, 2, 3, 255


@pytest.fixture
def file(tmp_path):
    return lambda name, *arguments, **options: support.write(tmp_path / f"{name}.tif", *arguments, **options)


@pytest.fixture
def restore(run, tmp_path):
    """The output and the FILLED layer of a run, as arrays."""

    def arrays(algorithm="neighbourfill", **parameters):
        result = run(algorithm, **parameters, FILLED=str(tmp_path / "states.tif"))
        return support.read(result["OUTPUT"]), support.read(result["FILLED"])

    return arrays


def district():
    angle = np.arctan2((ROW - 75) / 70, (COLUMN - 300) / 290)
    return np.hypot((ROW - 75) / 70, (COLUMN - 300) / 290) < 0.85 + 0.15 * np.sin(5 * angle)


def test_a_rectangle_cut_from_a_striped_scene_is_wholly_filled(restore, file):
    restored, states = restore(INPUT=file("in", TRUTH * ~GAPS, 0))
    assert restored.all() and (states == GAPS).all()


@pytest.mark.parametrize("inside", [(abs(COLUMN - 300 + 0.2 * ROW) < 220) & (ROW > 0.1 * COLUMN - 20), district()])
def test_a_collar_and_a_districts_outline_are_kept(restore, file, inside):
    source = file("in", TRUTH * (inside & ~GAPS), 0)
    restored, states = restore(INPUT=source)
    assert (restored[:, ~inside] > 0).mean() < 0.005 and (restored[:, inside & GAPS] > 0).mean() > 0.9
    assert ((states == OUTSIDE) == (restored == 0)).all()
    assert restore(INPUT=source, FILL_AREA=1)[0].all()


def test_outside_cells_are_not_used(restore, file):
    inside = district()
    results = [
        restore(INPUT=file("in", np.where(inside & ~GAPS, TRUTH.astype(np.int16), marker), marker))
        for marker in (-9999, 9999)
    ]
    filled = results[0][1] == FILLED
    assert filled.any() and (results[0][0] == results[1][0])[filled].all()


@pytest.mark.parametrize("dtype", ["uint8", "int16", "uint32", "int64", "uint64", "float32", "float64"])
def test_valid_cells_come_out_bit_for_bit(restore, file, dtype):
    generator = np.random.default_rng(len(dtype))
    image = np.frombuffer(generator.bytes(2 * 40 * 530 * np.dtype(dtype).itemsize), dtype).reshape(2, 40, 530).copy()
    if image.dtype.kind == "f":
        image[~(np.abs(image) < 1e37)] = -0.0
    gaps = generator.random(image.shape) < 0.2
    restored, states = restore(INPUT=file("in", image), MASK=file("mask", gaps.astype(np.uint8)))
    assert restored[~gaps].tobytes() == image[~gaps].tobytes()
    assert (states == gaps).all() and np.isfinite(restored).all()


@pytest.mark.parametrize("dtype", ["int16", "float32"])
def test_a_filled_value_never_equals_nodata(run, file, dtype):
    image = np.tile(np.array([-1, 0, 1, 0], dtype), (1, 1, 9))[..., :-1]
    output = gdal.Open(run("neighbourfill", INPUT=file("in", image, 0))["OUTPUT"])
    assert output.GetRasterBand(1).GetMaskBand().ReadAsArray().all() and abs(output.ReadAsArray()).max() == 1


def test_filled_values_are_clipped_to_the_type(restore, file):
    reference = TRUTH.astype(np.float32)
    reference[0, GAPS] += 5000
    reference[1, GAPS] -= 5000
    restored, _ = restore("histogrammatch", INPUT=file("in", TRUTH * ~GAPS, 0), REFERENCES=[file("ref", reference)])
    assert np.median(restored[0, GAPS]) > TRUTH[0].mean() and restored[1, GAPS].min() >= 1
    assert np.median(restored[1, GAPS]) < TRUTH[1].mean()


RPC = {f"{name}_{part}": "1" for name in ("LINE", "SAMP", "LAT", "LONG", "HEIGHT") for part in ("OFF", "SCALE")}
RPC.update({f"{name}_{part}_COEFF": " ".join(["1"] * 20) for name in ("LINE", "SAMP") for part in ("NUM", "DEN")})
COLOURS = [gdal.GCI_BlueBand, gdal.GCI_RedBand]


def annotate(dataset):
    dataset.SetMetadata({"SCENE": "été <1>", "AREA_OR_POINT": "Point"})
    dataset.SetMetadata(RPC, "RPC")
    dataset.SetMetadata({"X_DATASET": "lon.tif", "Y_DATASET": "lat.tif"}, "GEOLOCATION")
    for number in (1, 2):
        band = dataset.GetRasterBand(number)
        band.SetDescription(f"Bañd {number}")
        band.SetScale(number / 1000)
        band.SetOffset(-0.2)
        band.SetUnitType("reflectance")
        band.SetColorInterpretation(COLOURS[number - 1])
        band.SetMetadata({"wavelength": f"{number}50.5", "fwhm": "9", "bbl": "1", "wavelength_units": "Nanometers"})
        band.SetStatistics(1, 2, 1.5, 0.1)


@pytest.mark.parametrize("ending", ["tif", "img", "bsq", "bip"])
def test_metadata_is_carried_over(run, file, tmp_path, ending):
    path = file("in", (TRUTH * ~GAPS).astype(np.uint16), 0, edit=annotate)
    result = run("neighbourfill", INPUT=path, NEAREST=True, OUTPUT=str(tmp_path / f"first.{ending}"))
    # Through a second run, so that the format is read as well as written.
    source, output = gdal.Open(path), gdal.Open(run("neighbourfill", INPUT=result["OUTPUT"])["OUTPUT"])
    assert output.GetGeoTransform() == source.GetGeoTransform()
    assert output.GetSpatialRef().IsSame(source.GetSpatialRef())
    assert output.GetMetadataItem("SCENE") == "été <1>"
    assert output.GetMetadata("GEOLOCATION") == source.GetMetadata("GEOLOCATION")
    assert output.GetMetadata("RPC")["LINE_NUM_COEFF"].split() == ["1"] * 20
    for number in (1, 2):
        before, after = source.GetRasterBand(number), output.GetRasterBand(number)
        for name in ("Description", "NoDataValue", "Scale", "Offset", "UnitType"):
            assert getattr(after, f"Get{name}")() == getattr(before, f"Get{name}")(), name
        assert ending != "tif" or after.GetColorInterpretation() == COLOURS[number - 1]
        kept = {key: value for key, value in before.GetMetadata().items() if not key.startswith("STATISTICS")}
        assert after.DataType == gdal.GDT_UInt16 and kept.items() <= after.GetMetadata().items()
        assert not any(key.startswith("STATISTICS") for key in after.GetMetadata())
    first = gdal.Open(result["OUTPUT"]).GetMetadata()
    assert first["RASTERMEND_METHOD"] == "neighbourfill" and json.loads(first["RASTERMEND_PARAMETERS"])["nearest"]


def test_overviews_and_statistics_of_an_earlier_output_go(run, file, tmp_path):
    output = file("out", TRUTH // 2)
    earlier = gdal.Open(output)
    earlier.BuildOverviews("NEAREST", [2])
    earlier.GetRasterBand(1).ComputeStatistics(False)
    del earlier
    assert len(list(tmp_path.glob("out.*"))) == 3
    run("neighbourfill", INPUT=file("in", TRUTH * ~GAPS, 0), OUTPUT=output)
    assert list(tmp_path.glob("out.*")) == [Path(output)]


@pytest.mark.parametrize(
    "options", ["", "TILED=NO", "INTERLEAVE=PIXEL|COMPRESS=LZW", "BLOCKXSIZE=1024", "COMPRESS=NONE"]
)
def test_creation_options_change_the_file_but_not_its_values(run, file, options):
    source = file("in", TRUTH * ~GAPS, 0)
    usual, chosen = (run("neighbourfill", INPUT=source, CREATION_OPTIONS=each)["OUTPUT"] for each in (None, options))
    assert (support.read(chosen) == support.read(usual)).all()
    assert (Path(chosen).read_bytes() == Path(usual).read_bytes()) == (not options)
    assert "NONE" in options or Path(chosen).stat().st_size < 1.5 * Path(usual).stat().st_size


def test_a_fallback_fills_where_the_method_cannot_and_all_say_so(restore, file, log, tmp_path):
    report = tmp_path / "report.html"
    restored, states = restore(
        "histogrammatch",
        INPUT=file("in", TRUTH * ~GAPS, 0),
        REFERENCES=[file("ref", TRUTH[..., :300])],
        REPORT=str(report),
    )
    assert restored.all() and (states[..., 300:] == FALLBACK * GAPS[:, 300:]).all()
    assert (states[..., :290] == FALLBACK).mean() < 0.001
    share = (states == FALLBACK).sum() / (states > 0).sum()
    assert any(f"{share:.0%}" in warning and "fallback" in warning for warning in log.warnings)
    bands = json.loads(report.with_suffix(".json").read_text())["bands"]
    assert [band["by_fallback"] for band in bands] == (states == FALLBACK).sum((1, 2)).tolist()


def test_a_hole_larger_than_a_tile_is_filled_without_a_seam(restore, file):
    ramp = np.add.outer(np.arange(1100.0), np.arange(1100.0)).astype(np.float32)
    holed = ramp.copy()
    holed[30:-30, 30:-30] = np.nan
    reference = file("ref", ramp[:20, :20])
    (restored,), _ = restore("histogrammatch", INPUT=file("in", holed), REFERENCES=[reference])
    for lines in (restored, restored.T):
        steps = abs(np.diff(lines[500:526, 100:-100], axis=0)).mean(1)
        assert steps[11] < 1.5 * np.median(steps)


@pytest.mark.parametrize(
    "warp",
    [
        "-t_srs EPSG:4326 -ts 2400 900",
        "-t_srs EPSG:3035 -tr 10 10",
        "-tr 15 15",
        "-tr 3 3",
        f"-te {X - 900} {Y - 9000} {X + 30000} {Y + 600} -tr 30 30",
    ],
)
def test_a_reference_on_another_grid_is_aligned(restore, file, tmp_path, warp):
    gdal.Warp(str(tmp_path / "warped.tif"), file("ref", TRUTH, 0), options=warp)
    source = file("in", TRUTH * ~GAPS, 0)
    aligned, states = restore("histogrammatch", INPUT=source, REFERENCES=[str(tmp_path / "warped.tif")])
    off_by_one, _ = restore("histogrammatch", INPUT=source, REFERENCES=[file("moved", np.roll(TRUTH, 1, 2))])
    assert support.rmse(aligned, TRUTH) < 0.35 * support.rmse(off_by_one, TRUTH) and (states == FALLBACK).mean() < 0.001


def test_a_warped_references_own_gaps_are_honoured(restore, file, tmp_path):
    hole = (abs(ROW - 70) < 40) & (abs(COLUMN - 500) < 40)
    holed = file("ref", np.where(hole, -9999, TRUTH.astype(np.int16)), -9999)
    gdal.Warp(str(tmp_path / "warped.tif"), holed, options="-t_srs EPSG:4326")
    restored, states = restore(
        "histogrammatch", INPUT=file("in", TRUTH * ~GAPS, 0), REFERENCES=[str(tmp_path / "warped.tif")]
    )
    assert (states[:, hole & GAPS] == FALLBACK).mean() > 0.95 and restored.min() > 0.5 * TRUTH.min()


def test_a_coarse_image_on_another_grid_is_aligned(restore, file, tmp_path):
    source, nested = file("in", TRUTH * ~GAPS, 0), file("nested", coarsen(TRUTH, 5), pixel=150)
    error = support.rmse(restore("blockregression", INPUT=source, COARSE=nested)[0], TRUTH)
    padded = np.pad(TRUTH, ((0, 0), (3, 0), (2, 0)), "edge")
    shifted = file("shifted", coarsen(padded, 5), transform=(X - 60, 150, 0, Y + 90, 0, -150))
    gdal.Warp(
        str(tmp_path / "degrees.tif"), file("clean", TRUTH, 0), options="-t_srs EPSG:4326 -tr .0016 .0016 -r average"
    )
    resampled = file("resampled", coarsen(TRUTH, 5).repeat(5, 1).repeat(5, 2))
    for coarse, factor, worse in (
        (shifted, None, 1.05),
        (str(tmp_path / "degrees.tif"), None, 1.2),
        (resampled, 5, 1.001),
    ):
        restored, _ = restore("blockregression", INPUT=source, COARSE=coarse, COARSE_FACTOR=factor)
        assert support.rmse(restored, TRUTH) < worse * error


def test_a_reference_in_other_units_is_converted(restore, file):
    def scaled(scale):
        return lambda dataset: [dataset.GetRasterBand(number).SetScale(scale) for number in (1, 2)]

    source = file("in", TRUTH * ~GAPS, 0, edit=scaled(0.004))
    reference = file("ref", TRUTH.astype(np.uint16) * 40, edit=scaled(0.0001))
    assert support.rmse(restore("histogrammatch", INPUT=source, REFERENCES=[reference])[0], TRUTH) < 0.1


def test_threads_and_memory_do_not_change_a_byte_with_a_warped_reference(run, file):
    wide = np.tile(TRUTH.astype(np.float32), 3)
    given = {
        "INPUT": file("in", wide * np.tile(district() & ~GAPS, 3), 0),
        "REFERENCES": [file("ref", np.sqrt(wide), pixel=31)],
    }
    outputs = [
        run("histogrammatch", **given, THREADS=threads, MEMORY=memory)["OUTPUT"]
        for threads, memory in ((1, 256), (5, 4000))
    ]
    assert Path(outputs[0]).read_bytes() == Path(outputs[1]).read_bytes()


def test_progress_only_rises_and_ends_full(run, file, log):
    seen = []
    log.progressChanged.connect(seen.append)
    run("neighbourfill", INPUT=file("in", TRUTH * ~GAPS, 0))
    assert seen == sorted(seen) and len(set(seen)) > 3 and seen[-1] == pytest.approx(100)


@pytest.mark.parametrize("factor", [1, 0.004], ids=["stored values", "physical values"])
def test_floats_with_no_scale_are_taken_for_what_they_look_like(restore, file, factor):
    source = file(
        "in", TRUTH * ~GAPS, 0, edit=lambda dataset: [dataset.GetRasterBand(n).SetScale(0.004) for n in (1, 2)]
    )
    reference = file("ref", TRUTH.astype(np.float32) * factor)
    assert support.rmse(restore("histogrammatch", INPUT=source, REFERENCES=[reference])[0], TRUTH) < 0.1


def test_a_finer_reference_is_averaged_piece_by_piece(restore, file):
    finer = file("ref", TRUTH.repeat(3, 1).repeat(3, 2), pixel=10)
    assert (
        support.rmse(restore("histogrammatch", INPUT=file("in", TRUTH * ~GAPS, 0), REFERENCES=[finer])[0], TRUTH) < 0.1
    )


def test_infrared_in_a_narrow_clip_is_not_alpha(restore, file):
    corridor = (abs(ROW - 75) < 5) & (COLUMN >= 0)
    source = file(
        "in", np.tile(TRUTH, (2, 1, 1)) * (corridor & (COLUMN != 300)), 0, options=["PHOTOMETRIC=RGB", "ALPHA=YES"]
    )
    restored, states = restore(INPUT=source)
    assert len(states) == 4 and np.array_equal(restored[3], restored[1])


def test_restoring_one_band_does_not_unmask_the_others(run, file):
    def add_mask(dataset):
        dataset.CreateMaskBand(gdal.GMF_PER_DATASET)
        dataset.GetRasterBand(1).GetMaskBand().WriteArray(~GAPS * np.uint8(255))

    output = gdal.Open(run("destripe", INPUT=file("in", TRUTH * ~GAPS, edit=add_mask), BAND=1)["OUTPUT"])
    assert np.array_equal(output.GetRasterBand(2).GetMaskBand().ReadAsArray() == 0, GAPS)
