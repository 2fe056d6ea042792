"""Parts granules into series that must stay apart, and joins the granules of one pass into one date."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta

from ....core.messages import RasterMendError, tr
from ....core.sensors.roles import centre_of
from ...rasters.grid import Grid
from .files import natural_key
from .granules import Granule
from .layers import SeriesLayer
from .matching import BY_POSITION, grouped
from .places import Places, joined

_ONE_PASS = timedelta(minutes=20)
"""A satellite's next orbit is 100 minutes later, and the granules of one lie seconds to minutes apart."""
_SPARSE = timedelta(hours=6)
"""Images that are typically this far apart come from passes, and not from a sensor that stares."""


@dataclass(eq=False)
class Overpass:
    """One date of a series. Where its granules overlap, the first counts."""

    time: datetime
    granules: list[Granule]

    @property
    def layers(self) -> list[SeriesLayer]:
        return [layer for granule in self.granules for layer in granule.layers]

    @property
    def sensor(self) -> str:
        return self.granules[0].first.sensor_name


@dataclass(eq=False)
class FoundSeries:
    """`bands` holds a typical layer for each key, in the series' order. `name` is empty if it is the only series."""

    dates: list[Overpass]
    bands: list[SeriesLayer]
    grid: Grid
    name: str = ""
    warnings: list[str] = field(default_factory=list)

    @property
    def granules(self) -> list[Granule]:
        return [granule for date in self.dates for granule in date.granules]


def series_of(granules: Sequence[Granule], places: Places) -> list[FoundSeries]:
    """One for each quantity, area and set of bands that share no date with the others; the largest first."""
    parts = [
        granule.part(layers)
        for granule in granules
        for layers in grouped(granule.layers, lambda layer: layer.quantity).values()
    ]
    areas, found = places.areas(part.first.grid for part in parts), []
    for own in grouped(parts, lambda part: (part.first.quantity, areas[part.first.grid])).values():
        warnings = _settle_positions(own)
        dates = _passes(own, places)
        linked = joined(dict.fromkeys(tuple(layer.key for layer in date.layers) for date in dates))
        for members in grouped(dates, lambda date: linked[date.layers[0].key]).values():  # noqa: B023
            grid = places.common_grid([layer for date in members for layer in date.layers])
            found.append(FoundSeries(members, _bands_of(members), grid, warnings=list(warnings)))
    return sorted(found, key=lambda series: (len(series.dates) < 2, -len(series.dates) * len(series.bands)))


def name_series(found: Sequence[FoundSeries]) -> None:
    """Short names that are fit for files."""
    counts = Counter[str]()
    for series in found if len(found) > 1 else ():
        first = series.bands[0]
        name = first.quantity or ("reflectance" if first.role else first.key.replace(BY_POSITION, "band"))
        name = "_".join("".join(each if each.isalnum() else " " for each in name).split())
        counts[name] += 1
        series.name = name if counts[name] == 1 else f"{name}_{counts[name]}"


def _settle_positions(granules: list[Granule]) -> list[str]:
    """Bands that say nothing of themselves can only be matched by position, so every date must have as many."""
    bare = [granule for granule in granules if all(layer.key.startswith(BY_POSITION) for layer in granule.layers)]
    if not bare:
        return []
    usual = max(grouped(granules, lambda granule: len(granule.layers)).values(), key=len)[0]
    for granule in granules:
        if len(granule.layers) != len(usual.layers):
            raise RasterMendError(
                tr(
                    "{name} has {bands} band(s), but {other} has {expected}. Every date needs the same bands.",
                    name=granule.name,
                    bands=len(granule.layers),
                    other=usual.name,
                    expected=len(usual.layers),
                )
            )
    unnamed = set(bare)
    named = grouped((each for each in granules if each not in unnamed), lambda each: tuple(_keys(each.layers)))
    if not named:
        return []
    model = max(named.values(), key=len)[0]
    for granule in bare:
        for layer, like in zip(granule.layers, _ordered(model.layers)):
            layer.key = like.key
    return [
        tr(
            "The bands of {count} image(s), such as {name}, have no names. They are taken to lie as in {other}.",
            count=len(bare),
            name=bare[0].name,
            other=model.name,
        )
    ]


def _keys(layers: list[SeriesLayer]) -> list[str]:
    return [layer.key for layer in _ordered(layers)]


def _ordered(layers: list[SeriesLayer]) -> list[SeriesLayer]:
    """As in their file if they share one, else by wavelength and name."""
    if len({layer.file for layer in layers}) == 1:
        return sorted(layers, key=lambda layer: layer.band)
    return sorted(layers, key=lambda layer: (layer.wavelength or centre_of(layer.role), natural_key(layer.key)))


def _bands_of(dates: list[Overpass]) -> list[SeriesLayer]:
    """Each band as the commonest sensor has it. Where one file has them all, in its order."""
    sensors = Counter(date.sensor for date in dates)
    typical: dict[str, SeriesLayer] = {}
    for date in sorted(dates, key=lambda each: (-sensors[each.sensor], -len(each.granules[0].layers))):
        for layer in date.layers:
            typical.setdefault(layer.key, layer)
    return _ordered(list(typical.values()))


def _passes(granules: list[Granule], places: Places) -> list[Overpass]:
    timed = sorted(
        ((granule.time or datetime.min, granule) for granule in granules),
        key=lambda each: (each[0], str(each[1].first.file.path), each[1].first.band),
    )
    sparse = timed[-1][0] - timed[0][0] > _SPARSE * len(timed)
    dates: list[Overpass] = []
    for time, granule in timed:
        reach = _ONE_PASS if sparse or granule.first.sensor else timedelta(0)
        near = itertools.takewhile(lambda date: time - date.time <= reach, reversed(dates))  # noqa: B023
        date = next((date for date in near if _is_same_pass(date, granule, time, places)), None)
        if date is None:
            dates.append(Overpass(time, [granule]))
        else:
            date.granules.append(granule)
    return dates


def _is_same_pass(date: Overpass, granule: Granule, time: datetime, places: Places) -> bool:
    """Two images of one place, with only their day known and no sensor, may be a morning's and an afternoon's."""
    first, other = granule.first, date.granules[0].first
    kinds = {each.mask.first.mask_kind for each in (granule, *date.granules) if each.mask}
    if first.sensor_name != date.sensor or len(kinds) > 1 or any(layer.file is first.file for layer in date.layers):
        return False
    apart = first.tile != other.tile or not places.same(first.grid, other.grid)
    return apart or first.sensor is not None or time.time() != datetime.min.time()
