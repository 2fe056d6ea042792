"""What is understood of each archive's layout, from names and headers; and some of them filled."""

import json
import shutil
from datetime import date, datetime, timedelta

import numpy as np
import pytest
from deliveries import landsat_tar, pack, sentinel2_product
from osgeo import gdal

import rastermend
from rastermend.core.sensors.offsets import guessed_offsets
from rastermend.pipeline.assessment.diagnosis import diagnose_file
from support import CORNER, disc, landscape, read, rmse, write

DAYS = [date(2021, 6, 1) + timedelta(16 * step) for step in range(2)]
GROUND = landscape(1, 16, 16)[0] * 4
S2, C2 = (1e-4, 0), (2.75e-5, -0.2)
LAYOUTS = {
    "AWS": (
        "tiles/33/T/WL/{0.year}/{0.month}/{0.day}/0/{1}.tif",
        {"R10m/B04": "u2", "R20m/B04": "u2", "R20m/B8A": "u2", "qi/SNW_20m": "u1", "R20m/SCL": 4, "qi/CLD_20m": 0},
        [("Sentinel-2", "red (B4), nir (B8A)", "sentinel2", S2)],
    ),
    "Earth Search": (
        "S2B_33TWL_{:%Y%m%d}_0_L2A/{}.tif",
        {"red": "u2", "nir": "u2", "nir08": "u2", "swir16": "u2", "aot": "u2", "scl": 4},
        [("Sentinel-2", "red, nir, nir08, swir1", "sentinel2", S2)],
    ),
    "Copernicus Browser": (
        "{0}-00:00_{0}-23:59_Sentinel-2_L2A_{1}.tiff".replace(":", "_"),
        {"B04_(Raw)": "u2", "B08_(Raw)": "u2", "True_color": "u1", "Scene_classification_map": "u1"},
        [("Sentinel-2", "red (B4), nir (B8)", "", (1 / 65535, 0))],
    ),
    "Earth Engine, by band": (
        "{0:%Y%m%d}T095631_20210801T101010_T33TWL.{1}.tif",
        {"B4": "u2", "B8": "u2", "QA60": 0, "MSK_CLDPRB": 0, "SCL": 4},
        [("Sentinel-2", "red (B4), nir (B8)", "sentinel2", S2)],
    ),
    "Earth Engine, stacked": (
        "S2_SR_HARMONIZED_{}{}.tif",
        {"": ["B2", "B4", "B8", "AOT", "TCI_R", "QA60"]},
        [("Sentinel-2", "blue (B2), red (B4), nir (B8)", "sentinel2_qa60", S2)],
    ),
    "Landsat 5, Collection 2": (
        "LT05_L2SP_190028_{:%Y%m%d}_20210901_02_T1_{}.TIF",
        {"SR_B3": "u2", "SR_B4": "u2", "ST_B6": "u2", "ST_QA": "i2", "SR_CLOUD_QA": 0, "QA_RADSAT": 0, "QA_PIXEL": 0},
        [
            ("Landsat 5", "red (B3), nir (B4)", "landsat", C2),
            ("Landsat 5", "thermal (B6)", "landsat", (0.00341802, 149)),
        ],
    ),
    "Landsat, pixel_qa": (
        "LC08_L1TP_190028_{:%Y%m%d}_20210901_01_T1_{}.tif",
        {"sr_band4": "i2", "sr_band5": "i2", "sr_aerosol": 0, "radsat_qa": 0, "pixel_qa": 66},
        [("Landsat 8", "red (B4), nir (B5)", "landsat_pixel_qa", S2)],
    ),
    "Landsat, cfmask": (
        "LE7190028{:%Y%j}EDC00_{}.tif",
        {"sr_band3": "i2", "sr_band4": "i2", "sr_fill_qa": 0, "cfmask_conf": 1, "cfmask": 0},
        [("Landsat 7", "red (B3), nir (B4)", "fmask", S2)],
    ),
    "Landsat tiles, Collection 1": (
        "LE07_CU_003009_{:%Y%m%d}_20210901_C01_V01_{}.tif",
        {"SRB3": "i2", "SRB4": "i2", "LINEAGEQA": 1, "RADSATQA": 0, "SRCLOUDQA": 0, "PIXELQA": 66},
        [("Landsat 7", "red (B3), nir (B4)", "landsat_pixel_qa", S2)],
    ),
    "Landsat from AppEEARS": (
        "L08.002_{1}_CU_doy{0:%Y%j}_aid0001.tif",
        {"SR_B4": "u2", "SR_B5": "u2", "QA_PIXEL": 0},
        [("Landsat 8", "red (B4), nir (B5)", "landsat", C2)],
    ),
    "HLS subsets": (
        "HLS.L30.T33TWL.{:%Y%j}T095631.v2.0.{}.subset.tif",
        {"RED": "i2", "NIR1": "i2", "SWIR1": "i2", "FMASK": 64},
        [("HLS L30", "red, nir, swir1", "hls", S2)],
    ),
    "HLS from AppEEARS": (
        "HLSS30.020_{1}_doy{0:%Y%j}_aid0001_33N.tif",
        {"B04": "i2", "B8A": "i2", "SZA": "u2", "Fmask": 64},
        [("HLS S30", "red (B4), nir (B8A)", "hls", S2)],
    ),
    "MODIS 09": (
        "MOD09GA.061_{1}_doy{0:%Y%j}_aid0001.tif",
        {"sur_refl_b01_1": "i2", "sur_refl_b02_1": "i2", "QC_500m_1": 0, "SensorZenith_1": "i2", "state_1km_1": 8},
        [("MODIS Terra", "red (B1), nir (B2)", "modis", S2)],
    ),
    "MODIS 11": (
        "MYD11A1.061_{1}_doy{0:%Y%j}_aid0001.tif",
        {"LST_Day_1km": "u2", "LST_Night_1km": "u2", "Day_view_time": "u1", "QC_Day": 0, "QC_Night": 0},
        [("MODIS Aqua", "thermal", "modis_lst", (0.02, 0))] * 2,
    ),
    "MODIS 13 from Earth Engine": (
        "MOD13Q1_{:%Y_%m_%d}{}.tif",
        {"": ["NDVI", "EVI", "DayOfYear", "ViewZenith", "DetailedQA", "SummaryQA"]},
        [("MODIS Terra", "ndvi, evi", "modis_reliability", S2)],
    ),
    "FORCE": (
        "X0069_Y0043/{:%Y%m%d}_LEVEL2_LND08_{}.tif",
        {"BOA": ["BLUE", "GREEN", "RED", "NIR", "SWIR1", "SWIR2"], "DST": "i2", "QAI": 0},
        [("Landsat 8", "blue, green, red, nir, swir1, swir2", "force", S2)],
    ),
    "unknown flags": ("site_{}_{}.tif", {"VV": "f4", "VH": "f4", "classes": 3}, [("", "vh, vv", "", (1, 0))]),
}


