"""Finds the scenes that a command line names, and what goes with each."""

from __future__ import annotations

import glob
import os
import re
import unicodedata
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from ..core.messages import RasterMendError, tr
from ..core.options.option import Values
from ..core.options.sets import options_of
from ..pipeline.rasters.addresses import public
from ..pipeline.rasters.source import name_of
from ..pipeline.rasters.zarr_arrays import is_store
from ..pipeline.run.job import Job
from ..pipeline.write.companions import LAYER_ITEM, METHOD_ITEM, record_in
from ..pipeline.write.writer import DRIVERS

_RASTER_ENDINGS = {*DRIVERS, "vrt", "jp2", "nc"}
_GDAL_NAME = re.compile(r"/vsi|\w{2,}:")


def find_scenes(names: Sequence[str]) -> list[str]:
    """Files as they are, patterns expanded, and the rasters directly in a folder; each once."""
    scenes = []
    for name in names:
        if is_folder(name):
            found = [str(path) for path in sorted(Path(name).iterdir()) if _is_raster(path)]
        elif os.path.exists(name) or _GDAL_NAME.match(name) or not re.search(r"[*?\[]", name):
            found = [name]
        else:
            found = sorted(
                path
                for path in glob.glob(name, recursive=True)
                if (os.path.isfile(path) or is_store(path)) and not _is_sidecar(path)
            )
        if not found:
            raise RasterMendError(tr("{name} holds or matches no raster.", name=name))
        scenes += found
    return list(dict.fromkeys(map(absolute, scenes)))


def is_folder(name: str) -> bool:
    """A Zarr store is one raster."""
    return os.path.isdir(name) and not is_store(name)


def earlier_results(scenes: Sequence[str], named: Sequence[str], method: str, output: str | None) -> list[str]:
    """Those of the `scenes`, found in a folder or by a pattern, that an earlier run wrote among its inputs.

    A folder of nothing but results is a next step's input, so of that only the further layers are left out.
    """
    records = {scene: record_in(scene) for scene in set(scenes) - set(map(absolute, named))}
    layers = {scene for scene, record in records.items() if LAYER_ITEM in record}
    target = os.path.realpath(output) if output else None
    results = layers | {
        scene
        for scene, record in records.items()
        if record.get(METHOD_ITEM) == method or (record and target and Path(scene).resolve().is_relative_to(target))
    }
    left_out = next((each for each in (results, layers) if len(each) < len(scenes)), set())
    return [scene for scene in scenes if scene in left_out]


def absolute(name: str) -> str:
    """A cluster's workers have other current folders."""
    return name if _GDAL_NAME.match(name) else os.path.abspath(name)


def values_by_scene(algorithm: str, scenes: Sequence[str], values: Values) -> dict[str, dict[str, Any]]:
    """With ``{stem}`` in a helper's name replaced by each scene's. A file that helps a scene is no scene itself."""

    def filled(name: Any, scene: str) -> Any:
        if isinstance(name, list):
            return [filled(each, scene) for each in name]
        return name and absolute(name.replace("{stem}", Path(name_of(scene)).stem))

    layers = _file_options(algorithm)
    each = {scene: {**values, **{name: filled(values[name], scene) for name in layers}} for scene in scenes}
    helpers = helpers_in(algorithm, each.values())
    return {scene: own for scene, own in each.items() if scene not in helpers} or each


def helpers_in(algorithm: str, all_values: Iterable[Values]) -> set[str]:
    layers = _file_options(algorithm)
    given = [values[name] for values in all_values for name in layers if values[name]]
    return {path for value in given for path in (value if isinstance(value, list) else [value])}


def _file_options(algorithm: str) -> list[str]:
    return [option.name for option in options_of(algorithm) if option.kind in ("raster", "rasters", "polygons")]


def outputs_of(scenes: Sequence[str], output: str, *, one_file: bool) -> list[Path]:
    """A folder gets the inputs' names. `one_file` says that the user named one file, which may go to a file."""
    target = Path(output).absolute()
    if one_file and target.suffix and not target.is_dir() and not output.endswith(("/", os.sep)):
        return [target]
    if target.is_file() or (target.suffix[1:].lower() in DRIVERS and not target.is_dir()):
        raise RasterMendError(tr("Several scenes need a folder for their results, not {name}.", name=output))
    names = [Path(re.sub(r'[":]+', "_", name_of(scene))) for scene in scenes]
    paths = [target / (name if name.suffix[1:].lower() in DRIVERS else name.with_suffix(".tif")) for name in names]
    try:
        target.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise RasterMendError(
            tr("Cannot write in the folder {folder} ({reason}). Choose another.", folder=target, reason=error.strerror)
        ) from error
    return paths


def require_own_names(jobs: Sequence[Job], inputs: Iterable[str]) -> None:
    """Refuse a batch in which a file that one scene writes is written or read for another, or is its own input."""
    read = {_on_any_disk(path) for path in inputs}
    headers = {_on_any_disk(header) for path in read for header in _header_of(path)}
    writers: dict[str, Job] = {}
    for job in jobs:
        rasters = [job.output, *job.layers.values()]
        report = [] if job.report is None else [job.report, Path(job.report).with_suffix(".json")]
        for path in (*rasters, *(header for raster in rasters for header in _header_of(raster)), *report):
            name = _on_any_disk(path)
            if (name in read or name in headers) and os.path.exists(path):
                raise RasterMendError(
                    tr("{path} is one of the inputs, which are never written. Choose another name.", path=path)
                )
            if (other := writers.setdefault(name, job)) is not job:
                raise RasterMendError(
                    tr(
                        "Two outputs are both {path}: one of {first} and one of {second}. Rename either, or restore "
                        "them into different folders.",
                        path=path,
                        first=public(str(other.inputs.source)),
                        second=public(str(job.inputs.source)),
                    )
                )


def _on_any_disk(path: str | os.PathLike[str]) -> str:
    """The same for names that Windows, macOS or a memory card would take for one."""
    return unicodedata.normalize("NFC", os.path.realpath(path)).casefold()


def _header_of(path: str | os.PathLike[str]) -> list[Path]:
    return [Path(path).with_suffix(".hdr")] if DRIVERS.get(Path(path).suffix[1:].lower()) == "ENVI" else []


def _is_raster(path: Path) -> bool:
    return path.is_file() and path.suffix[1:].lower() in _RASTER_ENDINGS and not path.name.startswith(".")


def _is_sidecar(path: str) -> bool:
    return path.lower().endswith((".aux.xml", ".ovr", ".msk", ".hdr", ".tfw", ".prj"))
