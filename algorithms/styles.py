"""Names and styles output layers as QGIS loads them."""

from __future__ import annotations

import os
from dataclasses import dataclass
from typing import Any

from qgis.core import (
    QgsProcessingContext,
    QgsProcessingLayerPostProcessorInterface,
    QgsProcessingUtils,
    QgsProject,
    QgsRasterLayer,
)
from qgis.PyQt.QtGui import QColor

from .renderers import RENDERERS, stretch_anew


@dataclass(frozen=True)
class Look:
    """`name` may hold ``{input}``, which stands for `source` or else the input layer's name.

    `style` is a key of `RENDERERS`, "input" for the input's own style, or empty. `band` counts from 0.
    `black_gaps` keeps the layers below from showing through nodata.
    """

    name: str
    style: str = ""
    band: int = 0
    source: str = ""
    black_gaps: bool = False
    stretched_anew: bool = False


class _Styler(QgsProcessingLayerPostProcessorInterface):
    def __init__(self, path: str, look: Look, copied: Any, result: str) -> None:
        super().__init__()
        self._path, self._look, self._copied, self._result = path, look, copied, result

    def postProcessLayer(self, layer: Any, context: Any, feedback: Any) -> None:
        if isinstance(layer, QgsRasterLayer) and self._look.style:
            make = RENDERERS["natural" if self._look.style == "input" else self._look.style]
            layer.setRenderer(self._copied or make(layer, min(self._look.band + 1, layer.bandCount())))
            if self._look.stretched_anew:
                stretch_anew(layer)
            if self._look.black_gaps:
                layer.renderer().setNodataColor(QColor("black"))
            # A new renderer can fold the legend in the panel while its node still counts as expanded.
            node = QgsProject.instance().layerTreeRoot().findLayer(layer)
            if node is not None and node.isExpanded():
                node.setExpanded(False)
                node.setExpanded(True)
            layer.triggerRepaint()
        _put_under(layer, self._result)
        _waiting.pop(self._path, None)


def _put_under(layer: Any, result: str) -> None:
    """Before QGIS 3.32, each layer that is loaded lands on top, so the uncertainty could hide the `result`."""
    node = QgsProject.instance().layerTreeRoot().findLayer(layer)
    siblings = [] if node is None else node.parent().children()
    below = siblings[siblings.index(node) + 1 :] if siblings else []
    covered = next(
        (each for each in below if getattr(each, "layer", lambda: None)() and each.layer().source() == result), None
    )
    if covered is not None and layer.source() != result:
        parent = node.parent()
        parent.insertChildNode(siblings.index(node), covered.clone())
        parent.removeChildNode(covered)


# QGIS keeps only the C++ half of a post-processor alive.
_waiting: dict[str, _Styler] = {}


def apply_on_load(
    context: QgsProcessingContext, path: str, look: Look, source: QgsRasterLayer | None, result: str = ""
) -> None:
    """Style the layer at `path`, if it is to be loaded, and keep it under `result`. A temporary file is named."""
    if not context.willLoadLayerOnCompletion(path):
        return
    if source is not None and _is_temporary(source.source()) and context.temporaryLayerStore().mapLayer(source.id()):
        source = None  # An earlier step of a model made it, so nobody has named or styled it.
    details = context.layerToLoadOnCompletionDetails(path)
    source_name = look.source or ("" if source is None else source.name())
    if _is_temporary(path) and (source_name or "{input}" not in look.name):
        details.name, details.forceName = look.name.replace("{input}", source_name), True
    copied = source.renderer() if look.style == "input" and source is not None else None
    _waiting[path] = _Styler(path, look, None if copied is None else copied.clone(), result)
    if hasattr(details, "layerSortKey"):
        details.layerSortKey = int(path == result)
    details.setPostProcessor(_waiting[path])


def _is_temporary(path: str) -> bool:
    return os.path.normpath(path).startswith(os.path.normpath(QgsProcessingUtils.tempFolder()))
