"""Reads what the user gave as series: for each, one raster and one mask a date, on one grid and in like units."""

from __future__ import annotations

import functools
import os
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import Any

from ....core.cancellation import checkpoint
from ....core.messages import RasterMendError, tr
from ....core.options.option import Values
from ....core.run.values import given_fields
from ....core.run.workers import Workers
from ....core.sensors.quality_bands import MaskRule
from ....core.sensors.roles import given_roles
from ....core.window import Window
from ...rasters.description import BandProfile, Profile
from ...rasters.files_behind import files_behind
from ...rasters.grid import Grid
from ...rasters.raster import Source
from ..inputs import Inputs
from ..preview import Preview
from .copies import make_readable
from .finding import FileFinder
from .granules import Granule, given_dates
from .passes import FoundSeries, Overpass
from .rows import lines_of, rows_of
from .understanding import Understanding, understand
from .virtual import VirtualRasters


@dataclass(eq=False)
class SeriesInputs:
    """One series, with its `times` ascending. `name` is empty unless there are others.

    Each of `dates` has the bands of `profile` on `grid`, in the units that its `bands` declare; one that it lacks reads
    as nodata. Its files cover its `footprints`, and nothing beyond those is written back. `empty` has no valid cell.
    `files` are all that the run reads. `understood` has a row for each date, and `left_out` what was not used.
    `found` and `masks`, which holds each granule's own, lead back to the files.
    """

    name: str
    times: list[datetime]
    dates: list[Inputs]
    bands: list[list[BandProfile]]
    footprints: list[list[Window]]
    empty: Inputs
    grid: Grid
    profile: Profile
    roles: list[str]
    sensors: list[str]
    files: set[str]
    understood: list[dict[str, Any]]
    left_out: dict[str, list[str]]
    warnings: list[str]
    found: FoundSeries
    masks: dict[Granule, Source]

    def has_own_units(self, date: int) -> bool:
        """Whether that date is stored otherwise than the series' `profile` says."""
        own, usual = (
            [(band.scale, band.offset, str(band.nodata)) for band in bands]
            for bands in (self.bands[date], self.profile.bands)
        )
        return own != usual


def read_series(values: Values, scratch: Path, workers: Workers) -> list[SeriesInputs]:
    """One for each variable or area that must stay apart, the largest first. Tells the user what was understood.

    The dates are read through files in `scratch`, which must last as long as they do.
    """
    shared = Inputs("", **{**given_fields(values), "fill_all": True})
    folder = Path(tempfile.mkdtemp(prefix="inputs", dir=scratch))
    told = workers.call(lambda: understand_values(values, folder, shared.mask_rule))
    _require_one_kind(told)
    if shared.exclude is not None:
        exclude = shared.exclude.path if isinstance(shared.exclude, Source) else os.fspath(shared.exclude)
        told.files.update(files_behind(exclude))
    named = (shared.exclude_polygons and shared.exclude_polygons.path, values.get("DATES"))
    told.files.update(name for name in named if isinstance(name, str) and os.path.isfile(name))
    roles = _roles_of(told, values.get("BAND_ROLES") or "")
    for line in lines_of(told):
        workers.monitor.info(line)
    workers.warn(*told.warnings, *dict.fromkeys(text for series in told.series for text in series.warnings))
    virtual = VirtualRasters(folder, shared.nodata)
    for series in told.series:
        layers = [each for own in series.granules for each in (*own.layers, *(own.mask.layers if own.mask else ()))]
        needed = _needed_of(series, shared.extent, values.get("EXTENT_CRS", ""))
        workers.call(functools.partial(make_readable, list(dict.fromkeys(layers)), folder, needed))
    return workers.call(lambda: [_inputs_of(*each, told, shared, virtual) for each in zip(told.series, roles)])


def understand_values(values: Values, scratch: Path, rule: MaskRule | None = None) -> Understanding:
    output = values.get("OUTPUT_FOLDER")
    return understand(
        values["INPUTS"],
        FileFinder(scratch, Path(os.path.realpath(output)) if output else None),
        masks=values.get("MASKS") or (),
        dates=given_dates(values.get("DATES") or ""),
        rule=rule,
        offset=values.get("OFFSET"),
    )


def _needed_of(series: FoundSeries, extent: Sequence[float], crs: str) -> Grid | None:
    """The most ground that a run on an `extent` looks at, whatever its number of layers."""
    if not len(extent):
        return None
    return series.grid.cut(Preview.of(series.grid, extent, series.granules[0].name, len(series.dates), crs=crs).around)


def _require_one_kind(told: Understanding) -> None:
    for series in told.series:
        names = {bool(each.file.profile.complex_type): each.file.name for date in series.dates for each in date.layers}
        if len(names) > 1:
            raise RasterMendError(
                tr("{name} holds complex values, but {other} does not.", name=names[True], other=names[False])
            )


def _roles_of(told: Understanding, override: str) -> list[list[str]]:
    """BAND_ROLES is for the first series."""
    roles = []
    for series in told.series:
        found = [layer.role for layer in series.bands]
        roles.append([role if role == "index" or role not in found[:place] else "" for place, role in enumerate(found)])
    return [given_roles(override, len(roles[0])), *roles[1:]] if override.strip() else roles


def _inputs_of(
    series: FoundSeries, roles: list[str], told: Understanding, shared: Inputs, virtual: VirtualRasters
) -> SeriesInputs:
    masks = {each: virtual.mask([each.mask], series.grid) for each in series.granules if each.mask}
    dates, bands, profile = [], [], virtual.profile(series)
    for date in series.dates:
        checkpoint()
        sun = told.descriptions.sun_of(date.layers[0].file)
        items = {} if sun is None else {"SUN_AZIMUTH": f"{sun[0]:g}", "SUN_ZENITH": f"{90 - sun[1]:g}"}
        source, own = virtual.image(series, date, items)
        dates.append(_with_mask(replace(shared, source=source), date, series.grid, masks, virtual))
        bands.append(own)
    understood = rows_of(series)
    for row, inputs in zip(understood, dates):
        row["mask_kind"] = row["mask_kind"] and inputs.mask_kind
    return SeriesInputs(
        series.name,
        [date.time for date in series.dates],
        dates,
        bands,
        [_footprints(date, series.grid) for date in series.dates],
        replace(shared, source=virtual.empty(profile)),
        series.grid,
        profile,
        roles,
        [date.sensor for date in series.dates],
        told.files,
        understood,
        told.left_out,
        [*told.warnings, *series.warnings],
        series,
        masks,
    )


def _with_mask(
    inputs: Inputs, date: Overpass, grid: Grid, masks: dict[Granule, Source], virtual: VirtualRasters
) -> Inputs:
    """A mask's name tells its kind, unless the user did."""
    own = list(dict.fromkeys(granule.mask for granule in date.granules if granule.mask))
    if not own:
        return replace(inputs, mask_grow=None) if masks and not inputs.grow_nodata else inputs
    kind = own[0].first.mask_kind or "values" if inputs.mask_rule == MaskRule() else inputs.mask_kind
    mask = virtual.mask(own, grid) if len(own) > 1 else next(masks[each] for each in date.granules if each.mask)
    return replace(inputs, mask=mask, mask_kind=kind)


def _footprints(date: Overpass, grid: Grid) -> list[Window]:
    grids = dict.fromkeys(layer.grid for layer in date.layers)
    whole = not grid.placed or grid.wraps
    windows = (grid.extent if whole or not own.placed else own.bounds_in(grid).clipped(grid.extent) for own in grids)
    return list(dict.fromkeys(windows))
