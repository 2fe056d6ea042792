"""The report of what is left of a band's stripes."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...core.messages import tr
from ...core.window import Array, Window
from . import markup
from .charts import Series, chart
from .markup import Html
from .pictures import Canvas, outlined, pictures, stretch_of, stretched
from .wording import concluded, rounded

_LEAST_POWER_SHARE = 1e-12


def stripes_summary(figures: dict[str, Any]) -> str:
    place = {"band": figures["band"], "name": figures["input"]}
    if figures["stripes_remain"]:
        sentence = tr("Stripes remain in band {band} of {name}", **place)
    else:
        sentence = tr("The spectrum of band {band} of {name} shows no clear stripes", **place)
    reduction = figures["noise_reduction"]
    if reduction is not None and reduction >= 1.05:
        sentence += tr(": the power at their frequencies is {times} times lower than before", times=rounded(reduction))
    elif reduction is not None:
        sentence += tr(": the power at their frequencies is no lower than before")
    if figures["icv_before"] is not None and figures["icv_after"] is not None:
        sentence += tr(
            ", and the smoothness of even areas (ICV) went from {before} to {after}",
            before=rounded(figures["icv_before"]),
            after=rounded(figures["icv_after"]),
        )
    return concluded(sentence, figures["warnings"])


def stripes_page(figures: dict[str, Any], overview: Canvas, crop: Window, zoomed: Array) -> str:
    """`overview` and `zoomed`, which covers `crop`, hold the band before and after."""
    parts = [*_pictures(figures, overview, crop, zoomed), *_spectrum_section(figures), *_area_section(figures)]
    title = tr("Stripes in {name} and {damaged}", name=figures["input"], damaged=figures["damaged"])
    return markup.page(title, figures["summary"], figures["warnings"], parts)


def _pictures(figures: dict[str, Any], overview: Canvas, crop: Window, zoomed: Array) -> list[Html]:
    areas = [Window(area["row"] - 1, area["column"] - 1, area["rows"], area["columns"]) for area in figures["areas"]]
    shown: list[tuple[str, Array]] = []
    for window, versions, titles in (
        (overview.window, overview.values, (tr("Before"), tr("After, with the measured areas"))),
        (crop, zoomed, (tr("Before, zoomed"), tr("After, zoomed"))),
    ):
        before, after = (stretched(values[None], stretch_of(versions[1:])) for values in versions)
        shown += zip(titles, (before, outlined(after, window, areas)))
    note = tr(
        "Band {band}. Before and after share a stretch; the zoom has its own, and starts at row {row}, column "
        "{column}.",
        band=figures["band"],
        row=crop.row + 1,
        column=crop.column + 1,
    )
    return [pictures(shown, 2), markup.paragraph(note, "note")]


def _spectrum_section(figures: dict[str, Any]) -> list[Html]:
    spectrum = figures["spectrum"]
    powers = np.array([spectrum["before"], spectrum["after"]], float)
    decibels = 10 * np.log10(np.maximum(powers, _LEAST_POWER_SHARE * (powers.max() or 1)))
    series = [Series(name, spectrum["frequency"], each) for name, each in zip((tr("Before"), tr("After")), decibels)]
    note = tr(
        "Stripes that repeat every {period} pixels make peaks at the multiples of {step:.3g}. Dead cells count as 0 "
        "before. Blurring lowers the curve too, and sharp land edges can hide faint peaks, so look at the pictures "
        "as well.",
        period=figures["period"],
        step=1 / figures["period"],
    )
    rows = [
        (tr("Noise reduction (NR): the power at those frequencies, before over after"), figures["noise_reduction"]),
        (tr("Peaks over the power beside them, before"), figures["prominence_before"]),
        (tr("Peaks over the power beside them, after (about 1 with no stripes)"), figures["prominence_after"]),
    ]
    return [
        markup.heading(tr("Power spectrum across the stripes")),
        chart(series, tr("Frequency (cycles per pixel)"), tr("Mean power (dB)"), width=markup.PAGE_WIDTH),
        markup.paragraph(note, "note"),
        markup.table([tr("Measure"), tr("Value")], rows),
    ]


def _area_section(figures: dict[str, Any]) -> list[Html]:
    if not figures["areas"]:
        return []
    columns = {
        "area": tr("Area"),
        "row": tr("Row"),
        "column": tr("Column"),
        "cells": tr("Cells"),
        "mean_before": tr("Mean before"),
        "mean_after": tr("Mean after"),
        "deviation_before": tr("Deviation before"),
        "deviation_after": tr("Deviation after"),
        "icv_before": tr("ICV before"),
        "icv_after": tr("ICV after"),
    }
    rows = [[area[name] for name in columns] for area in figures["areas"]]
    origin = tr("The areas are the most even windows of the damaged raster.") if figures["areas_found"] else ""
    note = tr("ICV is an area's mean over its standard deviation: the higher, the smoother. {origin}", origin=origin)
    return [
        markup.heading(tr("Homogeneous areas")),
        markup.folded(markup.table(list(columns.values()), rows), len(rows)),
        markup.paragraph(note, "note"),
    ]
