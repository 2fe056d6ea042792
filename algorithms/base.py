"""What every algorithm shares: its place in the toolbox, reading its values, and failing plainly."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingOutputNumber,
    QgsProcessingOutputRasterLayer,
    QgsProcessingOutputString,
    QgsProperty,
)
from qgis.PyQt.QtGui import QIcon

from ..core.messages import RasterMendError, tr, with_names
from ..core.run.advice import require_scipy
from ..core.run.workers import Monitor
from . import batch_reports, numba_guard
from .help_page import help_page
from .layers import with_datasets_loaded
from .loaded_layers import reopen_layers
from .manual import manual_url
from .parameters import Field
from .styles import Look, apply_on_load

Values = dict[str, Any]


def group_titles() -> dict[str, str]:
    """The toolbox's groups, by the names of their packages."""
    return {
        "gaps": tr("Gaps and clouds"),
        "detectors": tr("Dead detectors and stripes"),
        "hyperspectral": tr("Hyperspectral"),
        "prepare": tr("Prepare"),
        "assess": tr("Assess"),
        "models": tr("Models"),
    }


def icon_path(name: str) -> str:
    return str(Path(__file__).resolve().parent.parent / "icons" / f"{name}.svg")


class FeedbackMonitor(Monitor):
    def __init__(self, feedback: QgsProcessingFeedback, worded: Callable[[str], str] = str) -> None:
        self._feedback, self._worded = feedback, worded

    def worded(self, text: str) -> str:
        return self._worded(text)

    def progress(self, fraction: float) -> None:
        self._feedback.setProgress(100 * fraction)

    def info(self, text: str) -> None:
        self._feedback.pushInfo(self._worded(text))

    def warn(self, text: str) -> None:
        self._feedback.pushWarning(text)

    def cancelled(self) -> bool:
        return bool(self._feedback.isCanceled())


class Algorithm(QgsProcessingAlgorithm):
    """A subclass sets `algorithm_id` and writes `displayName`, `help_text`, `fields` and `execute`."""

    algorithm_id = ""
    speaks_in_labels = False
    """On the desktop, where no dialog shows a parameter's name."""

    def help_text(self) -> str:
        """Plain paragraphs: what it does, when to choose it and when not."""
        raise NotImplementedError

    def fields(self) -> list[Field]:
        raise NotImplementedError

    def execute(self, values: Values, monitor: Monitor) -> Values:
        """Do the work with the fields' values; returns the results other than the output paths."""
        raise NotImplementedError

    def numeric_results(self) -> dict[str, str]:
        """The names and labels of the numbers that `execute` returns."""
        return {}

    def text_results(self) -> dict[str, str]:
        """The same for the texts that it returns."""
        return {}

    def raster_results(self) -> dict[str, str]:
        """The same for rasters that it names itself."""
        return {}

    def search_words(self) -> str:
        """What users might type in the toolbox, separated by commas."""
        return ""

    def looks(self, values: Values) -> dict[str, Look]:
        """How output layers are named and styled when QGIS loads them."""
        return {}

    def name(self) -> str:
        return self.algorithm_id

    def groupId(self) -> str:
        return type(self).__module__.split(".")[-2]

    def group(self) -> str:
        return group_titles()[self.groupId()]

    def icon(self) -> QIcon:
        return QIcon(self.svgIconPath())

    def svgIconPath(self) -> str:
        return icon_path(self.groupId())

    def tags(self) -> list[str]:
        return [word.strip() for word in self.search_words().split(",") if word.strip()]

    def shortDescription(self) -> str:
        return self.help_text().split("\n")[0]

    def shortHelpString(self) -> str:
        return help_page(self.help_text(), self.parameterDefinitions())

    def helpUrl(self) -> str:
        return manual_url(self.algorithm_id)

    def createInstance(self) -> Algorithm:
        return type(self)()

    def initAlgorithm(self, configuration: Values | None = None) -> None:
        self._fields = self.fields()
        for field in self._fields:
            self.addParameter(field.definition)
        for name, label in self.numeric_results().items():
            self.addOutput(QgsProcessingOutputNumber(name, label))
        for name, label in self.text_results().items():
            self.addOutput(QgsProcessingOutputString(name, label))
        for name, label in self.raster_results().items():
            self.addOutput(QgsProcessingOutputRasterLayer(name, label))

    def checkParameterValues(self, parameters: Values, context: QgsProcessingContext) -> tuple[bool, str]:
        """Where QGIS would only say that a layer is incorrect, say why."""
        try:
            accepted, message = super().checkParameterValues(self._loaded(parameters), context)
            if not accepted:
                self._read(parameters, context, early=True)
        except RasterMendError as error:
            return False, self._worded(str(error))
        return accepted, message

    def prepareAlgorithm(
        self, parameters: Values, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> bool:
        numba_guard.read_setting()
        self._parameters, self._refusal = parameters, None
        try:
            self._values = self._read(parameters, context, early=True)
        except RasterMendError as error:
            self._refusal = error  # QGIS drops the message of an error that is raised here.
        # A layer writes its statistics beside its file when it closes. They must go with the old file, not the new.
        given = (
            getattr(parameters.get(each.name()), "sink", parameters.get(each.name()))
            for each in self.destinationParameterDefinitions()
        )
        reopen_layers(
            context.project(), [each.staticValue() if isinstance(each, QgsProperty) else each for each in given]
        )
        return True

    def processAlgorithm(
        self, parameters: Values, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> Values:
        self.context = context
        try:
            if self._refusal is not None:
                raise self._refusal
            require_scipy()
            self._values.update(self._read(parameters, context, early=False))
            results = self.execute(self._values, FeedbackMonitor(feedback, self._worded))
        except RasterMendError as error:
            raise QgsProcessingException(self._worded(str(error))) from None
        except MemoryError:
            raise QgsProcessingException(tr("Out of memory. Close other programs, or lower THREADS.")) from None
        return {**self._output_paths(), **results}

    def postProcessAlgorithm(self, context: QgsProcessingContext, feedback: QgsProcessingFeedback) -> Values:
        reopen_layers(context.project(), self._output_paths().values(), replaced=True)
        has_input = any(field.name == "INPUT" and field.early for field in self._fields)
        wanted = has_input and (context.layersToLoadOnCompletion() or self.speaks_in_labels)
        source = self.parameterAsRasterLayer(self._parameters, "INPUT", context) if wanted else None
        if self._values.get("REPORT") and self.speaks_in_labels:
            task = self.displayName().partition(" (")[0]
            batch_reports.name_report(self._values["REPORT"], task if source is None else f"{source.name()}: {task}")
        if context.layersToLoadOnCompletion():
            for name, look in self.looks(self._values).items():
                if self._values.get(name):
                    apply_on_load(context, self._values[name], look, source, self._values.get("OUTPUT") or "")
        return {}

    def _worded(self, text: str) -> str:
        if not self.speaks_in_labels:
            return text
        labels = {each.name(): f"“{each.description()}”" for each in self.parameterDefinitions()}
        return with_names(text, labels)

    def _output_paths(self) -> Values:
        outputs = [field.name for field in self._fields if field.definition.isDestination()]
        return {name: self._values[name] for name in outputs if self._values[name]}

    def _read(self, parameters: Values, context: QgsProcessingContext, *, early: bool) -> Values:
        parameters = self._loaded(parameters) if early else parameters
        return {field.name: field.read(parameters, context) for field in self._fields if field.early == early}

    def _loaded(self, parameters: Values) -> Values:
        layers = {field.name for field in self._fields if field.early}
        return {name: with_datasets_loaded(value) if name in layers else value for name, value in parameters.items()}
