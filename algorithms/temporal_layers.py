"""Loads the dates of a series as layers that the temporal controller plays."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import datetime, timedelta

from qgis.core import QgsDateTimeRange, QgsProject, QgsRasterLayer
from qgis.PyQt.QtCore import QDateTime, Qt

from ..core.series.dates import label_of
from ..pipeline.write.series_outputs import DatedLayer
from .renderers import by_roles


def load_dates(project: QgsProject, dates: Sequence[DatedLayer], title: str, roles: Sequence[str] = ()) -> None:
    """Each lasts for its period, or until the next. They share the middle one's stretch, so change shows as change."""
    names = [each.period.title if each.period else label_of(each.time) for each in dates]
    layers = [QgsRasterLayer(_source_of(each), name, "gdal") for each, name in zip(dates, names)]
    times = sorted({each.time for each in dates})
    ends = dict(zip(times, [*times[1:], times[-1] + (times[-1] - times[-2] if len(times) > 1 else timedelta(1))]))
    ends.update({each.time: each.period.end for each in dates if each.period})
    group, renderer = project.layerTreeRoot().insertGroup(0, title), by_roles(layers[len(layers) // 2], roles)
    for layer, each in zip(layers, dates):
        layer.setRenderer(renderer.clone())
        properties = layer.temporalProperties()
        properties.setFixedTemporalRange(QgsDateTimeRange(_moment(each.time), _moment(ends[each.time]), True, False))
        properties.setIsActive(True)
        project.addMapLayer(layer, False)
        group.addLayer(layer).setExpanded(False)


def _source_of(date: DatedLayer) -> str:
    return date.source if date.band is None else f"vrt://{date.source}?bands={date.band + 1}"


def _moment(time: datetime) -> QDateTime:
    return QDateTime.fromString(f"{time.isoformat(timespec='seconds')}Z", Qt.DateFormat.ISODate)
