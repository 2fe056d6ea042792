import gzip

import numpy as np
import pytest
from deliveries import landsat_tar, pack
from osgeo import gdal
from qgis.core import QgsProcessingException

from support import CORNER, read, rmse, write

KINDS = [(satellite, collection, level) for satellite in (5, 7, 8) for collection in (1, 2) for level in (1, 2)]


def physical(path):
    """A stack's values in their units, NaN where missing."""
    dataset, values = gdal.Open(path), read(path).astype(float)
    for number, layer in enumerate(values, 1):
        band = dataset.GetRasterBand(number)
        layer[layer == band.GetNoDataValue()] = np.nan
        layer[:] = layer * (band.GetScale() or 1) + (band.GetOffset() or 0)
    return values


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


@pytest.mark.parametrize("kind", [*KINDS, (9, 2, 1), (9, 2, 2)], ids=str)
def test_every_product_gives_the_same_six_bands_with_gaps_and_clouds_as_nodata(run, log, tmp_path, kind):
    scene = landsat_tar(tmp_path, *kind)
    output = run("importlandsat", INPUT=scene.path)["OUTPUT"]
    missing = scene.collar | scene.gaps[:6]
    assert read(output).dtype == scene.truth.dtype
    assert np.array_equal(read(output), np.where(missing, scene.fill, scene.truth))
    dataset = gdal.Open(output)
    assert dataset.GetGeoTransform() == (CORNER[0], 30, 0, CORNER[1], 0, -30)
    assert "33N" in dataset.GetProjection()
    assert dataset.GetRasterBand(4).GetDescription() == ("NIR (B5)" if kind[0] > 7 else "NIR (B4)")
    cloudless = physical(run("importlandsat", INPUT=scene.path, MASK_CLOUDS=True)["OUTPUT"])
    assert np.array_equal(np.isnan(cloudless), missing | scene.clouds)
    assert not log.warnings


@pytest.mark.parametrize("kind", [(7, 1, 1), (7, 2, 1), (8, 1, 1), (7, 1, 2), (7, 2, 2), (9, 2, 2)], ids=str)
def test_reflectance_and_temperature(run, tmp_path, kind):
    scene = landsat_tar(tmp_path, *kind)
    counts, thermal = scene.truth.astype(float), scene.thermal.astype(float)
    if kind[2] == 1:
        unit = 1 if kind[0] < 8 else 0.01
        reflectance = (counts * np.arange(10, 16)[:, None, None] * 1e-4 * unit - 0.01) / 0.5
        kelvin = 1282.71 / np.log(666.09 / (thermal * 0.067 * unit - 0.067) + 1)
    elif kind[1] == 1:
        reflectance, kelvin = counts / 10000, thermal / 10
    else:
        reflectance, kelvin = counts * 2.75e-5 - 0.2, thermal * 0.00341802 + 149
    expected = np.where(scene.collar | scene.gaps, np.nan, [*reflectance, kelvin])
    converted = run("importlandsat", INPUT=scene.path, REFLECTANCE=True, THERMAL=True)["OUTPUT"]
    assert read(converted).dtype == np.float32
    np.testing.assert_allclose(read(converted), expected, rtol=1e-5, atol=1e-7)
    np.testing.assert_allclose(physical(converted), expected, rtol=1e-5, atol=1e-7)
    np.testing.assert_allclose(physical(run("importlandsat", INPUT=scene.path)["OUTPUT"]), expected[:6], atol=1e-9)


@pytest.mark.parametrize("form", ["txt", "json", "xml", "folder", "tar.gz", "zip", "no extension"])
def test_every_form_of_a_download_gives_the_same_stack(run, tmp_path, form):
    scene = landsat_tar(tmp_path / "año 2021", level=2)
    source = scene.folder if form == "folder" else scene.mtl.with_suffix(f".{form}")
    if form in ("tar.gz", "zip", "no extension"):
        source = pack(tmp_path / ("download" if form == "no extension" else f"download.{form}"), scene.folder)
    given, expected = (physical(run("importlandsat", INPUT=str(path))["OUTPUT"]) for path in (source, scene.path))
    np.testing.assert_array_equal(given, expected)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("suffix", [".txt", ".json", ".xml"])
def test_an_mtl_file_that_an_editor_saved_again(run, tmp_path, encoding, suffix):
    scene = landsat_tar(tmp_path)
    mtl = scene.mtl.with_suffix(suffix)
    mtl.write_bytes(mtl.read_text().replace("level_1", "año").replace("\n", " \r\n").encode(encoding))
    given, expected = (physical(run("importlandsat", INPUT=str(path))["OUTPUT"]) for path in (mtl, scene.path))
    np.testing.assert_array_equal(given, expected)


@pytest.mark.parametrize("reflectance", [False, True])
@pytest.mark.parametrize("size", [(160, 200), (160, 1100)], ids=str)
def test_the_stack_is_filled_with_no_further_settings_and_keeps_its_collar(run, tmp_path, reflectance, size):
    scene = landsat_tar(tmp_path, rows=size[0], columns=size[1])
    stack = run("importlandsat", INPUT=scene.path, MASK_CLOUDS=True, REFLECTANCE=reflectance)["OUTPUT"]
    missing = np.isnan(physical(run("neighbourfill", INPUT=stack)["OUTPUT"]))
    assert missing[:, scene.collar].mean() > 0.99
    assert missing[:, ~scene.collar].mean() < 0.02
    # The cloud is joined to the collar and wider than any stripe, yet it is a gap.
    assert missing[:, scene.clouds].mean() < 0.02


