"""Kinds of parameter. Each `Field` defines one for QGIS, and reads its value as plain Python."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from qgis.core import (
    QgsProcessingContext,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingParameterBand,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFile,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterFolderDestination,
    QgsProcessingParameterNumber,
    QgsProcessingParameterRasterDestination,
    QgsProcessingParameters,
    QgsProcessingParameterString,
    QgsProperty,
)
from qgis.PyQt.QtCore import QVariant

from ..core.messages import RasterMendError, tr

Reader = Callable[[QgsProcessingParameterDefinition, dict[str, Any], QgsProcessingContext], Any]
_Flag = QgsProcessingParameterDefinition.Flag


@dataclass
class Field:
    """A parameter with its help. An optional one that is left empty reads as None.

    `early` ones touch layers, so they are read on the main thread. `encode` turns a plain value into QGIS's.
    """

    definition: QgsProcessingParameterDefinition
    help: str
    reader: Reader
    early: bool = False
    encode: Callable[[Any], Any] = lambda value: value

    def __post_init__(self) -> None:
        self.name: str = self.definition.name()
        self.definition.setHelp(self.help)

    def advanced(self) -> Field:
        self.definition.setFlags(self.definition.flags() | _Flag.FlagAdvanced)
        return self

    def optional(self) -> Field:
        self.definition.setFlags(self.definition.flags() | _Flag.FlagOptional)
        return self

    def default(self, value: Any) -> Field:
        self.definition.setDefaultValue(self.encode(value))
        return self

    def read(self, parameters: dict[str, Any], context: QgsProcessingContext) -> Any:
        if _given(self.definition, parameters, context) is None:
            if self.definition.flags() & _Flag.FlagOptional:
                return None
            raise RasterMendError(tr("{name} is missing. Give it a value.", name=self.name))
        return self.reader(self.definition, parameters, context)


def integer(name: str, label: str, help_text: str, lowest: int = 0, highest: int = 2**31 - 1) -> Field:
    kind = QgsProcessingParameterNumber.Type.Integer
    definition = QgsProcessingParameterNumber(name, label, kind, minValue=lowest, maxValue=highest)
    return Field(definition, help_text, QgsProcessingParameters.parameterAsInt)


def number(name: str, label: str, help_text: str, lowest: float | None = None, highest: float | None = None) -> Field:
    definition = QgsProcessingParameterNumber(name, label, QgsProcessingParameterNumber.Type.Double)
    if lowest is not None:
        definition.setMinimum(lowest)
    if highest is not None:
        definition.setMaximum(highest)
    return Field(definition, help_text, QgsProcessingParameters.parameterAsDouble)


def switch(name: str, label: str, help_text: str) -> Field:
    definition = QgsProcessingParameterBoolean(name, label, False)
    return Field(definition, help_text, QgsProcessingParameters.parameterAsBoolean)


def choice(name: str, label: str, help_text: str, options: Mapping[Any, str]) -> Field:
    """Reads as a key of `options`. Their order is a public interface: add new ones at the end."""
    keys = list(options)
    definition = QgsProcessingParameterEnum(name, label, list(options.values()), defaultValue=0)
    return Field(
        definition, help_text, lambda *given: keys[QgsProcessingParameters.parameterAsEnum(*given)], encode=keys.index
    )


def text(name: str, label: str, help_text: str) -> Field:
    return Field(QgsProcessingParameterString(name, label), help_text, QgsProcessingParameters.parameterAsString)


def numbers(name: str, label: str, help_text: str) -> Field:
    """A typed list such as ``2,4``; reads as floats."""
    return Field(
        QgsProcessingParameterString(name, label), help_text, _listed, encode=lambda values: ",".join(map(str, values))
    )


def ordinals(name: str, label: str, help_text: str) -> Field:
    """A typed list of whole numbers that users count from 1; reads as indices from 0."""
    definition = QgsProcessingParameterString(name, label)
    return Field(definition, help_text, _indices, encode=lambda values: ",".join(str(value + 1) for value in values))


def ordinal(name: str, label: str, help_text: str) -> Field:
    """A whole number that users count from 1; reads as an index from 0."""
    definition = integer(name, label, help_text, 1).definition
    return Field(definition, help_text, lambda *given: _indices(*given)[0], encode=lambda value: value + 1)


def band(name: str, label: str, help_text: str, parent: str = "INPUT") -> Field:
    """Reads as an index from 0."""
    return Field(QgsProcessingParameterBand(name, label, None, parent), help_text, _one_band)


def bands(name: str, label: str, help_text: str, parent: str = "INPUT") -> Field:
    """Optional; reads as indices from 0."""
    return Field(QgsProcessingParameterBand(name, label, None, parent, True, True), help_text, _indices)


def file(name: str, label: str, help_text: str, file_filter: str) -> Field:
    definition = QgsProcessingParameterFile(name, label, fileFilter=file_filter)
    return Field(definition, help_text, QgsProcessingParameters.parameterAsFile)


def folder(name: str, label: str, help_text: str) -> Field:
    definition = QgsProcessingParameterFile(name, label, QgsProcessingParameterFile.Behavior.Folder)
    return Field(definition, help_text, QgsProcessingParameters.parameterAsFile)


def raster_output(name: str, label: str, help_text: str, *, optional: bool = False, by_default: bool = False) -> Field:
    definition = QgsProcessingParameterRasterDestination(name, label, None, optional, by_default or not optional)
    return Field(definition, help_text, QgsProcessingParameters.parameterAsOutputLayer)


def folder_output(name: str, label: str, help_text: str) -> Field:
    return Field(
        QgsProcessingParameterFolderDestination(name, label), help_text, QgsProcessingParameters.parameterAsFileOutput
    )


def report_output(help_text: str) -> Field:
    definition = QgsProcessingParameterFileDestination(
        "REPORT", tr("Report"), tr("HTML files (*.html)"), None, True, True
    )
    return Field(definition, help_text, QgsProcessingParameters.parameterAsFileOutput)


def _given(
    definition: QgsProcessingParameterDefinition, parameters: dict[str, Any], context: QgsProcessingContext
) -> Any:
    """The value as it was passed, else the default, else None."""
    value = parameters.get(definition.name())
    if isinstance(value, QgsProcessingOutputLayerDefinition):  # The batch dialog makes one of an empty cell too.
        value = value.sink
    if isinstance(value, QgsProperty):
        value = value.value(context.expressionContext())[0]
    for candidate in (value, definition.defaultValue()):
        is_empty = isinstance(candidate, (str, list, tuple)) and not len(candidate)
        if not (candidate is None or is_empty or (isinstance(candidate, QVariant) and candidate.isNull())):
            return candidate
    return None


def _listed(
    definition: QgsProcessingParameterDefinition, parameters: dict[str, Any], context: QgsProcessingContext
) -> list[float]:
    """QGIS itself reads ``1,2`` as one 0, without a word."""
    value = _given(definition, parameters, context)
    typed = ",".join(map(str, value)) if isinstance(value, (list, tuple)) else str(value)
    try:
        values = [float(part) for part in re.split(r"[\s,;\[\]]+", typed) if part]
    except ValueError:
        values = []
    if not values:
        raise RasterMendError(
            tr(
                "{name} is '{value}'. Give numbers separated by commas, such as 1,2.",
                name=definition.name(),
                value=typed,
            )
        )
    return values


def _indices(definition: QgsProcessingParameterDefinition, *given: Any) -> list[int]:
    values = _listed(definition, *given)
    if not all(value.is_integer() and value >= 1 for value in values):
        raise RasterMendError(tr("{name} must hold whole numbers, counted from 1.", name=definition.name()))
    return [int(value) - 1 for value in values]


def _one_band(definition: QgsProcessingParameterDefinition, *given: Any) -> int | None:
    # A band box that is not set gives -1.
    if definition.flags() & _Flag.FlagOptional and _listed(definition, *given) == [-1]:
        return None
    return _indices(definition, *given)[0]