def put(path, content, **options):
    """`content` is a type for ground, a code for flags, or the names of a stack's bands."""
    path.parent.mkdir(parents=True, exist_ok=True)
    if isinstance(content, list):

        def name(dataset):
            for number, each in enumerate(content, 1):
                dataset.GetRasterBand(number).SetDescription(each)

        return write(path, np.array([GROUND * ("QA" not in each) for each in content], "i2"), edit=name)
    values = np.full(GROUND.shape, content, "u2") if isinstance(content, int) else GROUND.astype(content)
    coarse = "20m" in str(path)
    return write(path, values[:: 1 + coarse, :: 1 + coarse], pixel=30 + 30 * coarse, **options)


def understood(source):
    figures = diagnose_file(source)
    firsts = [each["understood"][0] for each in (figures, *figures["other_series"])]
    packings = [(row["units"][0]["scale"], row["units"][0]["offset"]) for row in firsts]
    rows = [(row["sensor"], ", ".join(row["bands"]), row["mask_kind"], each) for row, each in zip(firsts, packings)]
    return rows, figures


@pytest.mark.parametrize("archive", LAYOUTS)
def test_each_archive_is_understood(tmp_path_factory, archive):
    (pattern, layers, expected), folder = LAYOUTS[archive], tmp_path_factory.mktemp("in")
    for day in DAYS:
        for name, content in layers.items():
            put(folder / pattern.format(day, name), content)
    rows, figures = understood(folder)
    assert rows == expected and [row["date"][:10] for row in figures["understood"]] == list(map(str, DAYS))
    assert any("MASK_VALUES" in text for text in figures["warnings"]) == (archive == "unknown flags")


