"""Parameters that take QGIS layers, which are read as the pipeline's sources and polygons."""

from __future__ import annotations

import math
import os
import re
from dataclasses import replace
from typing import Any

from qgis.core import (
    NULL,
    QgsCoordinateReferenceSystem,
    QgsFeatureRequest,
    QgsProcessing,
    QgsProcessingContext,
    QgsProcessingFeatureSource,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterExtent,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterMultipleLayers,
    QgsProcessingParameterRasterLayer,
    QgsProcessingParameters,
    QgsProcessingUtils,
    QgsProviderRegistry,
    QgsRasterLayer,
    QgsRectangle,
)

from ..core.messages import RasterMendError, tr
from ..core.run.given import Polygons, VectorFeatures, naming_field
from ..pipeline.assessment.series_diagnosis import holds_series
from ..pipeline.rasters.addresses import is_address
from ..pipeline.rasters.files_behind import files_behind, refuse_web_layer
from ..pipeline.rasters.raster import Raster, Source
from ..pipeline.rasters.zarr_arrays import ZarrName
from ..pipeline.read.catalogues import may_be_catalogue
from .parameters import Field

_WEB_PROVIDERS = ("wms", "wcs", "arcgismapserver")
_GDAL_NAME = re.compile(r"/vsi|\w{2,}:")


class _RasterParameter(QgsProcessingParameterRasterLayer):
    def checkValueIsAcceptable(self, value: Any, context: QgsProcessingContext | None = None) -> bool:
        return _is_not_for_qgis(value) or bool(super().checkValueIsAcceptable(value, context))


class _RasterOrSeriesParameter(_RasterParameter):
    def checkValueIsAcceptable(self, value: Any, context: QgsProcessingContext | None = None) -> bool:
        return _is_series(value) or super().checkValueIsAcceptable(value, context)


class _RastersParameter(QgsProcessingParameterMultipleLayers):
    def checkValueIsAcceptable(self, value: Any, context: QgsProcessingContext | None = None) -> bool:
        given = value if isinstance(value, (list, tuple)) else [value]
        rest = [each for each in given if not _is_not_for_qgis(each)]
        if len(rest) == len(given):
            return bool(super().checkValueIsAcceptable(value, context))
        return not rest or bool(super().checkValueIsAcceptable(rest, context))


def _is_not_for_qgis(value: Any) -> bool:
    """To load these, QGIS would download a whole file, ask for others beside it, or follow a VRT to the web."""
    if not isinstance(value, str):
        return False
    name = decoded(value)[0]
    try:
        files_behind(name)
    except RasterMendError:
        return True  # Opening it says why.
    return is_address(name) or ZarrName.of(name) is not None or may_be_catalogue(name)


def _is_series(value: Any) -> bool:
    """QGIS would load no folder, and no NetCDF file of several variables."""
    try:
        return isinstance(value, str) and os.path.exists(value) and holds_series(value)
    except RasterMendError:
        return True  # Opening it says why.


def _named(value: str) -> Source:
    name, options = decoded(value)
    return Source(name, open_options=options)


def input_layer(parameters: dict[str, Any], context: QgsProcessingContext) -> QgsRasterLayer | None:
    """INPUT as a layer, unless it is an address or the like."""
    if _is_not_for_qgis(parameters.get("INPUT")):
        return None
    definition = QgsProcessingParameterRasterLayer("INPUT")
    return QgsProcessingParameters.parameterAsRasterLayer(definition, parameters, context)


def raster(name: str, label: str, help_text: str) -> Field:
    """Reads as a `Source`."""
    return Field(_RasterParameter(name, label), help_text, _one_raster, early=True)


def raster_or_series(name: str, label: str, help_text: str) -> Field:
    """As `raster`, or the path of a folder, an archive or a NetCDF series."""

    def read(definition: Any, parameters: dict[str, Any], context: QgsProcessingContext) -> Source:
        return (
            Source(parameters[name]) if _is_series(parameters[name]) else _one_raster(definition, parameters, context)
        )

    return Field(_RasterOrSeriesParameter(name, label), help_text, read, early=True)


def rasters(name: str, label: str, help_text: str) -> Field:
    """Reads as a list of `Source`."""
    definition = _RastersParameter(name, label, QgsProcessing.SourceType.TypeRaster)
    return Field(definition, help_text, _all_rasters, early=True)


def rasters_or_folders(name: str, label: str, help_text: str) -> Field:
    """As `rasters`, but a path is taken as it is, so it may be a folder's, a NetCDF file's or a catalogue's."""
    return replace(rasters(name, label, help_text), reader=_paths_or_layers)


