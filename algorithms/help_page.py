"""Lays out an algorithm's help for the dialog and for qgis_process."""

from __future__ import annotations

import html
from collections.abc import Sequence

from qgis.core import QgsApplication, QgsProcessingParameterDefinition

from ..core.messages import tr

Definitions = Sequence[QgsProcessingParameterDefinition]
_Flag = QgsProcessingParameterDefinition.Flag


def help_page(text: str, definitions: Definitions) -> str:
    """Each line of `text` is a paragraph; the first is the algorithm's short description."""
    layout = for_command_line if QgsApplication.platform() == "qgis_process" else for_dialog
    return layout(text, definitions)


def for_dialog(text: str, definitions: Definitions) -> str:
    """QGIS shows a field's help only as a tooltip, so that of the main fields is repeated here."""
    fields = [
        f"<b>{html.escape(each.description(), quote=False)}</b><br>{html.escape(each.help(), quote=False)}"
        for each in definitions
        if not each.flags() & _Flag.FlagAdvanced
    ]
    return "\n".join([html.escape(text, quote=False), *fields])


def for_command_line(text: str, definitions: Definitions) -> str:
    """qgis_process prints the short description itself, but in QGIS 3.22 no defaults, nor what is optional."""
    defaults = {each.name(): each.defaultValue() for each in definitions if each.defaultValue() not in (None, "")}
    required = [
        each.name() for each in definitions if not (each.flags() & _Flag.FlagOptional or each.name() in defaults)
    ]
    lines = text.split("\n")[1:]
    if required:
        lines.append(tr("Required: {names}", names=", ".join(required)))
    if defaults:
        lines.append(tr("Defaults: {values}", values=" ".join(f"{name}={value}" for name, value in defaults.items())))
    return "\n".join(lines)
