"""The hyperspectral algorithms, from file to file."""

import json
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
from cubes import dead_elements, mixed_cube, noisy
from osgeo import gdal
from qgis.core import QgsProcessingException

from rastermend.core.messages import RasterMendError
from rastermend.pipeline.read.endmember_file import read_spectra
from support import SAMPLE, read, rmse, write

ALGORITHMS = ["restorecube", "sparseunmixing", "unmixingdenoise", "mnf"]
SIGNAL, SPECTRA = mixed_cube(rows=40, columns=48)
IMAGE = noisy(SIGNAL).round().astype(np.int16)
DEAD = dead_elements(IMAGE.shape)
BAD_BAND = 12
# The wavelengths step back once, as where EnMAP's spectrometers overlap.
LISTS = {
    "wavelength": [420.5 + 40 * band - 60 * (band > 15) for band in range(30)],
    "fwhm": [6.5 + band / 4 for band in range(30)],
    "bbl": [int(band != BAD_BAND) for band in range(30)],
}


def write_envi(path, image, interleave="bsq", lists=LISTS):
    image.transpose({"bsq": (0, 1, 2), "bil": (1, 0, 2), "bip": (1, 2, 0)}[interleave]).astype("<i2").tofile(path)
    items = dict(zip(("bands", "lines", "samples"), image.shape), interleave=interleave)
    items.update({"data type": 2, "byte order": 0, "data ignore value": -9999, "wavelength units": "Nanometers"})
    items.update({key: "{\n " + ",\n ".join(map(str, values)) + "}" for key, values in lists.items()})
    path.with_suffix(".hdr").write_text("ENVI\n" + "".join(f"{key} = {value}\n" for key, value in items.items()))
    return str(path)


def write_tagged(path, image):
    def tag(dataset):
        for band in range(len(image)):
            items = {key: str(values[band]) for key, values in LISTS.items()}
            dataset.GetRasterBand(band + 1).SetMetadata({**items, "wavelength_units": "Nanometers"})

    return write(path, image, -9999, edit=tag)


def figures_of(result):
    return json.loads(Path(result["REPORT"]).with_suffix(".json").read_text())


@pytest.fixture
def cube(tmp_path):
    return write(tmp_path / "cube.tif", IMAGE, -9999)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_empty_and_bad_bands_pass_through_and_a_lost_pixel_falls_back(run, tmp_path, algorithm):
    image = np.where(DEAD, np.int16(-9999), IMAGE)
    image[5] = -9999
    image[BAD_BAND] = np.random.default_rng(0).integers(0, 30_000, image.shape[1:])
    good = np.setdiff1d(range(30), [5, BAD_BAND])
    image[good, 20, 20] = -9999
    result = run(algorithm, INPUT=write_tagged(tmp_path / "cube.tif", image), FILLED=str(tmp_path / "filled.tif"))
    restored = read(result["OUTPUT"])
    np.testing.assert_array_equal(restored[[5, BAD_BAND]], image[[5, BAD_BAND]])
    assert rmse(restored[good], SIGNAL[good]) < 35
    states = (image == -9999).astype(int)
    states[:, 20, 20] = 2
    np.testing.assert_array_equal(read(result["FILLED"])[good], states[good])


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_a_mask_per_band_repairs_like_nodata(run, cube, tmp_path, algorithm):
    holed = write(tmp_path / "holed.tif", np.where(DEAD, np.int16(-9999), IMAGE), -9999)
    masked = run(algorithm, INPUT=cube, MASK=write(tmp_path / "mask.tif", DEAD.astype(np.uint8)), DENOISE=False)
    restored = read(masked["OUTPUT"])
    np.testing.assert_array_equal(restored, read(run(algorithm, INPUT=holed, DENOISE=False)["OUTPUT"]))
    np.testing.assert_array_equal(restored[~DEAD], IMAGE[~DEAD])
    assert rmse(restored, SIGNAL, DEAD) < 35


