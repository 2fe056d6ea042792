"""The report of one restoration."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...core.check.noise_check import NoiseCheck
from ...core.check.stripe_check import StripeCheck
from ...core.check.verdict import FAIR, GOOD, VARIATION_SIDE
from ...core.check.worst_part import WorstPart
from ...core.messages import tr
from ...core.run.tile_results import FALLBACK, LEFT, OUTSIDE, TileProduct, gaps_of, state_names
from ...core.scenes.stored import with_nan
from ...core.scenes.tile import Model
from ...core.window import Window
from ..read.file_scene import FileScene
from ..write.output_layers import Products
from . import markup
from .cube import cube_figures, cube_section, telling_band
from .destriping import stripes_section
from .markup import Html
from .paper_charts import band_by_class
from .pictures import (
    STATE_COLOURS,
    before_and_after,
    coded,
    display_bands,
    hillshades,
    outlined,
    overview_and_zoom,
    pictures,
    ramp_legend,
    ramped,
    stretch_of,
    stretched,
    telling_crop,
)
from .restoration_figures import restoration_figures
from .wording import rounded, stretch_note

__all__ = ["RestorationReport", "method_section", "restoration_figures"]
_MOST_LISTED_BANDS, _MOST_LISTED_SPIKES = 16, 10


class RestorationReport:
    """Gathers its pictures while the tiles pass, so nothing is read twice."""

    def __init__(
        self,
        scene: FileScene,
        model: Model,
        products: Products,
        noise: NoiseCheck | None = None,
        stripes: StripeCheck | None = None,
        worst: WorstPart | None = None,
    ) -> None:
        self._scene, self._model, self._products = scene, model, products
        damaged = [band for band in products.bands if scene.census.gaps[band].any()]
        self._shown = display_bands(
            scene.raster.profile.bands, products.bands if model.rewrites else damaged or products.bands
        )
        if model.rewrites and model.noise is not None:
            self._shown = [telling_band(scene, model)]
        if stripes is not None and model.rewrites:
            self._shown = [stripes.band]
        # Nearly every pixel of a cube has a dead cell in some band, so its map is of the shown bands alone.
        self._mapped: list[int] | slice = slice(None)
        if len(products.bands) > _MOST_LISTED_BANDS:
            self._mapped = [products.bands.index(band) for band in self._shown]
        self._worst = None if model.rewrites else worst
        self._crop = (
            telling_crop(scene, self._shown) if self._worst is None else _around(self._worst.window, scene.part)
        )
        if self._crop.clipped(scene.part) != self._crop:
            self._crop = Window(scene.part.row, scene.part.column, *self._crop.shape).clipped(scene.part)
        self._canvases = overview_and_zoom(scene.part, self._crop, 2 * len(self._shown) + 2)
        self._charts = band_by_class(scene, model, self._crop)
        self.figures = {} if model.noise is None else cube_figures(scene, model, self._crop, noise)

    def observe(self, product: TileProduct) -> None:
        if product.origin is None:
            return
        tile, restored = product.origin
        gaps = gaps_of(tile)
        before = with_nan(tile.stored[tile.core][self._shown], tile.missing[tile.core][self._shown])
        after = before.copy()
        for values, band in zip(after, self._shown):
            if band in self._products.bands:
                np.copyto(
                    values,
                    product.rasters["OUTPUT"][band],
                    "unsafe",
                    restored.changed[self._products.bands.index(band)],
                )
        filled, gaps = restored.filled[self._mapped], self._model.select(gaps)[self._mapped]
        states = filled.any(0).astype(np.uint8)
        states[restored.fallback[self._mapped].any(0)] = FALLBACK
        states[(gaps & ~filled).any(0)] = LEFT
        states[(states == 0) & np.isnan(before).all(0)] = OUTSIDE
        errors = np.full(states.shape, np.nan, np.float32)
        if restored.error is not None:
            places = [self._products.bands.index(band) for band in self._shown if band in self._products.bands]
            scaled = restored.error[places] * self._products.error_scale[places, None, None].astype(np.float32)
            errors = np.fmax.reduce(np.where(restored.changed[places], scaled, np.nan), 0)
        for canvas in self._canvases:
            canvas.paste(tile.inner, [*before, *after, errors, states])

    def page(self, figures: dict[str, Any]) -> str:
        parts = self._pictures(bool(figures["filled_pixels"] or figures["unfilled_pixels"]), figures["terrain"])
        removed = [canvas.values[0] - canvas.values[len(self._shown)] for canvas in self._canvases]
        if "stripes" in figures:
            parts += stripes_section(figures, removed)
        else:
            parts += [*self._uncertainty_map(figures), *_trust_section(figures)]
            if self.figures:
                parts += cube_section(figures, removed[0] if self._model.rewrites else None, self._shown[0])
            parts += [*_area_section(figures), *_band_section(figures)]
        parts += [markup.gallery(self._charts)] if self._charts else []
        parts += [*_spike_section(figures), *method_section(figures)]
        return markup.page(
            tr("Restoration of {name}", name=figures["input"]), figures["summary"], figures["warnings"], parts
        )

    def _pictures(self, with_gaps: bool, terrain: bool) -> list[Html]:
        parts: list[Html] = []
        stretch = stretch_of(np.split(self._canvases[0].values[:-2], 2)[1])
        gaps_title = tr("Where the gaps were") if self._mapped == slice(None) else tr("The gaps in the shown bands")
        captions = [
            (tr("Before"), tr("After"), gaps_title),
            (tr("Before, zoomed"), tr("After, zoomed"), tr("The gaps, zoomed")),
        ]
        if self._worst is not None:
            captions[1] = (tr("The worst part, before"), tr("The worst part, after"), tr("The gaps, zoomed"))
        for canvas, titles in zip(self._canvases, captions):
            pair = np.split(canvas.values[:-2], 2)
            views = (
                hillshades(pair, self._scene.layout.aspect) if terrain else [stretched(each, stretch) for each in pair]
            )
            views += [coded(canvas.values[-1])] if with_gaps else []
            parts += [] if parts else [before_and_after(views)]
            if self._worst is not None and canvas.window != self._crop:
                views = [outlined(view, canvas.window, [self._crop]) for view in views]
            parts.append(pictures(list(zip(titles, views)), len(views)))
        if with_gaps:
            parts.append(markup.legend(zip(STATE_COLOURS, state_names())))
        zoom = self._crop.relative_to(self._scene.part) if len(self._canvases) > 1 else None
        return [*parts, markup.paragraph(stretch_note(self._shown, zoom, terrain=terrain), "note")]

    def _uncertainty_map(self, figures: dict[str, Any]) -> list[Html]:
        errors = [canvas.values[-2] for canvas in self._canvases]
        known = errors[0][np.isfinite(errors[0])]
        if not known.size:
            return []
        highest = float(np.percentile(known, 98))
        titles = (tr("Standard error"), tr("Standard error, zoomed"))
        note = tr("The largest of the shown bands' standard errors, in the data's units.")
        if figures["verdict"] == "not measured":
            note += " " + tr("The uncertainty could not be calibrated, so read it as relative only.")
        return [
            markup.heading(tr("Where it is least certain")),
            pictures([(title, ramped(values, highest)) for title, values in zip(titles, errors)]),
            ramp_legend(highest, tr("valid, or left empty")),
            markup.paragraph(note, "note"),
        ]


def _around(worst: Window, picture: Window) -> Window:
    """With as much ground around it as shows what was lost."""
    side = max(VARIATION_SIDE, 3 * max(worst.shape) // 2)
    rows, columns = min(side, picture.rows), min(side, picture.columns)
    row = np.clip(worst.row + (worst.rows - rows) // 2, picture.row, picture.bottom - rows)
    column = np.clip(worst.column + (worst.columns - columns) // 2, picture.column, picture.right - columns)
    return Window(int(row), int(column), rows, columns)


def _worst_text(worst: dict[str, Any]) -> str:
    place = tr("row {row}, column {column}", row=worst["row"], column=worst["column"])
    place += "" if worst["x"] is None else f" (x {worst['x']:.8g}, y {worst['y']:.8g})"
    return tr(
        "The verdict also speaks for the worst part: {pixels:,} pixels around {place}. Hidden cells like them were off "
        "by {share:.0%} of the variation in a square of that size.",
        pixels=worst["pixels"],
        place=place,
        share=worst["relative_error"],
    )


def _trust_section(figures: dict[str, Any]) -> list[Html]:
    texts = []
    if figures["estimated_rmse"] is not None or figures["estimated_agreement"] is not None:
        texts.append(
            tr(
                "{count:,} valid cells were hidden in the shape of the real damage and restored without having been "
                "seen, by this method and by GDAL's Fill nodata. The estimate holds as far as the land in the gaps is "
                "like the land around them.",
                count=figures["hidden_cells"],
            )
        )
        if "cube" in figures:
            texts[0] += " " + tr("It leaves out the sensor's noise in the lost cells, which no method can predict.")
    elif figures["filled_pixels"]:
        texts.append(tr("The error could not be estimated. {reason}", reason=figures["no_estimate_because"] or ""))
    if figures["verdict"] != "not measured":
        yardstick = (
            tr(
                "Always guessing the commonest class nearby would be wrong for {share:.0%}.",
                share=figures["ground_variation"],
            )
            if figures["estimated_agreement"] is not None
            else tr(
                "The ground's own variation is {value}: its standard deviation within squares of {side} pixels.",
                value=rounded(figures["ground_variation"]),
                side=VARIATION_SIDE,
            )
        )
        rule = tr(
            "An error of up to {good:.0%} of that is good, up to {fair:.0%} fair, and more is poor.",
            good=GOOD,
            fair=FAIR,
        )
        texts.append(f"{yardstick} {rule}")
        texts += [_worst_text(figures["worst_part"])] if figures["worst_part"] else []
    return [markup.heading(tr("How far to trust it")), *map(markup.paragraph, texts)] if texts else []


def _area_section(figures: dict[str, Any]) -> list[Html]:
    rows = [
        (tr("Filled"), figures["filled_pixels"]),
        (tr("Left unfilled"), figures["unfilled_pixels"]),
        (tr("Missing, but outside the image or excluded"), figures["outside_pixels"]),
        (tr("Hazy or shadowed, beside the holes"), figures["rim_pixels"]),
    ]
    if not any(count for _, count in rows):
        return []
    return [markup.heading(tr("What was filled")), markup.table(["", tr("Pixels")], rows), Html("<br>")]


def _spike_section(figures: dict[str, Any]) -> list[Html]:
    spikes = figures.get("spikes")
    if spikes is None:
        return []
    text = (
        tr("{count:,} cell(s) stand far out from all their neighbours, and count as gaps.", count=spikes["cells"])
        if spikes["replaced"]
        else tr("{count:,} cell(s) stand far out from all their neighbours, and are unchanged.", count=spikes["cells"])
    )
    rows = [list(each.values()) for each in spikes["largest"][:_MOST_LISTED_SPIKES]]
    header = [tr("Band"), tr("Row"), tr("Column"), tr("Value"), tr("Above its neighbours by")]
    return [markup.heading(tr("Spikes and pits")), markup.paragraph(text), markup.table(header, rows)]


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
    titles = _explained_findings()
    learnt = {**{name: figures[name] for name in ("effort", "kinds") if figures.get(name)}, **figures["fitted"]}
    findings = {titles[name]: value for name, value in learnt.items() if name in titles}
    if findings:
        parts += [markup.heading(tr("Learnt from the scene")), markup.settings([tr("Quantity"), tr("Value")], findings)]
    return parts


def _explained_findings() -> dict[str, str]:
    """What else a method learnt is in the JSON alone."""
    return {
        "effort": tr("The effort that was spent on the fit"),
        "kinds": tr("The bands that were filled as angles, as logarithms or as class codes"),
        "wide_holes": tr("Wide holes were filled from the whole scene, and not from their edges alone"),
        "references_used": tr("The images of other dates that helped, by their order"),
        "spline_share": tr("The share of the fill that comes from a smooth surface"),
        "inverse_distance_share": tr("The share of the fill that is made as GDAL's Fill nodata makes it"),
        "points": tr("The scattered points that the surface was kriged from"),
        "drained": tr("The fill was made to hold no water and to dam no valley"),
        "texture_cost": tr("The error with texture, over that without"),
        "predictors": tr("The bands that the damaged one was predicted from"),
        "bands_used": tr("The bands that hold varying data, and were learnt from"),
        "components": tr("Independent spectral patterns that stand out from the noise"),
    }
