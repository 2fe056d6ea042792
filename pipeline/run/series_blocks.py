"""Makes the blocks of a series, here or on a cluster, after checking that there is room. Finished ones are kept."""

from __future__ import annotations

import os
import shutil
import time
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from ... import __version__
from ...core.messages import RasterMendError, tr
from ...core.options.option import Values
from ...core.run.execute import Totals, execute
from ...core.run.series import SeriesPlan, working_bytes
from ...core.run.tile_results import TileProduct
from ...core.run.workers import Workers
from ..rasters.addresses import public
from ..write.block_store import StoredBlocks
from .cluster import ClusterMapper

_NOT_OF_THE_RESULT = ("THREADS", "MEMORY", "SCHEDULER", "OVERWRITE", "LOAD", "CREATION_OPTIONS", "COG", "REPORT")
_GIGABYTE = 1e9
_WRITING_SHARE = 0.2
"""Of the time of the blocks, what compressing and writing the dates adds. Measured on the speed benchmark."""


def resume_key(values: Values, files: Iterable[str], series: str) -> str:
    """The same only for a run that would make the same blocks."""
    stamps = [(public(name), *_stamp(name)) for name in sorted(files)]
    settings = {name: public(repr(value)) for name, value in sorted(values.items()) if name not in _NOT_OF_THE_RESULT}
    return repr((__version__, series, stamps, settings, bool(values.get("REPORT"))))


def require_disk(folder: Path, least: float, likely: float, workers: Workers) -> None:
    """How well a result compresses is not known before, so only what is sure to fail is refused."""
    free = shutil.disk_usage(folder).free
    if free < likely:
        text = tr(
            "This series needs about {needed:.1f} GB in {folder}, and {free:.1f} GB are free. Free some space, choose "
            "another disk, or give an EXTENT.",
            needed=likely / _GIGABYTE,
            folder=folder,
            free=free / _GIGABYTE,
        )
        if free < least:
            raise RasterMendError(text)
        workers.warn(text)


def bytes_beside_results(plan: SeriesPlan, bytes_a_cell: int, blocks: StoredBlocks, whole: int = 0) -> float:
    """What the blocks that are still to make will take, with the working copies of one.

    They hold the filled cells of the dates, or else so many `whole` images.
    """
    cover, bands = plan.histories.cover, plan.reading.layout.bands
    images = whole or sum(1 if each.turn.date is None else 1 - cover[each.turn.date] for each in plan.dates)
    pixels = sum(block.rows * block.columns for block in plan.parts if not blocks.is_finished(block))
    working = working_bytes(plan.layers, plan.area_of(plan.parts[0]).window)
    return float(images * bands * pixels * bytes_a_cell + working * (working > plan.room.memory))


def make_blocks(plan: SeriesPlan, blocks: StoredBlocks, workers: Workers, client: Any = None) -> dict[int, Totals]:
    waiting = {block for block in blocks.parts if not blocks.is_finished(block)}
    if len(waiting) < len(blocks.parts):
        done, count = len(blocks.parts) - len(waiting), len(blocks.parts)
        workers.monitor.info(
            tr("Going on from an earlier run: {done} of {count} blocks are finished.", done=done, count=count)
        )
    mapper = plan.mapper(workers) if client is None else ClusterMapper(client, workers)
    at_once = workers.threads if client is None else max(1, sum(client.nthreads().values()))
    areas = {block: block.rows * block.columns for block in waiting}
    begun, whole, first = time.monotonic(), sum(areas.values()), len(waiting) - at_once

    def tell_time(product: TileProduct) -> None:
        if areas.pop(product.window, None) and len(areas) == first > 0:
            seconds = (time.monotonic() - begun) * ((1 + _WRITING_SHARE) * whole / (whole - sum(areas.values())) - 1)
            workers.monitor.info(tr("Expected time from now: about {time}.", time=_duration(seconds)))

    return execute(blocks, tell_time, mapper)


def _duration(seconds: float) -> str:
    if seconds < 100:
        return f"{max(seconds, 1):.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:.1f} h"


def _stamp(name: str) -> tuple[int, ...]:
    try:
        status = os.stat(name)
    except OSError:
        return ()
    return status.st_size, status.st_mtime_ns
