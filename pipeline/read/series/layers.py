"""Says what each band of each file is: its time, its sensor, its role, or the kind of mask."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime

from osgeo import gdal

from ....core.messages import RasterMendError
from ....core.sensors.layer_names import daytime_of, is_top_of_atmosphere, tile_of, use_of
from ....core.sensors.quality_codes import mask_kind_of
from ....core.sensors.roles import band_number, band_roles, is_generic, role_of, spelling_in, without_band_words
from ....core.sensors.table import Sensor, found_in, sensor_of
from ....core.series.dates import date_in
from ...rasters.description import BandProfile, wavelengths_of
from ...rasters.grid import Grid
from ...rasters.raster import Source
from .descriptions import Descriptions
from .files import DATE_ITEMS, SeriesFile

_SENSOR_ITEMS = ("PLATFORM", "SPACECRAFT_ID", "SPACECRAFT_NAME", "PRODUCT", "SHORTNAME", "SENSOR")
_COLOURS = {gdal.GCI_RedBand: "red", gdal.GCI_GreenBand: "green", gdal.GCI_BlueBand: "blue"}
_DATED_FOLDERS = re.compile(r"/((?:19|20)\d\d)/(\d\d?)/(\d\d?)/")


@dataclass(eq=False)
class SeriesLayer:
    """One `band` of a file, from 0. `turn` counts the images of one time in a stack, and `place` the bands of those.

    `texts` may say what it is, the surest first, and `hints` what made it. `use` is as in `use_of`. Layers with one
    `key` and one `quantity` are one band of the series. `packed` is its band with the true scale, offset and nodata,
    which `units` says the origin of. `stored` is where its pixels are read.
    """

    file: SeriesFile
    band: int
    time: datetime | None
    turn: int = 0
    place: int | None = None
    texts: list[str] = field(default_factory=list)
    hints: list[str] = field(default_factory=list)
    use: str = "data"
    mask_kind: str = ""
    sensor: Sensor | None = None
    role: str = ""
    number: str = ""
    wavelength: float = 0
    key: str = ""
    quantity: str = ""
    daytime: str = ""
    tile: str = ""
    top_of_atmosphere: bool = False
    packed: BandProfile = field(default_factory=BandProfile)
    also_missing: list[float] = field(default_factory=list)
    units: str = ""
    stored: tuple[Source, int] = (Source(""), 0)

    @property
    def label(self) -> str:
        return self.file.band_names[self.band]

    @property
    def grid(self) -> Grid:
        return self.file.profile.grid

    @property
    def name(self) -> str:
        return self.file.name if self.file.bands == 1 else f"{self.file.name} [{self.band + 1}]"

    @property
    def sensor_name(self) -> str:
        return self.sensor.name if self.sensor else ""

    def know_sensor(self, sensor: Sensor) -> None:
        self.sensor = sensor
        band = sensor.bands.get(self.number) or next(
            (each for each in sensor.bands.values() if self.role and each.role == self.role), None
        )
        if band is not None and self.role in ("", band.role):
            self.role, self.wavelength = band.role, self.wavelength or band.wavelength


def layers_of(file: SeriesFile, descriptions: Descriptions, count: int, *, lenient: bool) -> list[SeriesLayer]:
    """`count` is the number of dates that an undated stack is known to have. `lenient` passes unclear dates."""
    layers = _timed(file, descriptions, count, lenient)
    images: dict[object, list[SeriesLayer]] = {}
    for layer in layers:
        images.setdefault((layer.time, layer.turn), []).append(layer)
    items = {key.rpartition("#")[2].upper(): text for key, text in file.profile.metadata.items()}
    told = [file.path.stem, file.variable, descriptions.hint_of(file)]
    told += [*(items.get(item, "") for item in _SENSOR_ITEMS), *file.folders]
    for image in images.values():
        _identify(image, [text for text in (image[0].label, *told) if text])
    return layers


def _timed(file: SeriesFile, descriptions: Descriptions, count: int, lenient: bool) -> list[SeriesLayer]:
    if len(set(file.band_times)) > 1:
        turns, layers = Counter[object](), []
        for band, moment in enumerate(zip(file.band_times, file.band_names)):
            layers.append(SeriesLayer(file, band, moment[0], turns[moment]))
            turns[moment] += 1
        return layers
    if count > 1 and file.bands % count == 0:
        return [SeriesLayer(file, band, None, band // (file.bands // count)) for band in range(file.bands)]
    time = None
    with suppress(*([RasterMendError] if lenient else [])):
        time = _own_time(file, descriptions)
    return [SeriesLayer(file, band, time) for band in range(file.bands)]


def _own_time(file: SeriesFile, descriptions: Descriptions) -> datetime | None:
    """By its catalogue, its bands, its name, its metadata, its documents, or the nearest folder with a date."""
    if file.source.time is not None:
        return file.source.time
    items = {**file.profile.domains.get("IMAGERY", {}), **file.profile.metadata}
    texts = [file.source.name, file.path.name, *(items.get(item, "") for item in DATE_ITEMS)]
    texts += [descriptions.time_of(file), *file.folders]
    texts += [f"{year}-{month:0>2}-{day:0>2}" for year, month, day in _DATED_FOLDERS.findall(file.path.as_posix())[-1:]]
    return file.band_times[0] if file.band_times else next(filter(None, map(date_in, filter(None, texts))), None)


def _identify(image: Sequence[SeriesLayer], hints: list[str]) -> None:
    """Of the bands that one file has for one time."""
    file, several = image[0].file, len(image) > 1
    sensor, tile, high = sensor_of(*hints), tile_of(*hints), is_top_of_atmosphere(*hints)
    folder = file.path.parent.name
    whole = [file.variable, file.path.stem if file.alone else ""]
    whole.append(folder if not without_band_words(folder) or folder.lower() == daytime_of(folder) else "")
    bands = [file.profile.bands[layer.band] for layer in image]
    centres = wavelengths_of(bands) or [0.0] * len(bands)
    colours = [_COLOURS.get(band.colour, "") for band in bands]
    roles = band_roles([layer.label for layer in image], centres, colours, hint=" ".join(hints)) if several else [""]
    for place, (layer, role, centre) in enumerate(zip(image, roles, centres)):
        own = "" if is_generic(layer.label) else layer.label
        first = file.bands > 1
        layer.texts = [text for text in ([own, *whole] if first else [*whole, own]) if text]
        layer.hints, layer.tile, layer.top_of_atmosphere = hints, tile, high
        layer.place, layer.stored = place if several else None, (file.source, layer.band)
        layer.daytime = next(filter(None, map(daytime_of, layer.texts)), "")
        _judge_use(layer, [own] if several and any(roles) else layer.texts, sensor)
        named = own if several else next((text for text in layer.texts if without_band_words(text) != text), "")
        layer.number, exact = band_number(named), role_of(named, centre, sensor)
        layer.role, layer.wavelength = role if several and exact != "nir08" else exact, centre
        if sensor is not None and (layer.role or not several or layer.number):
            layer.know_sensor(sensor)
        layer.sensor = sensor
        layer.key = spelling_in(named) if layer.role == "index" else ""


def _judge_use(layer: SeriesLayer, texts: list[str], sensor: Sensor | None) -> None:
    """By the first text that tells: a band's long name may speak of clouds, and it is a band for all that."""
    for text in texts:
        layer.use = use_of(text)
        if layer.use != "data" or without_band_words(text) != text:
            break
    if layer.file.profile.metadata.get("RASTERMEND_METHOD") == "findclouds":
        layer.use = "mask"
    layer.mask_kind = next(filter(None, map(mask_kind_of, texts)), "")
    if layer.mask_kind == "fmask" and sensor is not None and sensor.family == "hls":
        layer.mask_kind = "hls"
    if layer.mask_kind == "landsat_bqa" and found_in(layer.file.path.name, r"L[COT]8\d{13}"):
        layer.use, layer.mask_kind = "quality", ""  # Its bits lay elsewhere before Collection 1.
