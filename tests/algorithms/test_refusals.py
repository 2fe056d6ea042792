"""What is refused at once, with its cause and remedy."""

import os
import sys

import numpy as np
import pytest
from osgeo import gdal
from qgis.core import QgsProcessingException, QgsRasterLayer
from web import SECRET, serving

import support

TRUTH = np.rint(support.landscape(3, 64, 80)).astype(np.uint8)
DAMAGED = TRUTH * ~support.stripes(64, 80)


@pytest.fixture
def source(tmp_path):
    return support.write(tmp_path / "in.tif", DAMAGED, 0)


@pytest.fixture
def refused(run, source, log, tmp_path):
    """Expects a plain message, before any tile is restored and with every file as it was."""

    def files():
        # QGIS itself leaves statistics beside a layer that it loads.
        return {path: path.is_file() and path.read_bytes() for path in tmp_path.rglob("*") if path.suffix != ".xml"}

    def expect(message, algorithm="neighbourfill", **parameters):
        before = files()
        with pytest.raises(QgsProcessingException, match=message) as caught:
            run(algorithm, **{"INPUT": source, **parameters})
        assert "Traceback" not in str(caught.value) and "Restoring." not in log.infos
        assert files() == before

    return expect


def virtual(path, rows=64, columns=80, bands=1, source=""):
    inner = source and f"<SimpleSource><SourceFilename>{source}</SourceFilename>{_PROPERTIES}</SimpleSource>"
    band = f'<VRTRasterBand dataType="Byte">{inner}</VRTRasterBand>'
    path.write_text(f'<VRTDataset rasterXSize="{columns}" rasterYSize="{rows}">{band * bands}</VRTDataset>')
    return str(path)


_PROPERTIES = '<SourceProperties RasterXSize="80" RasterYSize="64" DataType="Byte" BlockXSize="80" BlockYSize="1"/>'


@pytest.mark.parametrize("place", [{"transform": (9e5, 30, 0, 5e6, 0, -30)}, {"epsg": 32718}])
def test_a_helper_that_does_not_overlap(refused, tmp_path, place):
    far = support.write(tmp_path / "far.tif", TRUTH, **place)
    refused(r"far.tif does not overlap the input\. Check its CRS", "histogrammatch", REFERENCES=[far])
    refused("far.tif does not overlap", "blockregression", COARSE=far)
    refused("far.tif does not overlap", MASK=far)


def test_a_helper_of_another_size_with_no_grid(refused, tmp_path):
    bare = support.write(tmp_path / "bare.tif", TRUTH[:, :50], epsg=None, transform=(0, 1, 0, 0, 0, 1))
    refused("bare.tif and the input differ in size.*Georeference", "histogrammatch", REFERENCES=[bare])


def test_a_band_that_does_not_exist(refused):
    refused(r"[Bb]and 7.* 3\b", "globalfit", BAND=7)
    refused(r"[Bb]and 9.* 3\b", "globalfit", BAND=1, PREDICTORS="2,9")
    refused(r"[Bb]and 4.* 3\b", "simulatedamage", BANDS=[4])
    refused("counted from 1", "globalfit", BAND=0)


def test_a_web_layer(refused, tmp_path):
    layer = QgsRasterLayer(f"type=xyz&url=file://{tmp_path}/{{z}}/{{x}}/{{y}}.png", "Basemap", "wms")
    refused("Basemap is a web layer. Save it as a GeoTIFF", INPUT=layer)
    refused("Basemap is a web layer", "histogrammatch", REFERENCES=[layer])


def test_a_vrt_that_points_to_the_web_is_not_followed(refused, tmp_path):
    with serving(tmp_path) as web:
        inner = virtual(tmp_path / "inner.vrt", source=f"/vsicurl/{web.address}/in.tif")
        refused("web layer", INPUT=inner)
        refused("web layer", "histogrammatch", REFERENCES=[virtual(tmp_path / "outer.vrt", source=inner)])
        assert not web.requests
        refused("web layer", INPUT=f"{web.address}/inner.vrt")
        assert set(web.requests) == {"/inner.vrt"}