@pytest.mark.parametrize("algorithm", ["restorecube", "sparseunmixing"])
def test_the_estimated_error_is_near_the_true_one(run, tmp_path, algorithm):
    signal = mixed_cube(24, 48, 96, materials=8)[0]
    dead = dead_elements(signal.shape, 0.05)
    holed = write(tmp_path / "holed.tif", np.where(dead, np.nan, noisy(signal)))
    result = run(algorithm, INPUT=holed, DENOISE=False, REPORT=str(tmp_path / "report.html"))
    assert result["ESTIMATED_RMSE"] == pytest.approx(rmse(read(result["OUTPUT"]), signal, dead), rel=0.2)


def test_uncertainty_covers_the_signal(run, cube, tmp_path):
    result = run("restorecube", INPUT=cube, UNCERTAINTY=str(tmp_path / "errors.tif"))
    assert 0.85 < np.mean(np.abs(read(result["OUTPUT"]) - SIGNAL) < 1.645 * read(result["UNCERTAINTY"])) < 0.97


def test_undeclared_columns_are_repaired_and_reported(run, tmp_path):
    image = IMAGE.copy()
    image[3, :, 7], image[20, :, 30] = 0, 32_000
    path, report = write(tmp_path / "cube.tif", image), tmp_path / "report.html"
    result = run("restorecube", INPUT=path, FIND_DEAD_COLUMNS=True, DENOISE=False, REPORT=str(report))
    restored, broken = read(result["OUTPUT"]), image != IMAGE
    assert figures_of(result)["found_columns"] == [
        {"kind": "dead", "band": 4, "column": 8},
        {"kind": "hot", "band": 21, "column": 31},
    ]
    assert "Found 2 dead" in report.read_text(encoding="utf-8")
    np.testing.assert_array_equal(restored[~broken], image[~broken])
    assert rmse(restored, SIGNAL, broken) < 35


def test_the_report_has_the_snr_before_and_after(run, tmp_path):
    result = run("mnf", INPUT=write_tagged(tmp_path / "cube.tif", IMAGE), REPORT=str(tmp_path / "report.html"))
    figures, good = figures_of(result)["cube"], np.arange(30) != BAD_BAND
    assert figures["wavelengths_nm"] == LISTS["wavelength"]
    for key, image in (("snr_before_db", IMAGE), ("snr_after_db", read(result["OUTPUT"]))):
        true = 10 * np.log10((SIGNAL**2).sum((1, 2)) / ((image - SIGNAL) ** 2).sum((1, 2)))
        np.testing.assert_allclose(np.array(figures[key], float)[good], true[good], atol=1.5)
    pixel = figures["spectra"][0]
    assert pixel["before"] == IMAGE[:, pixel["row"] - 1, pixel["column"] - 1].tolist()
    assert "It should look like noise" in Path(result["REPORT"]).read_text(encoding="utf-8")


@pytest.mark.parametrize("source", ["tif", "bsq", "bil", "bip"])
@pytest.mark.parametrize("target", ["tif", "bsq", "bil", "bip"])
def test_wavelengths_widths_and_bad_bands_survive(run, tmp_path, source, target):
    tagged = write_tagged(tmp_path / "tagged.tif", IMAGE)
    path = tagged if source == "tif" else write_envi(tmp_path / f"cube.{source}", IMAGE, source)
    output = tmp_path / f"restored.{target}"
    run("mnf", INPUT=path, OUTPUT=str(output))
    np.testing.assert_array_equal(read(output), read(run("mnf", INPUT=tagged)["OUTPUT"]))
    Path(f"{output}.aux.xml").unlink(missing_ok=True)  # Other programs read the file and its header alone.
    dataset = gdal.Open(str(output))
    bands = [dataset.GetRasterBand(number + 1).GetMetadata() for number in range(30)]
    for key, expected in LISTS.items():
        texts = (
            [band[key] for band in bands]
            if target == "tif"
            else dataset.GetMetadata("ENVI")[key].strip("{} ").split(",")
        )
        assert list(map(float, texts)) == expected
    assert bands[0]["wavelength_units"] == "Nanometers"


