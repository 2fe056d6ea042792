"""Times one run in a process of its own, and prints seconds and peak memory as JSON."""

from __future__ import annotations

import json
import re
import sys
import time
from pathlib import Path
from typing import Any

sys.path.append(str(Path(__file__).resolve().parent.parent / "tools"))
from headless import leave, load_plugin, start_qgis


def megabytes(name: str) -> float:
    return int(re.search(rf"{name}:\s+(\d+)", Path("/proc/self/status").read_text())[1]) / 1024


def timed(work: Any, *arguments: Any) -> tuple[float, Any]:
    start = time.perf_counter()
    result = work(*arguments)
    return time.perf_counter() - start, result


def measure_peer(name: str, arguments: list[Any]) -> dict[str, float]:
    import peers  # Late, so that numpy counts towards the plugin's loading.

    before = megabytes("VmRSS")
    seconds, projected = timed(getattr(peers, name), *arguments)
    return {"seconds": projected or seconds, "megabytes": megabytes("VmHWM") - before}


def measure_algorithm(name: str, folder: str, warm_up: dict[str, Any], parameters: dict[str, Any]) -> dict[str, float]:
    measure_algorithm.application = start_qgis(Path(folder) / "profile")
    import processing
    from qgis.core import QgsProcessingFeedback

    before = megabytes("VmRSS")
    loading, measure_algorithm.plugin = timed(load_plugin)
    first, _ = timed(processing.run, f"rastermend:{name}", warm_up)
    warm, figures = megabytes("VmRSS"), {"loading": loading, "first": first}

    class Feedback(QgsProcessingFeedback):
        def pushInfo(self, text: str) -> None:
            if text == "Restoring.":
                figures["learning_megabytes"] = megabytes("VmHWM") - warm

    Path("/proc/self/clear_refs").write_text("5")  # The peak starts anew.
    seconds, _ = timed(processing.run, f"rastermend:{name}", parameters, None, Feedback())
    return {"seconds": seconds, "megabytes": megabytes("VmHWM") - before, **figures}


if __name__ == "__main__":
    request = json.loads(sys.argv[1])
    print(json.dumps(measure_peer(**request) if "arguments" in request else measure_algorithm(**request)))
    leave()
