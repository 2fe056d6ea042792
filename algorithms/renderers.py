"""The styles of output layers. Each takes a layer and a band, counted from 1."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

from qgis.core import (
    QgsColorRampShader,
    QgsContrastEnhancement,
    QgsGradientColorRamp,
    QgsGradientStop,
    QgsMultiBandColorRenderer,
    QgsPalettedRasterRenderer,
    QgsRasterLayer,
    QgsRasterRenderer,
    QgsSingleBandGrayRenderer,
    QgsSingleBandPseudoColorRenderer,
)
from qgis.PyQt.QtGui import QColor

from ..core.messages import tr
from ..core.run.clouds import CLASS_COLOURS, class_names
from ..core.sensors.roles import role_named
from ..pipeline.rasters.description import BandProfile
from ..pipeline.rasters.raster import Raster
from ..pipeline.reports.pictures import RAMP, STATE_COLOURS, bands_by_roles, display_bands

_SAMPLE_PIXELS = 250_000
_INDEX_RAMP = ((140, 81, 10), (245, 245, 245), (0, 114, 178))
_GREENNESS_RAMP = ((120, 72, 20), (235, 225, 170), (20, 100, 40))
_MODIS_BANDS = (6, 2, 1)


def natural(layer: QgsRasterLayer, band: int) -> QgsRasterRenderer:
    """As near true colour as the bands' wavelengths allow."""
    bands = _bands(layer)
    good = [place for place, profile in enumerate(bands) if profile.number("bbl") != 0]
    return _composite(layer, [place + 1 for place in display_bands(bands, good)])


def modis(layer: QgsRasterLayer, band: int) -> QgsRasterRenderer:
    """Band 6 as red, so that its dead rows and their repair show."""
    return _composite(layer, _MODIS_BANDS if layer.bandCount() >= max(_MODIS_BANDS) else [1])


def states(layer: QgsRasterLayer, band: int) -> QgsRasterRenderer:
    """A legend from the names that the file gives its codes."""
    return _palette(layer, band, _bands(layer)[band - 1].categories or [])


def mask(layer: QgsRasterLayer, band: int) -> QgsRasterRenderer:
    return _palette(layer, band, [tr("Valid"), tr("Damaged")])


def classes(layer: QgsRasterLayer, band: int) -> QgsRasterRenderer:
    entries = QgsPalettedRasterRenderer.classDataFromRaster(layer.dataProvider(), band)
    for place, entry in enumerate(entries):
        entry.color, entry.label = _distinct_colour(place), tr("Class {number}", number=int(entry.value))
    return QgsPalettedRasterRenderer(layer.dataProvider(), band, entries)


def clouds(layer: QgsRasterLayer, band: int) -> QgsRasterRenderer:
    entries = [
        QgsPalettedRasterRenderer.Class(code, QColor(*colour), name)
        for code, (colour, name) in enumerate(zip(CLASS_COLOURS, class_names()))
    ]
    return QgsPalettedRasterRenderer(layer.dataProvider(), band, entries)


def errors(layer: QgsRasterLayer, band: int) -> QgsRasterRenderer:
    highest = _limits(layer, band)[1]
    return _ramp(layer, band, RAMP, 0, float(f"{highest:.2g}") if math.isfinite(highest) and highest > 0 else 1)


def index(layer: QgsRasterLayer, band: int) -> QgsRasterRenderer:
    return _ramp(layer, band, _INDEX_RAMP, -1, 1)


def by_roles(layer: QgsRasterLayer, roles: Sequence[str]) -> QgsRasterRenderer:
    """True colour or an index's ramp, if the layer has the bands with these `roles`; else as QGIS shows it."""
    if len(roles) != layer.bandCount() or not any(roles):
        return layer.renderer().clone()
    if list(roles) == ["index"]:
        is_green = role_named(layer.bandName(1)) == "index"
        return _ramp(layer, 1, _GREENNESS_RAMP if is_green else _INDEX_RAMP, *_limits(layer, 1))
    return _composite(layer, [band + 1 for band in bands_by_roles(roles, len(roles))])


def stretch_anew(layer: QgsRasterLayer) -> None:
    """Keep the bands of a colour picture, and fit its stretch to the layer's own values."""
    if isinstance(layer.renderer(), QgsMultiBandColorRenderer) and len(bands := layer.renderer().usesBands()) == 3:
        layer.setRenderer(_composite(layer, bands))


RENDERERS: dict[str, Callable[[QgsRasterLayer, int], QgsRasterRenderer]] = {
    make.__name__: make for make in (natural, modis, states, mask, classes, clouds, errors, index)
}


def _bands(layer: QgsRasterLayer) -> list[BandProfile]:
    with Raster(layer.source()) as raster:
        return raster.profile.bands[: raster.bands]


def _limits(layer: QgsRasterLayer, band: int) -> tuple[float, float]:
    return layer.dataProvider().cumulativeCut(band, 0.02, 0.98, layer.extent(), _SAMPLE_PIXELS)


def _stretch(layer: QgsRasterLayer, band: int) -> QgsContrastEnhancement:
    stretch = QgsContrastEnhancement(layer.dataProvider().dataType(band))
    stretch.setContrastEnhancementAlgorithm(QgsContrastEnhancement.ContrastEnhancementAlgorithm.StretchToMinimumMaximum)
    lowest, highest = _limits(layer, band)
    stretch.setMinimumValue(lowest)
    stretch.setMaximumValue(highest)
    return stretch


def _composite(layer: QgsRasterLayer, bands: Sequence[int]) -> QgsRasterRenderer:
    """One band in grey, or three as red, green and blue."""
    if len(bands) == 1:
        grey = QgsSingleBandGrayRenderer(layer.dataProvider(), bands[0])
        grey.setContrastEnhancement(_stretch(layer, bands[0]))
        return grey
    colour = QgsMultiBandColorRenderer(layer.dataProvider(), *bands)
    colour.setRedContrastEnhancement(_stretch(layer, bands[0]))
    colour.setGreenContrastEnhancement(_stretch(layer, bands[1]))
    colour.setBlueContrastEnhancement(_stretch(layer, bands[2]))
    return colour


def _distinct_colour(place: int) -> QColor:
    return QColor.fromHsv(place * 137 % 360, 150 + place % 2 * 60, 230 - place % 3 * 35)


def _palette(layer: QgsRasterLayer, band: int, names: Sequence[str]) -> QgsRasterRenderer:
    """Code 0, valid, is transparent, so that the layer can lie over the scene."""
    colours = [QColor(0, 0, 0, 0), *(QColor(*colour) for colour in STATE_COLOURS[1:])]
    colours += [_distinct_colour(code) for code in range(len(colours), len(names))]
    entries = [QgsPalettedRasterRenderer.Class(code, colours[code], name) for code, name in enumerate(names)]
    return QgsPalettedRasterRenderer(layer.dataProvider(), band, entries)


def _ramp(
    layer: QgsRasterLayer, band: int, colours: Sequence[tuple[int, int, int]], lowest: float, highest: float
) -> QgsRasterRenderer:
    stops = [QgsGradientStop(place / (len(colours) - 1), QColor(*colour)) for place, colour in enumerate(colours)]
    renderer = QgsSingleBandPseudoColorRenderer(layer.dataProvider(), band)
    renderer.setClassificationMin(lowest)
    renderer.setClassificationMax(highest)
    ramp = QgsGradientColorRamp(stops[0].color, stops[-1].color, False, stops[1:-1])
    renderer.createShader(ramp, QgsColorRampShader.Type.Interpolated)
    return renderer