@pytest.mark.parametrize("interleave", ["bsq", "bip"])
def test_a_cube_larger_than_the_budget_stays_within_it(run, tmp_path, interleave):
    piece = noisy(mixed_cube(128, 128, 128)[0]).astype(np.int16)
    path = write_envi(tmp_path / f"cube.{interleave}", np.tile(piece, (1, 9, 4)), interleave, {})
    assert 36 * piece.size * np.dtype(np.float32).itemsize > 256 * 2**20
    tracemalloc.start()
    try:
        run("mnf", INPUT=path, MEMORY=256, CREATION_OPTIONS="COMPRESS=NONE")
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    # A quarter of the budget is GDAL's cache, which Python does not trace.
    assert peak < 192 * 2**20


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_too_few_bands_or_pixels_are_refused_with_the_algorithm_to_use(run, tmp_path, algorithm):
    with pytest.raises(QgsProcessingException, match="restoreband"):
        run(algorithm, INPUT=str(SAMPLE))
    with pytest.raises(QgsProcessingException, match="fillgaps"):
        run(algorithm, INPUT=write(tmp_path / "tiny.tif", IMAGE[:, :6, :6]))
    assert not list(tmp_path.glob("output*"))


def test_the_users_spectra_give_their_abundances(run, cube, tmp_path):
    table = tmp_path / "spectra.csv"
    np.savetxt(table, np.transpose([LISTS["wavelength"], *SPECTRA]), delimiter=",", header="nm,a,b,c,d", comments="")
    result = run("unmixingdenoise", INPUT=cube, SPECTRA=str(table), ABUNDANCES=str(tmp_path / "shares.tif"))
    shares = np.linalg.lstsq(SPECTRA.T, SIGNAL.reshape(30, -1), rcond=None)[0]
    assert rmse(read(result["ABUNDANCES"]).reshape(4, -1), shares) < 0.03


@pytest.mark.parametrize(
    "content",
    [
        b"0.5 7\n0.25 9\n0.75 8\n",
        b"0.5,0.25,0.75\n7,9,8\n",
        b"grass,0.5,0.25,0.75\nsoil,7,9,8\n",
        b"wavelength,400,500,600\ngrass,0.5,0.25,0.75\nsoil,7,9,8\n",
        b"band 1,band 2,band 3\n0.5,0.25,0.75\n7,9,8\n",
        b"# field work\nnm,FWHM,grass,soil\n400,6,0.5,7\n500,6,0.25,9\n\n600,6,0.75,8\n",
        b"grass,soil,wavelength,remark\n0.5,7,400,wet\n0.25,9,500,\n0.75,8,600,dry\n",
        b"ENVI ASCII Plot File\nColumn 1: Wavelength\nColumn 2: a\nColumn 3: b\n 400 0.5 7\n 500 0.25 9\n 600 0.75 8",
        "λ;Gräser;Boden\r\n400;0,5;7\r\n500;0,25;9\r\n600;0,75;8\r\n".encode("utf-8-sig"),
        "nm\tgrass\tsoil\n400\t5e-1\t7\n500\t.25\t9\n600\t0.75\t8\n".encode("utf-16"),
    ],
)
def test_spectra_are_read_as_people_save_them(tmp_path, content):
    (tmp_path / "spectra.txt").write_bytes(content)
    assert read_spectra(tmp_path / "spectra.txt", 3).tolist() == [[0.5, 0.25, 0.75], [7, 9, 8]]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "no numbers"),
        (b"1,2\n3,4\n", "has 3 bands"),
        (b"1,2\n3\n5,6\n", "Line 2"),
        (b"1,2\n#DIV/0!,4\n5,6\n", "Line 2.*DIV"),
        (b"1,200;7\n1,300;9\n1,100;8\n", "decimals or thousands"),
        (b"400,7\n500,9\n600,8\n", "label it 'wavelength'"),
        (b"II*\0\0\0", "not a small text file"),
    ],
)
def test_doubtful_spectra_are_refused(tmp_path, content, words):
    (tmp_path / "spectra.txt").write_bytes(content)
    with pytest.raises(RasterMendError, match=words):
        read_spectra(tmp_path / "spectra.txt", 3)
