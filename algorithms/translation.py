"""Gives all layers' text to Qt's translator for the user's language."""

from __future__ import annotations

from pathlib import Path

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QLocale, QTranslator

from ..core.messages import set_translator

CONTEXT = "RasterMend"
_FOLDER = Path(__file__).resolve().parent.parent / "i18n"


def install_translation(locale: str = "", folder: Path = _FOLDER) -> bool:
    """Use the compiled translation for `locale`, by default that of QGIS, if there is one."""
    translator = QTranslator()
    if not translator.load(QLocale(locale or QgsApplication.locale()), "rastermend", "_", str(folder)):
        return False
    # PyQt accepts only ASCII in a str here.
    set_translator(lambda text: translator.translate(CONTEXT, text.encode()) or text)
    return True


def remove_translation() -> None:
    set_translator(str)
