"""Sorts layers into granules, each one acquisition of one tile, with its date and its masks."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path

from ....core.messages import RasterMendError, tr
from ....core.sensors.layer_names import without_resolution
from ....core.sensors.quality_bands import MASK_KINDS
from ....core.sensors.roles import without_band_words
from ....core.series.dates import label_of, listed_dates
from ..documents import read_text
from .layers import SeriesLayer
from .matching import grouped
from .places import Places

_PREFERRED = (*MASK_KINDS[1:], "")


@dataclass(eq=False)
class Granule:
    """Layers of data, or the bands of one mask. `time` is None until it is known. The best of `masks` is first."""

    layers: list[SeriesLayer]
    time: datetime | None
    masks: list[Granule] = field(default_factory=list)

    @property
    def first(self) -> SeriesLayer:
        return self.layers[0]

    @property
    def mask(self) -> Granule | None:
        return self.masks[0] if self.masks else None

    @property
    def name(self) -> str:
        files = list(dict.fromkeys(layer.file for layer in self.layers))
        own = sum(layer.file is files[0] for layer in self.layers)
        name = files[0].name if own == files[0].bands else self.first.name
        return name if len(files) == 1 else f"{name} +{len(files) - 1}"

    def part(self, layers: list[SeriesLayer]) -> Granule:
        """With some of its layers, and the masks of their time of day."""
        daytime = layers[0].daytime
        masks = [mask for mask in self.masks if not daytime or mask.first.daytime in ("", daytime)]
        return Granule(layers, self.time, masks)


def granules_of(layers: Sequence[SeriesLayer], places: Places) -> list[Granule]:
    """In the order given. Of a band that came in several pixel sizes or formats, all but the finest is set aside."""
    copies = grouped(layers, lambda layer: (layer.time, layer.turn, layer.quantity, layer.key, _bare_name(layer)))
    for same in copies.values():
        for layer in sorted(same, key=lambda each: places.pixel_size(each.grid))[1:]:
            layer.use = "ancillary" if layer.role or layer.number else layer.use
    moments = grouped(
        (layer for layer in layers if layer.use == "data"),
        lambda each: (each.time or _bare_name(each), each.turn, each.sensor_name, each.tile, each.top_of_atmosphere),
    )
    granules = []
    for group in (each for moment in moments.values() for each in places.by_footprint(moment)):
        distinct = len({(layer.quantity, layer.key) for layer in group}) == len(group)
        for named in [group] if distinct else grouped(group, _bare_name).values():
            distinct = len({(layer.quantity, layer.key) for layer in named}) == len(named)
            parts = [named] if distinct else grouped(named, lambda layer: layer.file).values()
            granules += [Granule(part, part[0].time) for part in parts]
    return granules


def _bare_name(layer: SeriesLayer) -> str:
    return without_resolution(without_band_words(str(layer.file.path.with_suffix(""))))


def match_masks(
    granules: list[Granule], layers: Sequence[SeriesLayer], places: Places, kind: str, *, given: bool
) -> None:
    """By date, tile and the likest name; with no dates, by name, or `given` ones in their order.

    The `kind` that the user chose goes before the others.
    """
    images = grouped(layers, lambda each: (each.file, each.time, each.turn, each.mask_kind, each.daytime, each.use))
    masks = [Granule(image, image[0].time) for image in images.values()]
    by_day, times = grouped(masks, lambda mask: mask.time and mask.time.date()), {each.time for each in granules}
    for place, granule in enumerate(granules):
        first = granule.first
        found = [
            mask
            for mask in by_day.get(granule.time and granule.time.date(), [])
            if _may_belong(mask.first, first, places) and (mask.time == granule.time or mask.time not in times)
        ]
        if granule.time is None or not found:
            starts = tuple(f"{first.file.path.stem}{mark}" for mark in "_.")
            found = [
                mask
                for mask in by_day.get(None, [])
                if (mask.name.startswith(starts) or _bare_name(mask.first) == _bare_name(first))
                and (granule.time is not None or mask.first.turn in (0, first.turn))
            ]
            if given and len(found) != 1 and len(masks) == len(granules) and (granule.time is None or None in by_day):
                found = [masks[place]]
        granule.masks = sorted(found, key=lambda mask: _likeness(first, mask.first, places, kind), reverse=True)
    used = {mask for granule in granules for mask in granule.masks}
    for mask in masks if given else ():
        if mask not in used:
            date = label_of(mask.time) if mask.time else "?"
            raise RasterMendError(tr("The mask {name} ({date}) matches no image.", name=mask.name, date=date))


def _may_belong(mask: SeriesLayer, layer: SeriesLayer, places: Places) -> bool:
    pairs = ((mask.tile, layer.tile), (mask.sensor_name, layer.sensor_name))
    return all(one == other or not (one and other) for one, other in pairs) and places.touch(mask.grid, layer.grid)


def _likeness(layer: SeriesLayer, mask: SeriesLayer, places: Places, kind: str) -> tuple[object, ...]:
    names, paths = zip(*(map(without_resolution, (each.file.name, str(each.file.path))) for each in (layer, mask)))
    return (
        (layer.time, layer.turn) == (mask.time, mask.turn),
        places.same(layer.grid, mask.grid),
        mask.mask_kind == kind,
        mask.use == "mask",
        -_PREFERRED.index(mask.mask_kind),
        *(len(os.path.commonprefix(pair)) for pair in (names, paths)),  # noqa: RUF071
        -places.pixel_size(mask.grid),
    )


def given_dates(given: str | Sequence[datetime]) -> list[tuple[str, datetime]]:
    """DATES, or the file that it names: each date with its image's name, if it has one."""
    if not isinstance(given, str):
        return [("", time) for time in given]
    given = given.strip()
    if os.path.isfile(given):
        dates = listed_dates(read_text(Path(given)))
    elif re.fullmatch(r"[^,\n]*\.(txt|csv)", given, re.IGNORECASE):
        raise RasterMendError(tr("There is no file {path}.", path=given))
    else:
        dates = listed_dates(given)
    if given and not dates:
        raise RasterMendError(tr("'{text}' in DATES is no date. Write dates as 2017-08-29.", text=given[-60:]))
    return dates


def set_dates(granules: list[Granule], dates: Sequence[tuple[str, datetime]]) -> None:
    """The given `dates` override those that were found, and then every granule must have one."""
    if dates and not any(name for name, _ in dates):
        if len(dates) != len(granules):
            raise RasterMendError(
                tr("DATES has {count} dates for {images} images.", count=len(dates), images=len(granules))
            )
        for granule, (_, time) in zip(granules, dates):
            granule.time = time
    else:
        by_name: dict[str, set[Granule]] = {}
        for granule in granules if dates else ():
            for layer in granule.layers:
                for name in (layer.file.path.name, layer.file.path.stem, layer.label):
                    by_name.setdefault(name, set()).add(granule)
        for name, time in dates:
            named = by_name.get(re.split(r"[/\\]", name)[-1], set())
            if len(named) != 1:
                raise RasterMendError(
                    tr("'{name}' in DATES names {count} images, and must name one.", name=name, count=len(named))
                )
            next(iter(named)).time = time
    for granule in granules:
        if granule.time is None:
            raise RasterMendError(
                tr(
                    "No date was found for {name}. Put one such as 2017-08-29 in its name, or give DATES.",
                    name=granule.name,
                )
            )
