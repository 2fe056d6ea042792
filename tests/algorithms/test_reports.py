"""What all kinds of report promise."""

import base64
import csv
import json
import re
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import pytest
from qgis.PyQt.QtGui import QImage, QTextDocument

from rastermend.core.window import Window
from rastermend.pipeline.reports import markup
from rastermend.pipeline.reports.pictures import Canvas, png
from rastermend.pipeline.reports.table_file import TableFile
from rastermend.pipeline.write.staging import Staging
from support import ROOT, STORED, landscape, stripes, write

NAME = "ñ <i>&amp;{0}'.tif"
BAND_NAME = "<script>alert(1)</script>"
KINDS = {
    "restoration": "neighbourfill",
    "assessment": "assess",
    "stripes": "assessstripes",
    "comparison": "comparemethods",
}


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.sources = set(), []
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.sources += [value for name, value in attributes if name in ("src", "href")]


def report(run, folder, kind, clean):
    damaged = clean.copy()
    damaged[:, np.arange(clean.shape[1]) % 20 < 4] = np.nan
    before = write(
        folder / ("d" + NAME), damaged, edit=lambda dataset: dataset.GetRasterBand(1).SetDescription(BAND_NAME)
    )
    after, truth = (
        write(folder / NAME, np.where(np.isnan(damaged), 1.02 * clean, clean)),
        write(folder / "truth.tif", clean),
    )
    inputs = {"INPUT": after, "TRUTH": truth, "DAMAGED": before}
    if kind in ("restoration", "comparison"):
        inputs = {"INPUT": before, "METHODS": [1]}
    path = Path(run(KINDS[kind], **inputs, BAND=1, REPORT=str(folder / "report.html"))["REPORT"])
    return path.read_text("utf-8"), json.loads(path.with_suffix(".json").read_text("utf-8"))


@pytest.mark.parametrize("kind", KINDS)
def test_a_report_stands_alone_and_keeps_text_as_text(run, tmp_path, kind):
    text, figures = report(run, tmp_path, kind, landscape())
    assert (figures["format_version"], figures["kind"]) == (1, kind)
    page, document = Page(text), QTextDocument()
    assert not page.tags & {"script", "i", "link"}
    assert len(page.sources) >= 3
    for source in page.sources:
        header, data = source.split(",")
        assert header.startswith("data:image/")
        assert not QImage.fromData(base64.b64decode(data)).isNull()
    document.setHtml(text)
    opening, summary = (re.findall(r"\w+", each.lower()) for each in (document.toPlainText(), figures["summary"]))
    assert opening[: len(summary)] == summary
    assert NAME in figures["summary"]
    assert kind != "restoration" or BAND_NAME in document.toPlainText()
    manual = (ROOT / "docs" / "reports.md").read_text("utf-8")
    assert [key for key in figures if f"`{key}`" not in manual] == []


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("value", [0.0, 7.5])
def test_a_flat_narrow_raster_gets_a_report(run, tmp_path, kind, value):
    text, _ = report(run, tmp_path, kind, np.full((1, 200, 3), value))
    document = QTextDocument()
    document.setHtml(text)
    assert not {"nan", "inf", "None"} & set(document.toPlainText().replace(",", " ").split())


def test_csv_cells_are_never_formulas(tmp_path):
    texts = ["=1+1", "+1", "-1", "@SUM(A1)", "\t=1", " =1"]
    with Staging() as staging:
        rows = [{"note": text, "bias": -1.5} for text in [*texts, 'a,"b"\nc']]
        TableFile(staging, tmp_path / "t.csv").write("t", {"note": str, "bias": float}, rows)
    with open(tmp_path / "t.csv", newline="") as file:
        assert list(csv.reader(file))[1:] == [*(["'" + text, "-1.5"] for text in texts), ['a,"b"\nc', "-1.5"]]


def test_a_png_holds_its_pixels(qgis_app):
    rgb = np.random.default_rng(0).integers(0, 256, (3, 5, 7), np.uint8)
    assert QImage.fromData(png(rgb)).pixelColor(6, 3).getRgb()[:3] == tuple(rgb[:, 3, 6])


def test_an_overview_from_tiles_is_the_thinned_scene():
    values, extent = np.arange(1300 * 700, dtype=np.float32).reshape(1300, 700), Window(0, 0, 1300, 700)
    canvas = Canvas(extent, 1)
    for window in extent.tiles(256):
        canvas.paste(window, [values[window.index]])
    assert np.array_equal(canvas.values[0], values[::3, ::3])


def test_decimal_points_line_up():
    table = markup.table(["x"], [[12.5], [3.0], [None]])
    assert all(f">{cell}<" in table for cell in ("12.50", "3.00", "–"))


def test_a_restorations_json_keeps_every_key_and_type_of_release_1_0(run, tmp_path):
    def shape(value):
        if isinstance(value, dict):
            return {(key, *inner) for key, item in value.items() for inner in shape(item)}
        return shape(value[0]) if isinstance(value, list) and value else {(type(value),)}

    stored = json.loads((STORED / "restoration.json").read_text("utf-8"))
    source = write(tmp_path / "in.tif", np.where(stripes(96, 96), np.nan, landscape()))
    run("fillgaps", INPUT=source, REPORT=str(tmp_path / "report.html"))
    figures = json.loads((tmp_path / "report.json").read_text("utf-8"))
    assert figures["format_version"] == stored["format_version"] and shape(stored) <= shape(figures)
    assert figures["estimated_rmse"] == pytest.approx(stored["estimated_rmse"], rel=0.1)
