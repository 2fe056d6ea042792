"""The report of one restoration."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...core.messages import tr
from ...core.restore import Restored
from ...core.tile import Model
from ...core.window import Array
from ..file_scene import FileScene, StoredTile
from ..products import FALLBACK, LEFT, OUTSIDE, Products, TileProduct, state_names
from ..self_check import SelfCheck
from . import markup
from .cube import cube_figures, cube_section
from .figures import stamped
from .markup import Html
from .pictures import STATE_COLOURS, Canvas, coded, display_bands, pictures, stretch_of, stretched, telling_crop
from .wording import concluded, error_in_units, rounded, stretch_note


def restoration_figures(
    scene: FileScene,
    model: Model,
    method: str,
    parameters: dict[str, Any],
    counts: Array,
    pixels: Array,
    check: SelfCheck | None,
    columns: dict[str, Array],
    warnings: list[str],
) -> dict[str, Any]:
    """Everything that a run has to tell, as plain values."""
    check = check or SelfCheck(problem=tr("Ask for a report to have it measured."))
    bands = model.select(np.arange(scene.layout.bands))
    errors = [each if len(each) else [None] * len(bands) for each in (check.band_rmse, check.band_baseline_rmse)]
    figures = {
        "summary": _summary(scene, model, int(pixels[0]), check, warnings),
        "warnings": warnings,
        "input": scene.raster.name,
        "method": method,
        "parameters": parameters,
        "fitted": model.details,
        "filled_pixels": pixels[0],
        "unfilled_pixels": pixels[1],
        "estimated_rmse": check.rmse,
        "fillnodata_rmse": check.baseline_rmse,
        "hidden_cells": check.hidden_cells,
        "no_estimate_because": check.problem or None,
        "bands": [
            {
                "band": band + 1,
                "name": scene.raster.band_names[band],
                "filled": filled,
                "by_fallback": fallback,
                "left": left,
                "estimated_rmse": rmse,
                "fillnodata_rmse": baseline,
            }
            for band, (filled, fallback, left), rmse, baseline in zip(bands, counts, *errors)
        ],
    }
    if columns:
        figures["found_columns"] = [
            {"kind": kind, "band": band + 1, "column": column + 1}
            for kind, found in columns.items()
            for band, column in np.argwhere(found)
        ]
    return stamped("restoration", figures)


def _summary(scene: FileScene, model: Model, filled: int, check: SelfCheck, warnings: list[str]) -> str:
    bands = model.select(np.arange(scene.layout.bands))
    name = scene.raster.name
    if model.rewrites and not filled:
        sentence = tr("Cleaned {count} band(s) of {name}, with no gaps to fill", count=len(bands), name=name)
    elif not filled:
        sentence = tr("Nothing was filled in {name}", name=name)
    else:
        if model.rewrites:
            sentence = tr(
                "Cleaned {count} band(s) of {name} and filled {pixels:,} pixels",
                count=len(bands),
                name=name,
                pixels=filled,
            )
        else:
            sentence = tr("Filled {pixels:,} pixels of {name}", pixels=filled, name=name)
        sentence += _error_clause(check, [scene.layout.scales[band] for band in bands])
    return concluded(sentence, warnings)


def _error_clause(check: SelfCheck, scales: Sequence[tuple[float, float]]) -> str:
    if not np.isfinite(check.rmse):
        return tr(", with no estimate of their error")
    clause = tr(", with a typical error (RMSE) of about {error}", error=error_in_units(check.rmse, scales))
    if check.baseline_rmse > 0:
        clause += tr(", where GDAL's Fill nodata would have {error}", error=rounded(check.baseline_rmse))
    return clause


class RestorationReport:
    """Gathers its pictures while the tiles pass, so nothing is read twice."""

    def __init__(self, scene: FileScene, model: Model, products: Products) -> None:
        self._scene, self._model, self._products = scene, model, products
        damaged = [band for band in products.bands if scene.census.gaps[band].any()]
        self._shown = display_bands(
            scene.raster.profile.bands, products.bands if model.rewrites else damaged or products.bands
        )
        self._crop = telling_crop(scene, self._shown)
        self._canvases = [Canvas(window, 2 * len(self._shown) + 1) for window in (scene.layout.extent, self._crop)]
        self.figures = {} if model.noise is None else cube_figures(scene, model, self._crop)

    def observe(self, tile: StoredTile, restored: Restored, product: TileProduct) -> None:
        before = tile.image[tile.core][self._shown]
        after = before.copy()
        for values, band in zip(after, self._shown):
            if band in self._products.bands:
                np.copyto(
                    values,
                    product.rasters["OUTPUT"][band],
                    "unsafe",
                    restored.changed[self._products.bands.index(band)],
                )
        states = restored.filled.any(0).astype(np.uint8)
        states[restored.fallback.any(0)] = FALLBACK
        states[(self._model.select(tile.gaps[tile.core]) & ~restored.filled).any(0)] = LEFT
        states[(states == 0) & np.isnan(before).all(0)] = OUTSIDE
        for canvas in self._canvases:
            canvas.paste(tile.inner, [*before, *after, states])

    def page(self, figures: dict[str, Any]) -> str:
        parts = [*self._pictures(), *_error_section(figures)]
        if self.figures:
            before, after = np.split(self._canvases[0].values[:-1], 2)
            parts += cube_section(figures, before[0] - after[0] if self._model.rewrites else None, self._shown[0])
        parts += [*_band_section(figures), *method_section(figures)]
        return markup.page(
            tr("Restoration of {name}", name=figures["input"]), figures["summary"], figures["warnings"], parts
        )

    def _pictures(self) -> list[Html]:
        parts = []
        stretch = stretch_of(np.split(self._canvases[0].values[:-1], 2)[1])
        captions = [
            (tr("Before"), tr("After"), tr("Where the gaps were")),
            (
                tr("Before, zoomed"),
                tr("After, zoomed"),
                tr("The gaps, zoomed"),
            ),
        ]
        for canvas, titles in zip(self._canvases, captions):
            views = [stretched(values, stretch) for values in np.split(canvas.values[:-1], 2)]
            parts.append(pictures(list(zip(titles, [*views, coded(canvas.values[-1])]))))
        note = stretch_note(self._shown, self._crop)
        return [*parts, markup.legend(zip(STATE_COLOURS, state_names())), markup.paragraph(note, "note")]


def _error_section(figures: dict[str, Any]) -> list[Html]:
    if figures["estimated_rmse"] is None:
        text = tr("The error could not be estimated. {reason}", reason=figures["no_estimate_because"] or "")
    else:
        text = tr(
            "{count:,} valid cells were hidden in the shape of the real damage and restored without having been "
            "seen, by "
            "this method and by GDAL's Fill nodata. The estimate holds as far as the land in the gaps is like the "
            "land around them.",
            count=figures["hidden_cells"],
        )
    return [markup.heading(tr("How far to trust it")), markup.paragraph(text)]


def _band_section(figures: dict[str, Any]) -> list[Html]:
    bands = figures["bands"]
    if len(bands) > 16:
        bands = [band for band in bands if band["filled"] or band["left"]]
    header = [
        tr("Band"),
        tr("Name"),
        tr("Filled cells"),
        tr("Of these by fallback"),
        tr("Left unfilled"),
        tr("Estimated RMSE"),
        tr("RMSE of Fill nodata"),
    ]
    return [markup.table(header, [list(band.values()) for band in bands])] if bands else []


def method_section(figures: dict[str, Any]) -> list[Html]:
    parameters = {
        name.upper(): tr("automatic") if value is None else value for name, value in figures["parameters"].items()
    }
    parts = [
        markup.heading(tr("Method: {method}", method=figures["method"])),
        markup.settings([tr("Parameter"), tr("Value")], parameters),
    ]
    if figures["fitted"]:
        parts += [
            markup.heading(tr("Learnt from the scene")),
            markup.settings([tr("Quantity"), tr("Value")], figures["fitted"]),
        ]
    return parts
