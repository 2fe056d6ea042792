"""Bands as archives, catalogues and our importers name them."""

import pytest

from rastermend.core.messages import RasterMendError
from rastermend.core.sensors.quality_codes import mask_kind_of
from rastermend.core.sensors.roles import band_roles


@pytest.mark.parametrize(
    ("names", "hint", "roles"),
    [
        ("Blue (B02)|Red edge 2 (B06)|NIR (B08)|Narrow NIR (B8A)|SWIR 2 (B12)", "", "blue|rededge2|nir|nir08|swir2"),
        ("coastal|nir08|swir16|swir22|lwir11|nir09", "", "coastal|nir|swir1|swir2|thermal|vapour"),
        ("SR_B3|SR_B4|SR_B5", "LE07_L2SP_190028.tif", "red|nir|swir1"),
        ("SR_B3|SR_B4|SR_B5", "stack.tif LANDSAT_8", "green|red|nir"),
        ("B04|B05", "HLS.L30.T33TWL.2024120", "red|nir"),
        ("B04|B05|B8A", "HLS.S30.T33TWL.2024120", "red|rededge1|nir"),
        ("B3|B4|B8A|B11|SCL", "", "green|red|nir|swir1|"),
        ("B3|B4", "", "|"),
        ("RED|BROADNIR|NIR", "", "red|nir|nir08"),
        ("sur_refl_b01|sur_refl_b02|sur_refl_b05", "", "red|nir|"),
        ("", "tura_ndvi.tif", "index"),
        ("|", "red_river.tif", "|"),
    ],
)
def test_roles_by_name(names, hint, roles):
    assert band_roles(names.split("|"), None, None, hint=hint) == roles.split("|")


def test_roles_by_wavelength_and_by_colour():
    assert band_roles([""] * 6, [640, 660, 680, 860, 1240, None], None) == ["", "red", "", "nir", "", ""]
    assert band_roles([""] * 3, None, ["red", "green", "blue"]) == ["red", "green", "blue"]


@pytest.mark.parametrize(
    "text", ["red,-,nir", " Red; none; NIR;", "red - nir", "['red', '', 'nir']", "red\r\n-\r\nnir"]
)
def test_given_roles_win(text):
    assert band_roles(["blue", "green", "red"], None, None, override=text) == ["red", "", "nir"]


@pytest.mark.parametrize(("text", "cause"), [("red,nir", "2 role"), ("red,red,nir", "twice"), ("red,x,nir", "'x'")])
def test_bad_roles_are_refused(text, cause):
    with pytest.raises(RasterMendError, match=cause):
        band_roles([""] * 3, None, None, override=text)


def test_quality_layers_are_known_by_name():
    kinds = {
        "T33TWL_20220103T095631_SCL_20m": "sentinel2",
        "HLS.S30.T33TWL.2024120T095631.v2.0.Fmask": "hls",
        "LT50350322000_cfmask": "fmask",
        "LT50350322000_cfmask_conf": "",
        "x_pixel_qa": "landsat_pixel_qa",
        "qa_pixel": "landsat",
        "muscle": "",
    }
    assert {name: mask_kind_of(name) for name in kinds} == kinds
