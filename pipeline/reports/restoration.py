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
from .cube import cube_figures, cube_section, telling_band
from .figures import stamped
from .markup import Html
from .pictures import (
    STATE_COLOURS,
    coded,
    display_bands,
    overview_and_zoom,
    pictures,
    stretch_of,
    stretched,
    telling_crop,
)
from .wording import concluded, error_in_units, rounded, stretch_note

_MOST_LISTED_BANDS = 16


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
    name, scales = scene.raster.name, [scene.layout.scales[band] for band in bands]
    if not model.rewrites:
        sentence = (
            tr("Filled {pixels:,} pixels of {name}", pixels=filled, name=name)
            if filled
            else tr("Nothing was filled in {name}", name=name)
        )
    else:
        if len(bands) == 1:
            sentence = tr("Cleaned band {band} of {name}", band=bands[0] + 1, name=name)
        else:
            sentence = tr("Cleaned {count} bands of {name}", count=len(bands), name=name)
        if filled:
            sentence += tr(" and filled {pixels:,} pixels", pixels=filled)
        elif model.noise is not None and np.isfinite(model.noise[bands]).any():
            noise = error_in_units(float(np.nanmedian(model.noise[bands])), scales)
            sentence += tr(", whose noise was typically {noise}; there were no gaps to fill", noise=noise)
        else:
            sentence += tr(", with no gaps to fill")
    if filled:
        sentence += _error_clause(check, scales)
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
        if model.rewrites and model.noise is not None:
            self._shown = [telling_band(scene, model)]
        # Nearly every pixel of a cube has a dead cell in some band, so its map is of the shown bands alone.
        self._mapped: list[int] | slice = slice(None)
        if len(products.bands) > _MOST_LISTED_BANDS:
            self._mapped = [products.bands.index(band) for band in self._shown]
        self._crop = telling_crop(scene, self._shown)
        self._canvases = overview_and_zoom(scene.layout.extent, self._crop, 2 * len(self._shown) + 1)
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
        filled, gaps = restored.filled[self._mapped], self._model.select(tile.gaps[tile.core])[self._mapped]
        states = filled.any(0).astype(np.uint8)
        states[restored.fallback[self._mapped].any(0)] = FALLBACK
        states[(gaps & ~filled).any(0)] = LEFT
        states[(states == 0) & np.isnan(before).all(0)] = OUTSIDE
        for canvas in self._canvases:
            canvas.paste(tile.inner, [*before, *after, states])

    def page(self, figures: dict[str, Any]) -> str:
        parts = self._pictures(bool(figures["filled_pixels"] or figures["unfilled_pixels"]))
        if figures["filled_pixels"]:
            parts += _error_section(figures)
        if self.figures:
            before, after = np.split(self._canvases[0].values[:-1], 2)
            parts += cube_section(figures, before[0] - after[0] if self._model.rewrites else None, self._shown[0])
        parts += [*_band_section(figures), *method_section(figures)]
        return markup.page(
            tr("Restoration of {name}", name=figures["input"]), figures["summary"], figures["warnings"], parts
        )

    def _pictures(self, with_gaps: bool) -> list[Html]:
        parts = []
        stretch = stretch_of(np.split(self._canvases[0].values[:-1], 2)[1])
        gaps_title = tr("Where the gaps were") if self._mapped == slice(None) else tr("The gaps in the shown bands")
        captions = [
            (tr("Before"), tr("After"), gaps_title),
            (tr("Before, zoomed"), tr("After, zoomed"), tr("The gaps, zoomed")),
        ]
        for canvas, titles in zip(self._canvases, captions):
            views = [stretched(values, stretch) for values in np.split(canvas.values[:-1], 2)]
            views += [coded(canvas.values[-1])] if with_gaps else []
            parts.append(pictures(list(zip(titles, views)), len(views)))
        if with_gaps:
            parts.append(markup.legend(zip(STATE_COLOURS, state_names())))
        zoom = self._crop if len(self._canvases) > 1 else None
        return [*parts, markup.paragraph(stretch_note(self._shown, zoom), "note")]


def _error_section(figures: dict[str, Any]) -> list[Html]:
    if figures["estimated_rmse"] is None:
        text = tr("The error could not be estimated. {reason}", reason=figures["no_estimate_because"] or "")
    else:
        text = tr(
            "{count:,} valid cells were hidden in the shape of the real damage and restored without having been "
            "seen, by this method and by GDAL's Fill nodata. The estimate holds as far as the land in the gaps is "
            "like the land around them.",
            count=figures["hidden_cells"],
        )
        if "cube" in figures:
            text += " " + tr("It leaves out the sensor's noise in the lost cells, which no method can predict.")
    return [markup.heading(tr("How far to trust it")), markup.paragraph(text)]


def _band_section(figures: dict[str, Any]) -> list[Html]:
    bands = figures["bands"]
    if len(bands) > _MOST_LISTED_BANDS:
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
    return [markup.folded(markup.table(header, [list(band.values()) for band in bands]), len(bands))] if bands else []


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
