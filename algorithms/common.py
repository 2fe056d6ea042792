"""The parameters that many algorithms share, made from the options that Python and the shell have too."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from qgis.core import Qgis

from ..core.messages import tr
from ..core.options import shared as options
from ..core.options.detectors import predictors_option
from ..core.options.option import Option, named
from ..core.options.sets import options_of
from ..core.run.values import creation_options_of, given_fields, resources_of
from ..pipeline.read.inputs import Inputs
from . import layers, parameters
from .parameters import Field

__all__ = ["creation_options_of", "resources_of"]


def field_of(option: Option) -> Field:
    texts = option.name, option.label, option.help
    if option.kind == "choice":
        field = parameters.choice(*texts, option.choices)
    elif option.kind == "integer":
        field = parameters.integer(*texts, int(option.lowest or 0), int(option.highest or 2**31 - 1))
    elif option.kind == "number":
        field = parameters.number(*texts, option.lowest, option.highest)
    elif option.kind in ("dates", "scheduler"):
        field = parameters.text(*texts)
    elif option.kind == "table":
        field = parameters.file(*texts, tr("Tables (*.csv *.txt *.tsv);;All files (*)"))
    else:
        field = getattr(
            layers if option.kind in ("raster", "rasters", "polygons", "features", "extent") else parameters,
            option.kind,
        )(*texts)
    if option.default is not None:
        field.default(option.default)
    if option.optional:
        field.optional()
    return field.advanced() if option.advanced else field


def fields_of(chosen: Iterable[Option]) -> list[Field]:
    return [field_of(option) for option in chosen]


def series_fields(chosen: Iterable[Option]) -> list[Field]:
    """A series' masks may be a folder, and its extent has no INPUT to take a CRS from."""
    own = {**dict.fromkeys(("MASKS", "COARSE_SERIES"), layers.rasters_or_folders), "EXTENT": layers.extent_with_crs}
    fields = []
    for each in chosen:
        field = own[each.name](each.name, each.label, each.help).optional() if each.name in own else field_of(each)
        fields.append(field.advanced() if each.advanced else field)
    return fields


def _named(name: str, **changes: Any) -> Field:
    every = (*options.band_options(), *options_of("fillgaps"))
    return field_of(replace(named(every, name), **changes))


def damaged_input() -> Field:
    return layers.raster(
        "INPUT", tr("Damaged raster"), tr("The raster to restore, with all its bands. Its nodata cells are the gaps.")
    )


def nodata() -> Field:
    return _named("NODATA")


def mask_fields() -> list[Field]:
    """What is to be replaced, where, and by which values."""
    return fields_of((*options.mask_options(), *options.area_options()))


def references() -> Field:
    return _named("REFERENCES", optional=False)


def reference_masks() -> Field:
    return _named("REFERENCE_MASKS")


def coarse() -> Field:
    return _named("COARSE", optional=False)


def coarse_factor() -> Field:
    return _named("COARSE_FACTOR")


def class_map() -> Field:
    help_text = tr(
        "Your own classification, with a whole number for each class. By default the classes are found in the data."
    )
    return layers.raster("CLASS_MAP", tr("Class map"), help_text).optional().advanced()


def damaged_band() -> Field:
    return _named("BAND")


def predictors(help_text: str = "") -> Field:
    return field_of(predictors_option(help_text))


def seed() -> Field:
    return _named("SEED")


def creation_options() -> Field:
    field = _named("CREATION_OPTIONS")
    if Qgis.QGIS_VERSION_INT >= 34000:
        field.definition.setMetadata({"widget_wrapper": {"widget_type": "rasteroptions"}})
    return field


def resource_fields() -> list[Field]:
    return [_named("THREADS"), _named("MEMORY")]


def inputs_of(values: dict[str, Any]) -> Inputs:
    return Inputs(values["INPUT"], **given_fields(values))
