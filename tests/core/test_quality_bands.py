"""Codes as their producers define them."""

import numpy as np
import pytest

from rastermend.core.messages import RasterMendError
from rastermend.core.sensors.quality_bands import MaskRule


def selected(rule, code):
    return bool(rule.select(np.array([[[code]]], np.float64), "qa.tif")[0, 0, 0])


@pytest.mark.parametrize(
    ("kind", "kept", "replaced"),
    [
        # Fill, clear, water, snow; dilated cloud, cloud, shadow, cirrus.
        ("landsat", [1, 5440, 21824, 5504, 21952, 13600, 30048], [5442, 21826, 5896, 22280, 7440, 23888, 54596]),
        ("sentinel2", [0, 2, 4, 5, 6, 7, 11], [1, 3, 8, 9, 10]),
        ("fmask", [0, 1, 3, 255], [2, 4]),
        ("hls", [0, 64, 16, 32, 224, 255], [2, 4, 8, 66, 200]),
        ("modis", [8, 11, 72, 8 + 256, 8 + 4096, 8 + 8192, 65535, -1], [9, 10, 12, 8 + 512, 8 + 768, 8 + 1024]),
    ],
)
def test_codes(kind, kept, replaced):
    assert [code for code in [*kept, np.nan, *replaced] if selected(MaskRule(kind), code)] == replaced


def test_bits_and_values_add_up():
    rule = MaskRule(values=[1], bits=[10, 11, 31])
    assert [code for code in (0, 1, 3, 1024, 2049, 4096, 2**31) if selected(rule, code)] == [1, 1024, 2049, 2**31]


@pytest.mark.parametrize(("kind", "code"), [("sentinel2", 21824), ("fmask", 8), ("landsat", 0.25), ("hls", 5440)])
def test_a_band_of_another_kind_is_refused(kind, code):
    with pytest.raises(RasterMendError, match=rf"qa\.tif holds the value {code}"):
        selected(MaskRule(kind), code)


@pytest.mark.parametrize("options", [{"bits": [32]}, {"bits": [1.5]}, {"kind": "hls", "values": [2]}, {"kind": "x"}])
def test_bad_rules_are_refused(options):
    with pytest.raises(RasterMendError, match="MASK_"):
        MaskRule(**options)


@pytest.mark.parametrize(
    ("rule", "classes"),
    [
        (MaskRule("sentinel2"), {4: 0, 9: 1, 10: 2, 3: 3, 11: 4, 2: 5, 7: 5, 0: 255}),
        (MaskRule("landsat"), {21824: 0, 22280: 1, 54596: 2, 23888: 3, 30048: 4, 1: 255}),
        (MaskRule("landsat_bqa"), {2720: 0, 672: 0, 2800: 1, 752: 1, 6816: 2, 2976: 3, 928: 3, 3744: 4}),
        (MaskRule("landsat_pixel_qa"), {322: 0, 66: 0, 324: 0, 480: 1, 224: 1, 834: 2, 328: 3, 336: 4}),
        (MaskRule("force"), {0: 0, 32: 0, 2: 1, 4: 1, 6: 2, 8: 3, 16: 4, 1: 255}),
        (MaskRule("modis_reliability"), {0: 0, 1: 5, 2: 4, 3: 1, -1: 255}),
        (MaskRule("modis_vi"), {2112: 0, 3098: 1, 2185: 5}),
        (MaskRule("modis_lst"), {0: 0, 65: 5, 2: 1, 193: 1}),
        (MaskRule("cmask"), {127: 0, 255: 1, 0: 255}),
        (MaskRule("probability"), {39: 0, 40: 1}),
        (MaskRule("score", threshold=0.5), {0.55: 0, 0.45: 1}),
        (MaskRule(threshold=0.3, below=True), {0.3: 0, 0.2: 1}),
        (MaskRule(), {0: 0, 7: 1, np.nan: 255}),
    ],
)
def test_classes(rule, classes):
    found = [rule.classes(np.array([[[code]]], float), "qa.tif") for code in classes]
    assert [each.item() for each in found] == list(classes.values())
    assert {each.dtype for each in found} == {np.dtype(np.uint8)}
