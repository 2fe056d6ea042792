"""Works out what a set of downloads is, reading little more than names and headers."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

import numpy as np

from ....core.cancellation import checkpoint
from ....core.messages import tr
from ....core.sensors.quality_bands import MaskRule
from ....core.sensors.quality_codes import QUALITY_LAYERS
from ....core.sensors.roles import without_band_words
from ...rasters.grid import Grid
from .descriptions import Descriptions
from .files import SeriesFile
from .finding import FileFinder
from .granules import Granule, granules_of, match_masks, set_dates
from .layers import SeriesLayer, layers_of
from .matching import grouped, match_bands
from .passes import FoundSeries, name_series, series_of
from .places import Places, offset_on
from .units import set_units

_MAKE_INPUTS = ("import", "sample", "simulatedamage", "coarsen", "findclouds")
_MAKE_SERIES = ("fillseries", "composite")


@dataclass
class Understanding:
    """The `series` that were found, and the layers that were not used, by the reason. `files` were all read."""

    series: list[FoundSeries]
    descriptions: Descriptions
    files: set[str]
    left_out: dict[str, list[str]] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


def understand(
    inputs: Sequence[Any],
    finder: FileFinder,
    *,
    masks: Sequence[Any] = (),
    dates: Sequence[tuple[str, datetime]] = (),
    rule: MaskRule | None = None,
    offset: float | None = None,
) -> Understanding:
    """`dates`, each with a name or none, override those that are found. `rule` is how the user asks to read masks."""
    rule, descriptions = rule or MaskRule(), Descriptions()
    files, given = finder.files(inputs), finder.files(masks)
    taken = {(file.path, file.variable) for file in given}
    files = [file for file in files if (file.path, file.variable) not in taken] or files
    beside = [] if given else finder.masks_beside(files)
    count = 0 if any(name for name, _ in dates) else len(dates)
    layers = _layers(files, descriptions, count, lenient=bool(dates))
    results = _set_earlier_results_aside(layers)
    _find_data(layers)
    mask_layers = _layers(given or beside, descriptions, count, lenient=True)
    places = Places(layer.grid for layer in (*layers, *mask_layers))
    match_bands([layer for layer in layers if layer.use == "data"], places)
    granules = granules_of([layer for layer in layers if layer.use == "data"], places)
    usable = ("mask", "quality") if rule != MaskRule() else ("mask",)
    if given:
        named = {layer.file.path for layer in mask_layers if layer.use == "mask" and not layer.file.alone}
        mask_layers = [layer for layer in mask_layers if layer.use == "mask" or layer.file.path not in named]
    else:
        mask_layers += layers
    if rule == MaskRule():
        _check_kinds(mask_layers)
    match_masks(
        granules, [each for each in mask_layers if given or each.use in usable], places, rule.kind, given=bool(given)
    )
    set_dates(granules, dates)
    found = series_of(granules, places)
    told = Understanding(found[:1], descriptions, {name for file in (*files, *given, *beside) for name in file.files})
    for series in found[1:]:
        if len(series.dates) > 1:
            told.series.append(series)
        else:
            told.warnings.append(
                tr(
                    "{name} was left out: no other date has its bands, its level and its area.",
                    name=series.granules[0].name,
                )
            )
    name_series(told.series)
    for series in told.series:
        series.warnings += [*set_units(series.granules, descriptions, offset), *_warnings_of(series)]
    _account(told, layers, finder, results)
    return told


def _layers(files: Sequence[SeriesFile], descriptions: Descriptions, count: int, *, lenient: bool) -> list[SeriesLayer]:
    stacks = {without_band_words(str(file.path)) for file in files if file.bands > 1}
    layers = []
    for file in files:
        checkpoint()
        is_result = _method_of(file) and file.searched
        stacked = count if len(stacks) == 1 or file.bands >= count > len(stacks) * 2 else 0
        layers += layers_of(file, descriptions, stacked, lenient=lenient or bool(is_result))
    return layers


def _method_of(file: SeriesFile) -> str:
    """The algorithm of ours whose result it is, unless that one makes inputs."""
    items = file.profile.metadata
    method = items.get("RASTERMEND_METHOD") or items.get("NC_GLOBAL#RASTERMEND_METHOD", "")
    return "layer" if "RASTERMEND_LAYER" in items else "" if method.startswith(_MAKE_INPUTS) else method


def _set_earlier_results_aside(layers: Sequence[SeriesLayer]) -> list[str]:
    """Those that were only found in a folder, if it has their inputs too. Returns their names."""
    days = {layer.time and layer.time.date() for layer in layers if layer.use == "data" and not _method_of(layer.file)}
    names = {}
    for layer in layers:
        method, day = _method_of(layer.file), layer.time and layer.time.date()
        if method and layer.file.searched and (method == "layer" or day in days or (days and method in _MAKE_SERIES)):
            layer.use, names[layer.file] = "result", layer.file.name
    return list(names.values())


def _find_data(layers: Sequence[SeriesLayer]) -> None:
    """If no layer is named as data, the names mean something else, or the user wants just these filled."""
    for use in ("quality", "ancillary", "mask", "result"):
        if not any(layer.use == "data" for layer in layers):
            for layer in layers:
                layer.use = "data" if layer.use == use else layer.use


def _check_kinds(layers: Sequence[SeriesLayer]) -> None:
    """Two producers call their masks Fmask, and a probability may be in per cent or not. The values tell."""
    for kind, own in grouped((each for each in layers if each.use == "mask"), lambda each: each.mask_kind).items():
        if kind in ("fmask", "probability"):
            samples = [layer.file.sample(layer.band) for layer in own[:: 1 + len(own) // 8]]
            highest = max(np.max(each, initial=0, where=each < 255) for each in samples)
            for layer in own:
                if kind == "fmask" and highest > QUALITY_LAYERS[kind].highest:
                    layer.mask_kind = "hls"
                elif kind == "probability" and layer.file.profile.dtype.kind == "f" and 0 < highest <= 1:
                    layer.use, layer.mask_kind = "quality", ""


def _warnings_of(series: FoundSeries) -> list[str]:
    warnings, granules = [], series.granules
    bare = [granule.name for granule in granules if granule.mask is None]
    if 0 < len(bare) < len(granules):
        warnings.append(tr("{count} image(s) have no mask, such as {name}.", count=len(bare), name=bare[0]))
    files = {layer.file: layer.grid for granule in granules for layer in granule.layers}
    off = {grid for grid in set(files.values()) if offset_on(grid, series.grid) is None}
    moved = [file.name for file, grid in files.items() if grid in off and not _nests(grid, series)]
    if moved:
        warnings.append(
            tr(
                "{count} file(s), such as {name}, lie on other grids. Their gaps are filled on the common grid and "
                "resampled; their valid cells stay as they are.",
                count=len(moved),
                name=moved[0],
            )
        )
    return warnings


def _nests(grid: Grid, series: FoundSeries) -> bool:
    factor = round(np.nan_to_num(grid.pixel_size_in(series.grid)))
    return factor > 1 and offset_on(grid, series.grid.coarsened(factor)) is not None


def _account(told: Understanding, layers: Sequence[SeriesLayer], finder: FileFinder, results: list[str]) -> None:
    granules: list[Granule] = [granule for series in told.series for granule in series.granules]
    used = {layer for granule in granules if granule.mask for layer in granule.mask.layers}

    def unused(use: str) -> list[str]:
        return list(dict.fromkeys(_name_of(layer) for layer in layers if layer.use == use and layer not in used))

    reasons = {
        "ancillary": [*finder.ancillary, *unused("ancillary")],
        "masks": unused("mask"),
        "quality": unused("quality"),
        "results": results,
    }
    told.left_out = {reason: names for reason, names in reasons.items() if names}
    if reasons["quality"]:
        told.warnings.append(
            tr(
                "{count} layer(s), such as {name}, look like quality flags whose codes are not known. They were "
                "neither filled nor used. To use them as masks, set MASK_VALUES or MASK_BITS to what means cloud, "
                "and give them as MASKS if there are other masks too.",
                count=len(reasons["quality"]),
                name=reasons["quality"][0],
            )
        )
    if reasons["masks"] and not used:
        told.warnings.append(
            tr("{name} is named as a mask, but matches no image by date or name.", name=reasons["masks"][0])
        )
    told.warnings += finder.warnings


def _name_of(layer: SeriesLayer) -> str:
    return layer.file.name if layer.place is None else f"{layer.file.name}: {layer.label or layer.band + 1}"
