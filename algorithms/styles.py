"""Names and styles output layers as QGIS loads them."""

from __future__ import annotations

import math
import os
from dataclasses import dataclass
from typing import Any

from qgis.core import (
    QgsColorRampShader,
    QgsGradientColorRamp,
    QgsGradientStop,
    QgsMultiBandColorRenderer,
    QgsPalettedRasterRenderer,
    QgsProcessingContext,
    QgsProcessingLayerPostProcessorInterface,
    QgsProcessingUtils,
    QgsRasterLayer,
    QgsSingleBandPseudoColorRenderer,
)
from qgis.PyQt.QtGui import QColor

from ..core.messages import tr
from ..pipeline.products import state_names
from ..pipeline.reports.pictures import RAMP, STATE_COLOURS

_SAMPLE_PIXELS = 250_000


@dataclass(frozen=True)
class Look:
    """`name` may hold ``{input}``. `style` is input, natural, states, errors, classes, mask or empty; `band` counts from 0."""

    name: str
    style: str = ""
    band: int = 0


class _Styler(QgsProcessingLayerPostProcessorInterface):
    def __init__(self, look: Look, renderer: Any) -> None:
        super().__init__()
        self._look, self._renderer = look, renderer

    def postProcessLayer(self, layer: Any, context: Any, feedback: Any) -> None:
        if isinstance(layer, QgsRasterLayer):
            renderer = self._renderer if self._look.style == "input" else renderer_for(layer, self._look)
            if renderer is not None:
                layer.setRenderer(renderer)
                if self._look.style == "natural":
                    layer.setDefaultContrastEnhancement()
                layer.triggerRepaint()
        _waiting.discard(self)


# QGIS keeps only the C++ half of a post-processor alive.
_waiting: set[_Styler] = set()


def apply_on_load(context: QgsProcessingContext, path: str, look: Look, source: QgsRasterLayer | None) -> None:
    """Style the layer at `path`, if it is to be loaded. A temporary file also gets a telling name."""
    if not context.willLoadLayerOnCompletion(path):
        return
    details = context.layerToLoadOnCompletionDetails(path)
    if os.path.normpath(path).startswith(os.path.normpath(QgsProcessingUtils.tempFolder())):
        details.name = look.name.replace("{input}", "" if source is None else source.name()).strip()
        details.forceName = True
    copies = look.style == "input" and source is not None and source.renderer() is not None
    styler = _Styler(look, source.renderer().clone() if copies and source is not None else None)
    _waiting.add(styler)
    details.setPostProcessor(styler)


def renderer_for(layer: QgsRasterLayer, look: Look) -> Any:
    provider, band = layer.dataProvider(), min(look.band + 1, layer.bandCount())
    if look.style == "natural" and layer.bandCount() >= 3:
        return QgsMultiBandColorRenderer(provider, 3, 2, 1)
    if look.style in ("states", "mask"):
        names = state_names() if look.style == "states" else [tr("Valid"), tr("Damaged")]
        classes = [
            QgsPalettedRasterRenderer.Class(code, QColor(*STATE_COLOURS[code]), name) for code, name in enumerate(names)
        ]
        return QgsPalettedRasterRenderer(provider, band, classes)
    if look.style == "classes":
        classes = QgsPalettedRasterRenderer.classDataFromRaster(provider, band)
        for place, entry in enumerate(classes):
            entry.color = QColor.fromHsv(place * 137 % 360, 150 + place % 2 * 60, 230 - place % 3 * 35)
            entry.label = tr("Class {number}", number=int(entry.value))
        return QgsPalettedRasterRenderer(provider, band, classes)
    if look.style == "errors":
        highest = provider.cumulativeCut(band, 0.02, 0.98, layer.extent(), _SAMPLE_PIXELS)[1]
        stops = [QgsGradientStop(place / (len(RAMP) - 1), QColor(*colour)) for place, colour in enumerate(RAMP)]
        renderer = QgsSingleBandPseudoColorRenderer(provider, band)
        renderer.setClassificationMin(0)
        renderer.setClassificationMax(highest if math.isfinite(highest) and highest > 0 else 1)
        ramp = QgsGradientColorRamp(stops[0].color, stops[-1].color, False, stops[1:-1])
        renderer.createShader(ramp, QgsColorRampShader.Type.Interpolated)
        return renderer
    return None