def test_tars_zips_and_safe_folders_are_one_series(tmp_path):
    folder = tmp_path / "in"
    folder.mkdir()
    shutil.copy(landsat_tar(tmp_path, 8, level=2).path, folder)
    safe = sentinel2_product(tmp_path)[0]
    pack(folder / f"{safe.stem}.zip", safe)
    later = shutil.copytree(safe, folder / safe.name.replace("0823", "0828"))
    for path in list(later.rglob("*.jp2")):
        path.rename(path.with_name(path.name.replace("0823", "0828")))
    metadata = later / "MTD_MSIL2A.xml"
    metadata.write_text(metadata.read_text().replace("08-23", "08-28"))
    rows = diagnose_file(folder)["understood"]
    assert [(row["sensor"], row["mask_kind"], row["units"][0]["offset"]) for row in rows] == [
        ("Landsat 8", "landsat", -0.2),
        *[("Sentinel-2", "sentinel2", -0.1)] * 2,
    ]
    assert "nir08 (B5)" in rows[0]["bands"] and "rededge1" in rows[0]["lacks"]


def test_each_date_is_filled_as_its_own_sensor_sees_it_and_gets_the_bands_that_it_lacks(tmp_path):
    """Landsat's red is 8% brighter here, and only Sentinel-2 has a red edge."""
    red, edge = landscape(2, 24, 24) * [[[4]], [[12]]]
    (tmp_path / "in").mkdir()
    for step in range(9):
        name = f"{tmp_path}/in/HLS.{'SL'[step % 2]}30.T33TWL.2024{120 + 3 * step}T095631.v2.0"
        write(f"{name}.B04.tif", (red * (1 + 0.08 * (step % 2))).astype("i2"))
        write(f"{name}.Fmask.tif", (64 + 2 * disc((24, 24), {3: 99, 5: 5}.get(step, 0))).astype("u1"))
        if step % 2 == 0:
            write(f"{name}.B05.tif", edge.astype("i2"))
    options = {"output_folder": tmp_path / "out", "report": tmp_path / "r.html", "find_clouds": "never"}
    figures = rastermend.fill_series(tmp_path / "in", details=True, threads=1, **options).figures
    assert rmse(read(next((tmp_path / "out").glob("*2024129*B04.tif")))[0], 1.08 * red) < 3
    assert rmse(read(next((tmp_path / "out/added_bands").glob("2024-05-14*")))[0], edge) < 3
    assert figures["sensors"]["HLS L30"]["gain"] == pytest.approx([1 / 1.08, 1], abs=0.005)
    partly = figures["dates"][5]
    assert partly["checked_on"] == "hidden pixels" and partly["filled_cells"] == disc((24, 24), 5).sum()
    assert partly["added_cells"] == 24**2 and "What was understood" in (tmp_path / "r.html").read_text()


def test_what_lies_beyond_a_scene_is_not_counted_and_no_mask_is_said(tmp_path):
    ground = landscape(1, 16, 24).astype("u2")
    for step, left in enumerate((0, 8, 0)):
        image = ground[..., left : left + 16] * ~disc((16, 16), 3 * (step == 2))
        write(tmp_path / f"2020-01-1{step}_red.tif", image, 0, transform=(CORNER[0] + 30 * left, 30, 0, 0, 0, -30))
    with pytest.warns(rastermend.RasterMendWarning, match="no cloud mask"):
        rastermend.fill_series(tmp_path, output_folder=tmp_path / "out", report=tmp_path / "r.html", threads=1)
    figures, hole = json.loads((tmp_path / "r.json").read_text()), disc((16, 16), 3).sum()
    assert (figures["filled_pixels"], figures["filled_share"]) == (hole, pytest.approx(hole / 3 / 16**2))
    assert gdal.Open(str(tmp_path / "out/2020-01-11_red.tif")).RasterXSize == 16


def test_a_saved_item_declares_the_offset_and_a_damaged_one_is_named(tmp_path):
    put(tmp_path / "B04.tif", "u2")
    assets = {"red": {"href": "https://example.org/B04.tif", "raster:bands": [{"scale": "0.0001", "offset": "-0.1"}]}}
    item = {"stac_version": "1.0.0", "id": "S2A", "properties": {"datetime": "2021-06-01T10:00:00Z"}, "assets": assets}
    (tmp_path / "item.json").write_text(json.dumps(item))
    assert understood(tmp_path)[0] == [("Sentinel-2", "red (B4)", "", (1e-4, -0.1))]
    (tmp_path / "item.json").write_text(json.dumps(item)[:-9])
    with pytest.raises(rastermend.RasterMendError, match=r"item\.json"):
        understood(tmp_path)


def test_a_hazy_date_is_not_taken_for_one_with_the_offset():
    """The darkest red and short-wave infrared of forest; then under haze; then reprocessed."""
    darkest = [[200, 500]] * 4 + [[1200, 950], [1220, 1480]]
    assert guessed_offsets([datetime(2020, 1, 1)] * 6, darkest, [True] * 6) == [0] * 5 + [-1000]