def test_an_address_is_read_by_itself_or_as_a_layer(run, log, source, tmp_path):
    expected = support.read(run("histogrammatch", INPUT=source, REFERENCES=[source])["OUTPUT"])
    with serving(tmp_path) as web:
        address = f"{web.address}/in.tif?{SECRET}"
        found = [run("histogrammatch", INPUT=address, REFERENCES=[address])["OUTPUT"]]
        assert set(web.requests) == {"/in.tif"}
        layer = QgsRasterLayer(f"/vsicurl/{web.address}/in.tif", "web")
        found.append(run("histogrammatch", INPUT=layer, REFERENCES=[source])["OUTPUT"])
    assert all((support.read(each) == expected).all() for each in found)
    assert "Xy7kk" not in f"{log.infos} {gdal.Open(found[0]).GetMetadata()}"


def test_complex_values(refused, tmp_path):
    refused(
        "sar.tif holds complex values, which only fillgaps",
        INPUT=support.write(tmp_path / "sar.tif", TRUTH.astype("c8")),
    )
    gdal.Translate(str(tmp_path / "slc.tif"), str(tmp_path / "sar.tif"), outputType=gdal.GDT_CInt16)
    refused("slc.tif holds complex values", INPUT=str(tmp_path / "slc.tif"))


@pytest.mark.parametrize("kept", [0, 0.002, 0.6, 0.99])
@pytest.mark.parametrize(
    ("name", "options"),
    [("cut.tif", "-co INTERLEAVE=BAND"), ("cut.tif", "-of COG"), ("cut.bsq", "-of ENVI"), ("cut.jp2", "")],
)
def test_a_truncated_file_is_named(refused, source, tmp_path, name, options, kept):
    path = tmp_path / name
    gdal.Translate(str(path), source, options=options)
    os.truncate(path, int(kept * path.stat().st_size))
    refused(f"{name}.* truncated.*ownload it again", INPUT=str(path))


def test_a_truncated_helper_is_named(refused, tmp_path):
    path = support.write(tmp_path / "cut.tif", TRUTH)
    os.truncate(path, 9000)
    refused("cut.tif.* truncated", "histogrammatch", REFERENCES=[path])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_an_envi_header_saved_with_a_byte_order_mark(refused, source, tmp_path, encoding):
    gdal.Translate(str(tmp_path / "cube.bsq"), source, format="ENVI")
    (tmp_path / "cube.hdr").write_text((tmp_path / "cube.hdr").read_text(), encoding)
    refused("cube.hdr starts with a byte order mark. Save it", INPUT=str(tmp_path / "cube.bsq"))


def test_what_is_no_raster(refused, source, tmp_path):
    (tmp_path / "notes.tif").write_text("not found")
    refused("notes.tif.*no raster", INPUT=str(tmp_path / "notes.tif"))
    refused("absent.tif.*check the path", INPUT=str(tmp_path / "absent.tif"))
    refused("absent.tif.*check the path", MASK=str(tmp_path / "absent.tif"))
    refused("absent.tif.*check the path", "histogrammatch", REFERENCES=[source, str(tmp_path / "absent.tif")])
    refused("gone.tif", INPUT=virtual(tmp_path / "stack.vrt", source=tmp_path / "gone.tif"))


def test_a_file_of_several_datasets(refused, source, tmp_path):
    gdal.Translate(str(tmp_path / "many.nc"), source, format="netCDF")
    refused("many.nc holds several datasets. Choose one, such as NETCDF:.*Band1", INPUT=str(tmp_path / "many.nc"))


def test_output_onto_an_input(refused, source, tmp_path):
    other = support.write(tmp_path / "other.tif", TRUTH)
    message = "is one of the inputs.*another name"
    refused(message, OUTPUT=source)
    refused(message, FILLED=f"{tmp_path}/../{tmp_path.name}/in.tif")
    refused(message, "histogrammatch", REFERENCES=[other], OUTPUT=other)
    refused(message, MASK=other, OUTPUT=other)
    refused(message, "coarsen", OUTPUT=source)
    refused(message, "simulatedamage", OUTPUT_MASK=source)
    if sys.platform != "win32":
        (tmp_path / "link.tif").symlink_to(source)
        refused(message, OUTPUT=str(tmp_path / "link.tif"))