def test_cloud_is_masked_also_where_another_band_has_a_gap_and_the_quality_band_says_fill(run, tmp_path):
    scene = landsat_tar(tmp_path)
    quality, unassessed = scene.folder / f"{scene.product}_QA_PIXEL.TIF", scene.zeros.any(0)
    write(quality, np.where(unassessed, 1, read(quality)))
    missing = read(run("importlandsat", INPUT=str(scene.mtl), MASK_CLOUDS=True, GAP_MASKS=False)["OUTPUT"]) == 0
    assert missing[:, scene.clouds].all()
    assert np.array_equal(missing[..., 120:], (scene.collar | scene.zeros[:6])[..., 120:])


def test_a_landsat_8_stack_serves_as_a_reference(run, tmp_path):
    damaged, other = landsat_tar(tmp_path), landsat_tar(tmp_path, 8)
    stack, reference = (run("importlandsat", INPUT=scene.path)["OUTPUT"] for scene in (damaged, other))
    filled = read(run("nspi", INPUT=stack, REFERENCES=[reference])["OUTPUT"])
    gaps = damaged.gaps[:6] & ~damaged.collar & (filled > 0)
    assert gaps.mean() > 0.15
    assert rmse(filled, damaged.truth, gaps) < 1.5


def test_gap_masks_beside_an_mtl_file_are_read_and_can_be_left_off(run, tmp_path):
    scene = landsat_tar(tmp_path, collection=1)
    before = sorted(scene.folder.rglob("*"))
    for applied, gaps in ((True, scene.gaps), (False, scene.zeros)):
        stack = run("importlandsat", INPUT=str(scene.mtl), GAP_MASKS=applied, THERMAL=True)["OUTPUT"]
        assert np.array_equal(read(stack) == 0, scene.collar | gaps)
    assert sorted(scene.folder.rglob("*")) == before


def test_missing_gap_masks_are_reported_only_after_the_scan_line_corrector_failed(run, log, tmp_path):
    scene = landsat_tar(tmp_path)
    for mask in scene.folder.glob("*_GM_*"):
        mask.unlink()
    run("importlandsat", INPUT=str(scene.mtl))
    edit(scene.mtl, "2021-07-03", "2002-07-03")
    run("importlandsat", INPUT=str(scene.mtl))
    assert len(log.warnings) == 1
    assert "without a gap mask" in log.warnings[0]


@pytest.mark.parametrize(
    ("old", "new", "options", "message"),
    [
        ('"ETM"', '"MSS"', {}, "sensor MSS"),
        ("SUN_ELEVATION = 30", "SUN_ELEVATION = -20", {"REFLECTANCE": True}, "at night"),
        ("SUN_ELEVATION = 30", "SUN_ELEVATION = 30,5", {}, "'30,5' for SUN_ELEVATION"),
        ("FILE_NAME_BAND_6_VCID_1", "OTHER", {"THERMAL": True}, "Switch THERMAL off"),
        ("FILE_NAME_QUALITY_L1_PIXEL", "OTHER", {"MASK_CLOUDS": True}, "Switch MASK_CLOUDS off"),
        ("END_GROUP = LANDSAT_METADATA_FILE", "", {}, "MTL.txt.*truncated"),
        ("SENSOR_ID", "OTHER", {}, "names no Landsat sensor"),
    ],
)
def test_what_an_mtl_file_cannot_give_is_refused(run, tmp_path, old, new, options, message):
    scene = landsat_tar(tmp_path)
    edit(scene.mtl, old, new)
    with pytest.raises(QgsProcessingException, match=message):
        run("importlandsat", INPUT=str(scene.mtl), **options)


@pytest.mark.parametrize("fault", ["missing", "truncated", "empty", "clipped", "virtual"])
def test_a_bad_band_is_named(run, tmp_path, fault):
    scene = landsat_tar(tmp_path)
    band = scene.folder / f"{scene.product}_B4.TIF"
    content = band.read_bytes()
    band.unlink()
    if fault == "clipped":
        write(band, scene.truth[3, :50])
    elif fault == "virtual":
        gdal.Translate(str(band), write(tmp_path / "elsewhere.tif", scene.truth[3]), format="VRT")
    elif fault != "missing":
        band.write_bytes(content[: len(content) // 2 if fault == "truncated" else 0])
    with pytest.raises(QgsProcessingException, match=band.name) as refusal:
        run("importlandsat", INPUT=pack(tmp_path / "scene.tar", scene.folder))
    assert ".rastermend" not in str(refusal.value)


def test_a_truncated_gap_mask_is_named(run, tmp_path):
    scene = landsat_tar(tmp_path, collection=1)
    mask = next(scene.folder.glob("gap_mask/*B3*"))
    mask.write_bytes(gzip.compress(gzip.decompress(mask.read_bytes()))[:-20])
    with pytest.raises(QgsProcessingException, match=f"{mask.name}.*truncated"):
        run("importlandsat", INPUT=str(scene.mtl))


def test_an_mtl_file_cannot_name_a_band_in_another_folder(run, tmp_path):
    scene = landsat_tar(tmp_path)
    write(tmp_path / "other_B1.TIF", scene.truth[0])
    edit(scene.mtl, f"{scene.product}_B1.TIF", "../other_B1.TIF")
    with pytest.raises(QgsProcessingException, match=r"other_B1\.TIF is missing"):
        run("importlandsat", INPUT=str(scene.mtl))


def test_the_output_may_not_be_one_of_the_bands(run, tmp_path):
    scene = landsat_tar(tmp_path)
    band = scene.folder / f"{scene.product}_B1.TIF"
    before = band.read_bytes()
    with pytest.raises(QgsProcessingException, match="one of the inputs"):
        run("importlandsat", INPUT=str(scene.mtl), OUTPUT=str(band))
    assert band.read_bytes() == before
