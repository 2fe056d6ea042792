"""Finds the scenes that a command line names, and what goes with each."""

from __future__ import annotations

import glob
import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ..core.messages import RasterMendError, tr
from ..core.options.option import Values
from ..core.options.sets import options_of
from ..pipeline.write.writer import DRIVERS

_RASTER_ENDINGS = {*DRIVERS, "vrt", "jp2", "nc"}
_GDAL_NAME = re.compile(r"/vsi|\w{2,}:")


def find_scenes(names: Sequence[str]) -> list[str]:
    """Files as they are, patterns expanded, and the rasters directly in a folder; each once."""
    scenes = []
    for name in names:
        if os.path.isdir(name):
            found = [str(path) for path in sorted(Path(name).iterdir()) if _is_raster(path)]
        elif os.path.exists(name) or _GDAL_NAME.match(name) or not re.search(r"[*?\[]", name):
            found = [name]
        else:
            found = sorted(
                path for path in glob.glob(name, recursive=True) if os.path.isfile(path) and not _is_sidecar(path)
            )
        if not found:
            raise RasterMendError(tr("{name} holds or matches no raster.", name=name))
        scenes += found
    return list(dict.fromkeys(map(absolute, scenes)))


def absolute(name: str) -> str:
    """A cluster's workers have other current folders."""
    return name if _GDAL_NAME.match(name) else os.path.abspath(name)


def values_by_scene(algorithm: str, scenes: Sequence[str], values: Values) -> dict[str, dict[str, Any]]:
    """With ``{stem}`` in a helper's name replaced by each scene's. A file that helps a scene is no scene itself."""
    layers = [option.name for option in options_of(algorithm) if option.kind in ("raster", "rasters", "polygons")]

    def filled(name: Any, scene: str) -> Any:
        if isinstance(name, list):
            return [filled(each, scene) for each in name]
        return name and absolute(name.replace("{stem}", Path(scene).stem))

    each = {scene: {**values, **{name: filled(values[name], scene) for name in layers}} for scene in scenes}
    given = [own[name] for own in each.values() for name in layers]
    helpers = {path for value in given for path in (value if isinstance(value, list) else [value])}
    return {scene: own for scene, own in each.items() if scene not in helpers} or each


def outputs_of(scenes: Sequence[str], output: str, *, one_file: bool) -> list[Path]:
    """A folder gets the inputs' names. `one_file` says that the user named one file, which may go to a file."""
    target = Path(output).absolute()
    if one_file and target.suffix and not target.is_dir() and not output.endswith(("/", os.sep)):
        return [target]
    if target.is_file() or (target.suffix[1:].lower() in DRIVERS and not target.is_dir()):
        raise RasterMendError(tr("Several scenes need a folder for their results, not {name}.", name=output))
    names = [Path(re.sub(r'[":]+', "_", os.path.basename(scene))) for scene in scenes]
    paths = [target / (name if name.suffix[1:].lower() in DRIVERS else name.with_suffix(".tif")) for name in names]
    stems = [path.stem for path in paths]
    for scene, path in zip(scenes, paths):
        if stems.count(path.stem) > 1:
            raise RasterMendError(tr("Two outputs are both {path}. Give each its own name.", path=path))
        if os.path.realpath(scene) == os.path.realpath(path):
            raise RasterMendError(
                tr("{path} is one of the inputs, which are never written. Choose another name.", path=path)
            )
    try:
        target.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise RasterMendError(
            tr("Cannot write in the folder {folder} ({reason}). Choose another.", folder=target, reason=error.strerror)
        ) from error
    return paths


def _is_raster(path: Path) -> bool:
    return path.is_file() and path.suffix[1:].lower() in _RASTER_ENDINGS and not path.name.startswith(".")


def _is_sidecar(path: str) -> bool:
    return path.lower().endswith((".aux.xml", ".ovr", ".msk", ".hdr", ".tfw", ".prj"))
