"""Further looks at the input, for the methods that declare them."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..examine.preparation import Prepared
from ..messages import tr
from ..window import Array
from . import advice
from .given_scene import GivenScene
from .workers import Workers


def add_dead_columns(scene: GivenScene, workers: Workers) -> dict[str, Array]:
    """Make gaps of the defective columns, and return those by kind."""
    from ..hyperspectral.dead_columns import find_dead_columns

    columns = workers.call(lambda: find_dead_columns(scene))
    scene.dead_columns = found = np.any(list(columns.values()), 0)
    workers.monitor.info(tr("Found {count} dead, stuck or hot columns.", count=int(found.sum())))
    if found.any():
        scene.take_survey()
    return columns


def _zero_columns(scene: GivenScene, prepared: Prepared, workers: Workers, seed: int) -> None:
    from ..hyperspectral.dead_columns import count_zero_columns

    count = workers.call(lambda: count_zero_columns(scene)) if scene.dead_columns is None else 0
    if count:
        workers.warn(advice.zero_columns(count))
        prepared.flaw = prepared.flaw or advice.zero_columns(count)
        prepared.remedy = prepared.remedy or "FIND_DEAD_COLUMNS"


def _stripes(scene: GivenScene, prepared: Prepared, workers: Workers, seed: int) -> None:
    from ..stripes.finding import striped_bands

    count = 0 if prepared.flaw else len(workers.call(lambda: striped_bands(prepared.scene, seed)))
    if count:
        workers.warn(advice.striped_cube(count))
        prepared.remedy = prepared.remedy or tr("running removestripes first")


CHECKS: dict[str, Callable[[GivenScene, Prepared, Workers, int], None]] = {
    "zero_columns": _zero_columns,
    "stripes": _stripes,
}
