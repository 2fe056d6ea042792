"""Ends a batch of one of our methods with a table of verdicts, in place of QGIS's list of every parameter."""

from __future__ import annotations

import os
import time
from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingUtils, QgsProject

from ..core.messages import tr
from ..pipeline.rasters.addresses import public
from ..pipeline.reports.batch import BatchRow, batch_page, batch_table


def install() -> None:
    """QGIS offers no hook for this. One whose dialog has changed keeps its own summary."""
    dialog = _dialog_class()
    original = getattr(dialog, "createSummaryTable", None)
    if original is None:
        return

    def summarise(self: Any, finished: list[dict[str, Any]], failed: list[dict[str, Any]]) -> None:
        algorithm = self.algorithm()
        if algorithm.id().startswith("rastermend:") and algorithm.outputDefinition("VERDICT") is not None:
            _show(self, rows_of(finished, failed))
        else:
            original(self, finished, failed)

    summarise.original = original  # type: ignore[attr-defined]
    dialog.createSummaryTable = summarise


def uninstall() -> None:
    dialog = _dialog_class()
    original = getattr(getattr(dialog, "createSummaryTable", None), "original", None)
    if original is not None:
        dialog.createSummaryTable = original


def rows_of(finished: list[dict[str, Any]], failed: list[dict[str, Any]]) -> list[BatchRow]:
    done = [(run, run["results"]["VERDICT"], run["results"]["WARNINGS"].splitlines()) for run in finished]
    every = [*done, *((run, "failed", run["errors"]) for run in failed)]
    return [BatchRow(_scene_of(run["parameters"]), verdict, texts) for run, verdict, texts in every]


def _scene_of(parameters: dict[str, Any]) -> str:
    given = parameters.get("INPUT") or parameters.get("INPUTS") or ""
    first: Any = given[0] if isinstance(given, list) else given
    layer = first if hasattr(first, "source") else QgsProject.instance().mapLayer(str(first))
    return os.path.basename(public(str(first))) if layer is None else str(layer.name())


def _show(dialog: Any, rows: list[BatchRow]) -> None:
    from processing.core.ProcessingResults import resultsList

    path = Path(QgsProcessingUtils.generateTempFilename("batch.html"))
    path.write_text(batch_page(rows), "utf-8", "replace")
    resultsList.addResult(
        icon=dialog.algorithm().icon(), name=tr("Batch"), timestamp=time.localtime(), result=str(path)
    )
    dialog.setInfo(str(batch_table(rows)), escapeHtml=False)


def _dialog_class() -> Any:
    try:
        from processing.gui.BatchAlgorithmDialog import BatchAlgorithmDialog
    except ImportError:
        return None
    return BatchAlgorithmDialog
