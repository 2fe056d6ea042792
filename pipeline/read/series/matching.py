"""Gives the layers that are one band of the series one key, by what they are and never by their position alone."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import TypeVar

import numpy as np

from ....core.sensors.layer_names import without_resolution, words_of
from ....core.sensors.roles import sensor_by_numbers
from ....core.sensors.table import found_in
from ....core.series.dates import without_dates
from .layers import SeriesLayer
from .places import Places

Item = TypeVar("Item")
Key = TypeVar("Key", bound=Hashable)
BY_POSITION = "#"
_NARROW_NIR = 852
_MOST_CODES, _LEAST_EVEN = 32, 0.6
"""Flags take few values, in patches. Chosen by hand, and only ever applied beside another variable."""


def grouped(items: Iterable[Item], key: Callable[[Item], Key]) -> dict[Key, list[Item]]:
    groups: dict[Key, list[Item]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return groups


def match_bands(layers: Sequence[SeriesLayer], places: Places) -> None:
    """Sets the `key` and `quantity` of data layers, and the `use` of those that turn out to be something else."""
    unknown = [layer for layer in layers if layer.sensor is None and layer.number]
    sensor = sensor_by_numbers(list(dict.fromkeys(text for layer in unknown for text in layer.texts[:1])))
    if sensor is not None and sensor.family == "sentinel2":
        for layer in unknown:
            layer.know_sensor(sensor)
    for layer in layers:
        layer.key = _plain_key(layer)
        # The panchromatic band would put the whole series on its grid.
        if layer.place is None and layer.key == "B8" and layer.sensor and len({each.number for each in layers}) > 1:
            layer.use = "ancillary"
    _match_near_infrared(layers)
    for image in grouped(layers, lambda layer: (layer.file, layer.time, layer.turn)).values():
        quantities = {_quantity_of(layer) for layer in image}
        for layer in image:
            shared = _quantity_of(layer) if len(quantities) == 1 else "toa" * layer.top_of_atmosphere
            layer.quantity = f"{shared} {layer.daytime}".strip()
    root = len(os.path.commonprefix([layer.file.path.parent.parts for layer in layers]))  # noqa: RUF071
    for alike in grouped(layers, lambda layer: (layer.quantity, layer.key)).values():
        _tell_apart(alike, places, root)
    _find_flags([layer for layer in layers if layer.use == "data"])


def _plain_key(layer: SeriesLayer) -> str:
    if layer.role == "thermal" and found_in(" ".join(layer.texts[:1]), r"(st_)?b11|lwir12|tirs?[-_ ]?2|vcid_2"):
        return "thermal 2"
    by_wavelength = f"{layer.wavelength:g} nm" if layer.wavelength else ""
    return layer.key or layer.role or (layer.number and f"B{layer.number}") or by_wavelength or layer.file.variable


def _quantity_of(layer: SeriesLayer) -> str:
    if layer.role == "thermal":
        return "radiance" if layer.top_of_atmosphere and layer.file.profile.dtype.kind != "f" else "temperature"
    return "index" if layer.role == "index" else "toa" * layer.top_of_atmosphere


def _match_near_infrared(layers: Sequence[SeriesLayer]) -> None:
    """Where one sensor has a broad and a narrow band, the others' one band joins the nearer; else there is one band."""
    sensors = grouped((each for each in layers if each.role in ("nir", "nir08")), lambda layer: layer.sensor_name)
    single = [layer for own in sensors.values() if len({each.role for each in own}) == 1 for layer in own]
    has_both = len(single) < sum(map(len, sensors.values()))
    narrow = has_both and any(layer.role == "nir08" or layer.wavelength >= _NARROW_NIR for layer in single)
    for layer in single:
        layer.key = layer.role = "nir08" if narrow else "nir"


def _tell_apart(layers: list[SeriesLayer], places: Places, root: int) -> None:
    """Adds to each key the words that distinguish layers of one time and place, on two dates or more: VV and VH."""
    moments = grouped(layers, lambda layer: (layer.time or layer.file, layer.turn, layer.sensor_name, layer.tile))
    together = [each for moment in moments.values() for each in places.by_footprint(moment) if len(each) > 1]
    words = {layer: _words(layer, root) for layer in layers} if together else {}
    dates: dict[tuple[str, int], set[object]] = {}
    for group in together:
        own = [words[layer] for layer in group]
        for word in set.union(*own) - set.intersection(*own):
            dates.setdefault(word, set()).add((group[0].time or group[0].file, group[0].turn))
    telling = {word for word, seen in dates.items() if len(seen) > 1}
    for layer in layers if telling else ():
        layer.key = " ".join([layer.key, *(word for word, _ in sorted(words[layer] & telling))]).strip()
    for image in grouped(layers, lambda layer: (layer.file, layer.time, layer.turn, layer.key)).values():
        for layer in image if len(image) > 1 or not image[0].key else ():
            layer.key = f"{layer.key} {BY_POSITION}{(layer.place or 0) + 1}".strip()


def _words(layer: SeriesLayer, root: int) -> set[tuple[str, int]]:
    """Each with the number of its occurrence, since a folder vv_vh holds the word for both bands."""
    text = without_dates(
        f"{' '.join(layer.file.path.with_suffix('').parts[root:])} {layer.file.variable} {layer.label}"
    )
    if layer.role or layer.number:
        text = without_resolution(text)
    known = layer.sensor is not None and bool(layer.role or layer.number)
    counts = Counter(word for word in words_of(text) if not (known and word.isdigit()))
    return {(word, turn) for word, count in counts.items() for turn in range(count)}


def _find_flags(layers: Sequence[SeriesLayer]) -> None:
    bands = list(grouped(layers, lambda layer: (layer.quantity, layer.key)).values())
    # A band that only its position tells is one of a stack's own, unless its file has no other.
    nameless = [own for own in bands if not (own[0].role or own[0].wavelength)]
    unknown = [own for own in nameless if BY_POSITION not in own[0].key or all(each.file.bands == 1 for each in own)]
    flags = [own for own in unknown if len(bands) > 1 and _holds_flags(own)]
    for own in flags if len(flags) < len(bands) else ():
        for layer in own:
            layer.use = "quality"


def _holds_flags(layers: list[SeriesLayer]) -> bool:
    if "flag_masks" in layers[0].file.profile.bands[layers[0].band].metadata:
        return True
    picked = [layers[len(layers) * quarter // 4] for quarter in (1, 2, 3)]
    pictures = [layer.file.sample(layer.band) for layer in dict.fromkeys(picked)]
    values = np.concatenate([picture[np.isfinite(picture)] for picture in pictures])
    steps = np.concatenate([np.diff(picture).ravel() for picture in pictures])
    steps = steps[np.isfinite(steps)]
    if not steps.size or (values % 1).any():
        return False
    return len(np.unique(values)) <= _MOST_CODES and bool((steps == 0).mean() > _LEAST_EVEN)