def test_output_onto_a_file_behind_an_input(refused, source, tmp_path):
    inner = virtual(tmp_path / "inner.vrt", source=source)
    refused("is one of the inputs", INPUT=inner, OUTPUT=source)
    refused("is one of the inputs", INPUT=virtual(tmp_path / "outer.vrt", source=inner), OUTPUT=source)
    gdal.Translate(str(tmp_path / "cube.bsq"), source, format="ENVI")
    refused("cube.hdr is one of the inputs", INPUT=str(tmp_path / "cube.bsq"), OUTPUT=str(tmp_path / "cube.bil"))


def test_a_reports_json_onto_the_polygons(refused, tmp_path):
    ring = [[13.727, 45.146], [13.735, 45.146], [13.735, 45.14], [13.727, 45.146]]
    (tmp_path / "clouds.json").write_text(f'{{"type": "Polygon", "coordinates": [{ring}]}}')
    refused("is one of the inputs", MASK_POLYGONS=str(tmp_path / "clouds.json"), REPORT=str(tmp_path / "clouds.html"))


def test_two_outputs_with_one_name(refused, tmp_path):
    refused("Two outputs", OUTPUT=str(tmp_path / "a.tif"), FILLED=str(tmp_path / "a.tif"))


def test_a_folder_that_cannot_be_written(refused, source, tmp_path):
    refused("Cannot write in the folder .*Choose another", OUTPUT=f"{source}/out.tif")
    refused("Cannot write in the folder .*absent", REPORT=str(tmp_path / "absent" / "report.html"))
    (tmp_path / "folder.tif").mkdir()
    refused("is not a file", OUTPUT=str(tmp_path / "folder.tif"))


@pytest.mark.skipif(sys.platform == "win32" or os.geteuid() == 0, reason="permissions do not bind this user")
def test_a_read_only_folder(refused, tmp_path):
    (tmp_path / "locked").mkdir(0o500)
    refused("Cannot write in the folder .*locked", OUTPUT=str(tmp_path / "locked" / "out.tif"))


def test_a_format_that_would_lose_data(refused, tmp_path):
    refused("tif", OUTPUT=str(tmp_path / "out.jpg"))


@pytest.mark.parametrize(
    ("options", "message"),
    [("LZW", "NAME=VALUE"), ("COMPRESS=JPEG", "COMPRESS=JPEG.* change valid"), ("NBITS=4", "NBITS=4.* change valid")],
)
def test_creation_options_that_are_malformed_or_lossy(refused, options, message):
    refused(message, CREATION_OPTIONS=options)


def test_a_misspelt_creation_option_is_pointed_out(run, source, log):
    run("neighbourfill", INPUT=source, CREATION_OPTIONS="COMPRES=LZW")
    assert "COMPRES" in log.warnings[0]


@pytest.mark.parametrize("size", [(70_000, 70_000, 1), (1, 600_000, 1), (4, 4, 2001), (60_000, 60_000, 200)])
def test_a_size_past_the_limits(refused, tmp_path, size):
    refused("The limits are .*clip or split it", INPUT=virtual(tmp_path / "huge.vrt", *size))


def test_a_method_that_would_average_class_codes(refused, source, tmp_path):
    palette = gdal.ColorTable()
    palette.SetColorEntry(1, (1, 2, 3, 255))
    classes = support.write(tmp_path / "map.tif", DAMAGED[0], 0, palette=palette)
    refused("map.tif .*average its class codes", "histogrammatch", INPUT=classes, REFERENCES=[classes])
    refused("average its class codes", "coarsen", INPUT=classes)
    refused("class codes", "simulatedamage", INPUT=classes, SNR=100)
