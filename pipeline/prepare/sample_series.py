"""Cloudy dates that are simulated from the sample scene: the ground changes, and clouds cast shadows on it."""

from __future__ import annotations

from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...core.window import Array
from ..rasters.raster import Raster
from ..write.companions import METHOD_ITEM, record_in
from ..write.earlier_series import refuse_foreign
from ..write.series_outputs import made_folders, make_folder
from ..write.staging import PathLike, Staging
from ..write.writer import RasterWriter, reserve_raster
from .sample_scene import SAMPLE, named_profile

COVERS = {"2023-06-05": 0.12, "2023-06-15": 0.05, "2023-06-25": 0.2, "2023-07-05": 0.08, "2023-07-15": 0.3}
"""The share of each date that is under cloud."""
SHOWN = "2023-06-25"
_CLOUD = (250, 242, 250, 170, 215, 175)
_IN_SHADE = (0.5, 0.45, 0.4, 0.3, 0.25, 0.25)
"""Of what the ground adds to the air's own glow. The blue sky still lights a shadow."""
_GREENING = (-0.02, -0.02, -0.07, 0.14, -0.05, -0.09)
_CAST = (14, 22)
_RED, _NIR = 2, 3


def write_sample_series(folder: PathLike, truth: PathLike | None = None) -> list[Path]:
    """Returns the dates' files. `truth` gets the date `SHOWN` without its clouds."""
    paths = [Path(folder, f"olinda_simulated_{day}.tif") for day in COVERS]
    for path in (path for path in paths if path.exists() and record_in(path).get(METHOD_ITEM) != "sampleseries"):
        raise refuse_foreign(path)
    with Raster(SAMPLE) as raster, made_folders() as made, ExitStack() as stack:
        make_folder(Path(folder), made)
        staging, scene = stack.enter_context(Staging(raster.files)), raster.read_stored(raster.extent)
        for date, (path, (day, cover)) in enumerate(zip(paths, COVERS.items())):
            generator = np.random.default_rng(date)
            ground = _changed(scene.astype(np.float32), date / (len(COVERS) - 1) - 0.5, generator)
            images = {
                path: _under_clouds(ground, cover, generator),
                **({Path(truth): ground} if truth and day == SHOWN else {}),
            }
            profile = replace(named_profile(raster), domains={})
            profile.metadata.update(
                {"DATE": day, METHOD_ITEM: "sampleseries", "COMMENT": "Simulated from one real scene"}
            )
            for name, image in images.items():
                with RasterWriter(reserve_raster(staging, name), profile) as writer:
                    writer.write(raster.extent, np.clip(np.rint(image), 1, 255).astype(np.uint8))
    return paths


def _changed(scene: Array, season: float, generator: np.random.Generator) -> Array:
    """Plants grow, unevenly; the light differs a little, and the sensor has its noise."""
    green = np.clip(2 * (scene[_NIR] - scene[_RED]) / (scene[_NIR] + scene[_RED]) + 0.3, 0, 1)
    growth = green * (2 * season + 0.25 * _billows(scene.shape[1:], generator))
    lit = scene * (1 + _per_band(_GREENING) * growth) * generator.normal(1, 0.015)
    return lit + generator.normal(0, 1, scene.shape)


def _under_clouds(ground: Array, cover: float, generator: np.random.Generator) -> Array:
    (rows, columns), (down, across) = ground.shape[1:], _CAST
    field = _billows((rows + down, columns + across), generator)
    depth = np.maximum(field - np.quantile(field[down:, across:], 1 - cover), 0)
    opacity, shade = 1 - np.exp(-4 * depth[down:, across:]), 1 - np.exp(-9 * depth[:rows, :columns])
    glow = ground.min((1, 2), keepdims=True)
    lit = glow + (ground - glow) * (1 - shade * (1 - _per_band(_IN_SHADE)))
    return lit + opacity * (_per_band(_CLOUD) - lit)


def _billows(shape: tuple[int, ...], generator: np.random.Generator) -> Array:
    """Smooth noise of several sizes, with unit deviation."""
    from scipy.ndimage import gaussian_filter

    field = sum(
        size**1.9 * gaussian_filter(generator.normal(size=shape), size, mode="wrap") for size in (1.5, 3, 6, 14)
    )
    return np.asarray(field / np.std(field))


def _per_band(values: tuple[float, ...]) -> Array:
    return np.reshape(values, (-1, 1, 1))