def polygons(name: str, label: str, help_text: str) -> Field:
    """Optional; reads as `Polygons`."""
    kinds = [QgsProcessing.SourceType.TypeVectorPolygon]
    return Field(QgsProcessingParameterFeatureSource(name, label, kinds, optional=True), help_text, _polygons)


def features(name: str, label: str, help_text: str) -> Field:
    """Optional points or polygons; reads as `VectorFeatures`."""
    kinds = [QgsProcessing.SourceType.TypeVectorPoint, QgsProcessing.SourceType.TypeVectorPolygon]
    return Field(QgsProcessingParameterFeatureSource(name, label, kinds, optional=True), help_text, _features)


def extent(name: str, label: str, help_text: str) -> Field:
    """Reads as xmin, xmax, ymin and ymax in the CRS of INPUT."""

    def read(definition: Any, parameters: dict[str, Any], context: QgsProcessingContext) -> list[float]:
        if _is_not_for_qgis(parameters.get("INPUT")):
            with Raster(_named(parameters["INPUT"]), splits_complex=True, any_size=True) as opened:
                crs = QgsCoordinateReferenceSystem.fromWkt(opened.grid.crs)
        elif (layer := input_layer(parameters, context)) is not None:
            crs = layer.crs()
        else:
            return []
        return _bounds(QgsProcessingParameters.parameterAsExtent(definition, parameters, context, crs))

    return Field(QgsProcessingParameterExtent(name, label), help_text, read, early=True)


def extent_with_crs(name: str, label: str, help_text: str) -> Field:
    """Reads as xmin, xmax, ymin and ymax, and the WKT of the CRS that they were given in, if any."""

    def read(definition: Any, parameters: dict[str, Any], context: QgsProcessingContext) -> tuple[list[float], str]:
        box = QgsProcessingParameters.parameterAsExtent(definition, parameters, context)
        given = parameters.get(name)
        if type(given) is QgsRectangle or (isinstance(given, str) and re.fullmatch(r"[-+\d.eE,\s]+", given)):
            return _bounds(box), ""  # QGIS would take bare numbers to be in the project's CRS.
        return _bounds(box), QgsProcessingParameters.parameterAsExtentCrs(definition, parameters, context).toWkt()

    return Field(QgsProcessingParameterExtent(name, label), help_text, read, early=True)


def _bounds(box: QgsRectangle) -> list[float]:
    return [box.xMinimum(), box.xMaximum(), box.yMinimum(), box.yMaximum()]


def with_datasets_loaded(value: Any) -> Any:
    """`value` with layers in place of GDAL's names, such as NETCDF:"a.nc":red, which Processing takes for paths."""
    if isinstance(value, (list, tuple)):
        return [with_datasets_loaded(each) for each in value]
    if isinstance(value, str) and (_GDAL_NAME.match(value) or "|option:" in value) and not _is_not_for_qgis(value):
        layer = QgsRasterLayer(value, os.path.basename(value), "gdal", QgsRasterLayer.LayerOptions(False))
        if layer.isValid():
            return layer
    return value


def decoded(source: str) -> tuple[str, list[str]]:
    """GDAL's name for a layer's source, and its open options."""
    if is_address(source):
        # QGIS would re-encode a signature.
        name, *options = source.split("|option:")
        return name, options
    if "|" not in source:
        return source, []
    registry = QgsProviderRegistry.instance()
    parts = registry.decodeUri("gdal", source)
    options = list(parts.pop("openOptions", None) or [])
    return registry.encodeUri("gdal", parts), options


def source_of(layer: QgsRasterLayer) -> Source:
    """A layer's file, with the nodata, CRS and classes that were set in the layer's properties."""
    if layer.providerType() in _WEB_PROVIDERS:
        raise refuse_web_layer(layer.name())
    if layer.providerType() != "gdal":
        raise RasterMendError(
            tr("{name} is not a file. Save it as a GeoTIFF first (Export, Save As).", name=layer.name())
        )
    provider, numbers = layer.dataProvider(), range(1, layer.bandCount() + 1)
    ranges = [
        [
            (_or(each.min(), -math.inf), _or(each.max(), math.inf))
            for each in provider.userNoDataValues(number)
            if not (math.isnan(each.min()) and math.isnan(each.max()))
        ]
        for number in numbers
    ]
    for number, stored in zip(numbers, ranges):
        # QGIS compares the user's values with scaled ones.
        scale, offset = provider.bandScale(number), provider.bandOffset(number)
        if (scale, offset) != (1, 0) and scale > 0:
            stored[:] = [((low - offset) / scale - 0.01, (high - offset) / scale + 0.01) for low, high in stored]
    ignored = [
        number - 1
        for number in numbers
        if provider.sourceHasNoDataValue(number) and not provider.useSourceNoDataValue(number)
    ]
    crs = layer.crs().toWkt() if layer.crs() != provider.crs() else ""
    classes = layer.bandCount() == 1 and layer.renderer() is not None and layer.renderer().type() == "paletted"
    # Processing calls every temporary file OUTPUT, so only the layer's name tells them apart.
    temporary = os.path.basename(layer.source()).startswith("OUTPUT.") and layer.name() != "OUTPUT"
    path, options = decoded(layer.source())
    temporary = temporary and not is_address(path)
    return Source(path, ranges, ignored, crs, classes, layer.name() if temporary else "", options)


