"""The parameters that several dead-detector algorithms share."""

from __future__ import annotations

from ...core.messages import tr
from ...core.options import detectors
from ...core.options.option import named
from ..common import field_of, fields_of
from ..parameters import Field, raster_output


def curve_fields() -> list[Field]:
    return fields_of(detectors.curve_options())


def window_fields() -> list[Field]:
    return fields_of(detectors.curve_window_options())


def direction() -> Field:
    return field_of(named(detectors.detector_methods()["destripe"], "DIRECTION"))


def reference_detector() -> Field:
    return field_of(named(detectors.detector_methods()["destripe"], "REFERENCE_DETECTOR"))


def class_fields() -> list[Field]:
    return fields_of(detectors.isodata_options())


def classes_output() -> Field:
    return raster_output(
        "CLASSES", tr("Classes"), tr("The class map that was used. ISODATA's classes count from 1."), optional=True
    )
