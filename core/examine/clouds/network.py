"""Runs the network of ukis-csmask (Wieland et al. 2019), where that package and onnxruntime are installed.

Its own class opens the model anew for each image and gives no probabilities, so its model files are run directly.
"""

from __future__ import annotations

import importlib.util
import itertools
import json
import threading
from collections.abc import Collection
from pathlib import Path
from typing import Any

import numpy as np

from ...cancellation import checkpoint
from ...messages import tr
from ...window import Array
from .pictures import Picture

_FOUR = ("blue", "green", "red", "nir")
_SIX = (*_FOUR, "swir1", "swir2")
_TILE = 256
_OVERLAP = 32
_LEAST_PATH_BLUE = 0.06
"""At the top of the atmosphere the air alone makes blue brighter than this."""

_lock = threading.Lock()
_opened: dict[str, tuple[Any, Array, Array]] = {}


def _folder() -> Path | None:
    package = importlib.util.find_spec("ukis_csmask")
    return Path(package.origin).parent if package and package.origin else None


def network_installed() -> bool:
    return _folder() is not None and importlib.util.find_spec("onnxruntime") is not None


def network_fault() -> str:
    """Why the installed network cannot run, or nothing."""
    try:
        importlib.import_module("onnxruntime")
    except Exception as error:  # A mismatched binary raises anything.
        return str(error) or type(error).__name__
    return (
        "" if Path(_folder() or "", "model_4b_l2a.onnx").is_file() else tr("its models are not those of ukis-csmask 1.")
    )


def network_can_read(roles: Collection[str]) -> bool:
    return set(_FOUR) <= set(roles)


def model_for(roles: Collection[str], darkest_blue: float) -> str:
    """The name of the model for these bands, at the top of the atmosphere or at the surface."""
    return f"model_{6 if set(_SIX) <= set(roles) else 4}b_{'l1c' if darkest_blue > _LEAST_PATH_BLUE else 'l2a'}"


def open_model(name: str) -> tuple[Any, Array, Array]:
    """The session, and each band's mean and deviation. One is kept for the process, and threads share it."""
    with _lock:
        if name not in _opened:
            import onnxruntime

            path = Path(_folder() or "", name)
            described = json.loads(path.with_suffix(".json").read_text("utf-8"))
            mean, deviation = np.array(described["data"]["dataset_statistics"]["img"], np.float32)[..., None, None]
            options = onnxruntime.SessionOptions()
            options.intra_op_num_threads = options.inter_op_num_threads = 1  # The run has threads of its own.
            session = onnxruntime.InferenceSession(str(path.with_suffix(".onnx")), options, ["CPUExecutionProvider"])
            _opened[name] = session, mean, deviation
        return _opened[name]


def probabilities(name: str, picture: Picture) -> Array:
    """(2, rows, columns): of cloud, and of shadow."""
    session, mean, deviation = open_model(name)
    valid = picture.valid
    if not valid.any():
        return np.zeros((2, *valid.shape), np.float32)
    values = (np.array([picture.bands[role] for role in _SIX[: len(mean)]]) - mean) / deviation
    if not valid.all():
        from scipy import ndimage

        rows, columns = ndimage.distance_transform_edt(~valid, return_distances=False, return_indices=True)
        values = values[:, rows, columns]  # Black gaps would be taken for shadows.
    values = np.pad(values, [(0, 0), *((0, max(0, _TILE - length)) for length in valid.shape)], "symmetric")
    sums = np.zeros((3, *values.shape[1:]), np.float32)
    ramp = np.minimum(np.minimum(np.arange(_TILE), np.arange(_TILE)[::-1]) + 1, _OVERLAP).astype(np.float32)
    for row, column in itertools.product(*map(_starts, values.shape[1:])):
        checkpoint()
        tile = np.s_[:, row : row + _TILE, column : column + _TILE]
        scores = session.run(None, {session.get_inputs()[0].name: np.ascontiguousarray(values[tile])[None]})[0][0]
        odds = np.exp(scores - scores.max(0))
        sums[tile] += odds * (np.outer(ramp, ramp) / odds.sum(0))
    return (sums[1:] / sums.sum(0))[:, : valid.shape[0], : valid.shape[1]] * valid


def _starts(length: int) -> list[int]:
    count = -(-(length - _OVERLAP) // (_TILE - _OVERLAP))
    return [round(each) for each in np.linspace(0, length - _TILE, count)]