def _or(limit: float, unbounded: float) -> float:
    return unbounded if math.isnan(limit) else limit


def _unreadable(name: str, value: Any) -> RasterMendError:
    """QGIS does not say why it cannot load a file, so GDAL is asked."""
    for path in value if isinstance(value, (list, tuple)) else [value]:
        if isinstance(path, str):
            with Raster(_named(path)):
                continue
    return RasterMendError(
        tr("Cannot load the layer given as {name}. Check that it exists and opens in QGIS.", name=name)
    )


def _one_raster(definition: QgsProcessingParameterDefinition, parameters: dict[str, Any], context: Any) -> Source:
    if _is_not_for_qgis(parameters.get(definition.name())):
        return _named(parameters[definition.name()])
    layer = QgsProcessingParameters.parameterAsRasterLayer(definition, parameters, context)
    if layer is None:
        raise _unreadable(definition.name(), parameters.get(definition.name()))
    return source_of(layer)


def _all_rasters(
    definition: QgsProcessingParameterDefinition, parameters: dict[str, Any], context: Any
) -> list[Source]:
    given = parameters.get(definition.name())
    if _is_not_for_qgis(given):
        return [_named(str(given))]
    if isinstance(given, (list, tuple)) and any(map(_is_not_for_qgis, given)):
        lists = (_all_rasters(definition, {definition.name(): each}, context) for each in given if each)
        return [source for each in lists for source in each]
    layers = QgsProcessingParameters.parameterAsLayerList(definition, parameters, context)
    expected = len([each for each in given if each]) if isinstance(given, (list, tuple)) else 1
    if len(layers) < expected or not all(isinstance(layer, QgsRasterLayer) for layer in layers):
        raise _unreadable(definition.name(), given)
    return [source_of(layer) for layer in layers]


def _paths_or_layers(
    definition: QgsProcessingParameterDefinition, parameters: dict[str, Any], context: Any
) -> list[Source]:
    name, given = definition.name(), parameters.get(definition.name())
    if isinstance(given, str) and not os.path.exists(given):
        given = re.split(r";(?=\w+://|/vsi)" if is_address(given) else ";", given)
    sources = []
    for each in filter(None, given if isinstance(given, (list, tuple)) else [given]):
        is_path = isinstance(each, (str, os.PathLike)) and os.path.exists(each)
        shown = QgsProcessingUtils.mapLayerFromString(os.fspath(each), context, False) if is_path else None
        # Processing loads a NetCDF file of several variables as a mesh, or as a raster with no band.
        if is_path and not (isinstance(shown, QgsRasterLayer) and shown.bandCount()):
            sources.append(Source(os.fspath(each)))
        else:
            sources += _all_rasters(definition, {name: [shown or each]}, context)
    return sources


def _polygons(definition: QgsProcessingParameterDefinition, parameters: dict[str, Any], context: Any) -> Polygons:
    found = _features(definition, parameters, context)
    return Polygons(found.geometries, found.crs, found.path)


def _features(definition: QgsProcessingParameterDefinition, parameters: dict[str, Any], context: Any) -> VectorFeatures:
    source = QgsProcessingParameters.parameterAsSource(definition, parameters, context)
    if source is None:
        raise _unreadable(definition.name(), None)
    # An outline drawn by hand often crosses itself, which does not matter to a mask.
    every = source.getFeatures(QgsFeatureRequest(), QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks)
    found, field = [each for each in every if each.hasGeometry()], naming_field(source.fields().names())
    layer = QgsProcessingParameters.parameterAsVectorLayer(definition, parameters, context)
    parts = {} if layer is None else QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())
    return VectorFeatures(
        [bytes(each.geometry().asWkb()) for each in found],
        source.sourceCrs().toWkt(),
        parts.get("path") or "",
        [each.id() for each in found],
        ["" if field is None or each[field] in (None, NULL) else str(each[field]) for each in found],
    )
