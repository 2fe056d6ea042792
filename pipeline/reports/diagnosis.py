"""The report of what is wrong with a raster."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...core.messages import tr
from ...core.parallel import parallel_map
from ...core.window import Window
from ..read.file_scene import FileScene
from . import markup
from .pictures import STATE_COLOURS, display_bands, overview_and_zoom, pictures, stretch_of, stretched, telling_crop


def algorithm_titles() -> dict[str, str]:
    return {
        "fillgaps": tr("Fill gaps and clouds (recommended)"),
        "fillseries": tr("Fill gaps in a time series (recommended)"),
        "importlandsat": tr("Import a Landsat download"),
        "importsentinel2": tr("Import a Sentinel-2 download"),
        "importmodis": tr("Import a MODIS download"),
        "restoreband": tr("Restore a band (recommended)"),
        "restorecube": tr("Denoise a cube and repair it (recommended)"),
        "removestripes": tr("Remove stripes (recommended)"),
    }


def diagnosis_summary(figures: dict[str, Any]) -> str:
    sentences = [each["text"] for each in figures["findings"]]
    if figures["undeclared_nodata"] is not None:
        sentences.insert(
            0,
            tr("The value {value:.10g} marks gaps, but the file does not say so.", value=figures["undeclared_nodata"]),
        )
    if figures.get("undeclared_border") is not None:
        sentences.insert(
            0, tr("The border holds another value in each band and is not declared. Every run takes it for nodata.")
        )
    if not figures["algorithm"]:
        clean = (
            tr("No gaps, clouds, stripes or noisy bands were found in {name}.", name=figures["input"])
            if figures["clouds_judged"]
            else tr(
                "No gaps, stripes or noisy bands were found in {name}. Its bands do not say what they are, or cannot "
                "show clouds. If there are some, use Find clouds and shadows with BAND_ROLES.",
                name=figures["input"],
            )
        )
        return " ".join([*sentences, clean])
    return " ".join([*sentences, tr("Start with '{algorithm}'.", algorithm=algorithm_titles()[figures["algorithm"]])])


def diagnosis_page(figures: dict[str, Any], scene: FileScene) -> str:
    first = figures["findings"][0]["settings"] if figures["findings"] else {}
    among = [first["BAND"] - 1] if "BAND" in first else np.flatnonzero(scene.census.valid.any((1, 2))).tolist()
    shown = display_bands(scene.raster.profile.bands, among)
    canvases = overview_and_zoom(scene.layout.extent, telling_crop(scene, shown), len(shown) + 1)

    def paste(window: Window) -> None:
        tile = scene.read(window, helpers=False)
        for canvas in canvases:
            canvas.paste(window, [*tile.image[shown], tile.gaps[shown].any(0)])

    list(parallel_map(paste, scene.tiles()))
    stretch, red = stretch_of(canvases[0].values[:-1]), np.reshape(STATE_COLOURS[3], (3, 1, 1)).astype(np.uint8)
    views = [np.where(canvas.values[-1] > 0, red, stretched(canvas.values[:-1], stretch)) for canvas in canvases]
    parts = [pictures(list(zip((tr("The raster, with its gaps in red"), tr("The same, zoomed")), views)), 2)]
    given = {} if figures["undeclared_nodata"] is None else {"NODATA": figures["undeclared_nodata"]}
    rows = [
        [each["text"], algorithm_titles()[each["algorithm"]], {**given, **each["settings"]} or tr("None needed")]
        for each in figures["findings"]
    ]
    if rows:
        parts += [
            markup.heading(tr("What to do, in this order")),
            markup.table([tr("Fault"), tr("Algorithm"), tr("Settings")], rows),
        ]
    return markup.page(tr("Diagnosis of {name}", name=figures["input"]), figures["summary"], figures["warnings"], parts)
