"""The plugin, loaded as QGIS loads it."""

import pytest
from qgis.core import QgsProcessingFeedback

import rastermend


class Log(QgsProcessingFeedback):
    """Keeps what a run said."""

    def __init__(self):
        super().__init__()
        self.infos, self.warnings = [], []

    def pushInfo(self, text):
        self.infos.append(text)

    def pushWarning(self, text):
        self.warnings.append(text)


@pytest.fixture(scope="session")
def plugin(qgis_app, qgis_processing):
    loaded = rastermend.classFactory(None)
    loaded.initProcessing()
    return loaded


@pytest.fixture
def log():
    return Log()


@pytest.fixture
def run(plugin, log, tmp_path):
    """``run("nspi", INPUT=...)`` goes through processing.run. OUTPUT is a new file by default; `log` hears the run."""
    import processing

    outputs = (str(tmp_path / f"output{number}.tif") for number in range(1000))

    def run_algorithm(algorithm, **parameters):
        return processing.run(f"rastermend:{algorithm}", {"OUTPUT": next(outputs), **parameters}, feedback=log)

    return run_algorithm
