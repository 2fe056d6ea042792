"""Learns a series from a bounded sample of it, and makes its plan."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace

import numpy as np

from ..examine.preparation import Handling, Prepared, look_for_rim
from ..examine.transforms import find_kinds
from ..examine.value_kinds import hard_limits, holds_codes
from ..examine.wide_holes import wide_holes
from ..fusion.change import sample_side
from ..kriging.regression import Placing
from ..messages import RasterMendError, tr
from ..parallel import parallel_map
from ..scenes.amendments import with_gaps_grown
from ..scenes.scene import ArrayScene, Layout
from ..series.areas import Area, block_side, candidate_patches, is_one_block, patch_count, spread_patches
from ..series.by_starfm import ByStarfm
from ..series.dates import days_of
from ..series.fill_date import HALO
from ..series.fillers import AlongCurves, Filler, Recommended
from ..series.frames import Shelf
from ..series.fused import Fused
from ..series.observed import Histories, Observed
from ..window import Array, Window
from . import advice
from .clouds import learn_finder
from .given import Given
from .heap import release_freed_memory, require_memory
from .plan import Request
from .series import Room, SeriesPlan, thread_bytes
from .series_date import DatePlan, DatePlanner, Turn, lend_variation
from .series_options import SeriesOptions
from .series_reading import Dates, HeldScene, Reading, SeriesSource, first_reading, with_all_bands
from .series_smoothing import Smoothing
from .workers import Workers

_PROBED_DATES, _PROBES_A_PATCH = 5, 3
"""A few dates show where a scene has data at all, and more places are tried than are needed."""


@contextmanager
def plan_series(
    source: SeriesSource, options: SeriesOptions, request: Request, room: Room, workers: Workers
) -> Iterator[SeriesPlan]:
    """A scene that is one block keeps the working copies that it was learnt from, for as long as this lasts."""
    options.check(source.times)
    request = replace(request, layers=list(dict.fromkeys([*request.layers, *["FILLED"] * options.smooth])))
    with source.open(0) as first:
        layout, layers = first.layout, len(source.times) * first.layout.bands
    block = Window(0, 0, *[block_side(layers) + 2 * HALO] * 2).clipped(layout.extent)
    require_memory(thread_bytes(layout.bands, block), workers)
    reading = learn_reading(source, options.seed, workers)
    reading.fills_unseen = options.fills_unseen
    workers.stage(0.15, tr("Reading {count} dates.", count=len(source.times)))
    if is_one_block(layout.extent, layers, HALO):
        area = Area(layout.extent, [(layout.extent,) * 2])
    else:
        area = workers.call(lambda: _sample(source, layout, options.seed))
    workers.plan(thread_bytes(layout.bands, area.window))
    with ExitStack() as stack:
        shelf = stack.enter_context(room.shelf(layers, area.window))
        plan = _learn(source, options, request, reading, area, shelf, room, workers)
        if options.smooth:
            plan.smoothing = Smoothing(options.smoother, plan.dates, options.smooths_fills, reading.kinds)
        if plan.ready is None:
            del shelf
            stack.close()
        stack.callback(setattr, plan, "ready", None)
        yield plan


def _learn(
    source: SeriesSource,
    options: SeriesOptions,
    request: Request,
    reading: Reading,
    area: Area,
    shelf: Shelf,
    room: Room,
    workers: Workers,
) -> SeriesPlan:
    with source.open(0) as first:
        inputs, handling, part, name = first.inputs, first.handling, first.part, first.raster.name
    layout, request = reading.layout, replace(request, options={"seed": options.seed})
    whole = list(area.pieces) == [(layout.extent,) * 2]
    dates = workers.call(lambda: Dates(source, reading, area, shelf))
    own = replace(layout, rows=area.window.rows, columns=area.window.columns, wraps=False)
    notes = workers.call(lambda: _judge(source, dates, reading, own, handling, name, options.seed))
    for note in (*notes, *[advice.quick_effort()] * layout.thrifty):
        workers.monitor.info(note)
    workers.stage(0.25, tr("Learning from the series."))
    observed = workers.call(lambda: _observed(source, dates, area))
    histories, filler = observed.histories, _filler(options, source, observed.histories, reading)
    placing = None if whole else Placing(area.in_scene, layout.extent)
    lent = workers.call(lambda: filler.learn(observed, shelf, placing))
    workers.warn(*filler.warnings)
    planner = DatePlanner(request, filler, lent, histories, reading.kinds, _limits(histories, reading), placing)

    def plan_date(turn: Turn) -> DatePlan:
        with source.open(turn.date) as scene:
            if reading.finder is not None and reading.replaced:
                scene.handling = replace(scene.handling, replace_rim=scene.inputs.mask_grow is None)
            return planner.plan(turn, scene, dates.tile(turn.date))

    workers.stage(0.6 if whole else 0.35)
    release_freed_memory()
    plans = list(workers.map(plan_date, options.turns(source.times, histories.cover)))
    lend_variation(plans, histories.cover)
    ready = (dates, lent) if whole and not layout.wraps else None
    return SeriesPlan(source, options, inputs, reading, filler, histories, plans, part, room, area.in_scene, ready)


def learn_reading(source: SeriesSource, seed: int, workers: Workers) -> Reading:
    """What takes a look at whole dates: their clouds, and holes that are too wide to fill."""
    with source.open(0) as first:
        inputs: Given = first.inputs
    reading, dates = first_reading(source, workers), range(len(source.times))
    if reading.calibrated:
        workers.stage(0.1, tr("Looking for clouds."))
        reading.finder = learn_finder(reading.views(source), dates, inputs, reading.replaced, seed, workers)
    for date in dates if inputs.max_hole is not None else ():
        with source.open(date) as scene:
            scene.take_survey()
            grown = with_gaps_grown(scene, scene.handling.grow) if scene.handling.grow else scene
            reading.left[date] = wide_holes(grown, inputs.max_hole or 0)
    return reading


def _sample(source: SeriesSource, layout: Layout, seed: int) -> Area:
    """A mosaic of patches from all over the scene, where it has data."""
    layers, coarse = len(source.times) * layout.bands, with_all_bands(source).coarse
    patches = candidate_patches(layout.extent, layers)
    count = patch_count(len(patches))
    if coarse is not None and max(patches[0].shape) < sample_side(coarse.factor):
        # A patch must hold enough coarse cells to show their blur, so there are fewer and wider ones.
        pixels = count * patches[0].rows * patches[0].columns
        patches = candidate_patches(layout.extent, layers, min(sample_side(coarse.factor), int(pixels**0.5)))
        count = max(1, pixels // (patches[0].rows * patches[0].columns))
    few = spread_patches(patches, np.ones(len(patches)), _PROBES_A_PATCH * count, seed)
    spaced = np.unique(np.linspace(0, len(source.times) - 1, _PROBED_DATES).astype(int)).tolist()
    for tried, dates in ((few, spaced), (patches, spaced), (patches, range(len(source.times)))):
        shares = _shares_with_data(source, tried, dates)
        if np.count_nonzero(shares) >= min(count, 2):
            break
    chosen = spread_patches(tried, shares, count, seed) or patches[:1]
    return Area.mosaic(chosen[: max(1, len(chosen) // 2 * 2)])


def _shares_with_data(source: SeriesSource, patches: Sequence[Window], dates: Sequence[int]) -> Array:
    def look(date: int) -> list[float]:
        with source.open(date) as scene:
            tiles = (scene.read(patch, helpers=False) for patch in patches)
            return [np.mean((tile.gaps | ~np.isnan(tile.image)) & ~tile.missing) for tile in tiles]

    return np.max(list(parallel_map(look, dates)), 0)


def _judge(
    source: SeriesSource, dates: Dates, reading: Reading, layout: Layout, handling: Handling, name: str, seed: int
) -> list[str]:
    """Settle the kinds of value, on the clearest date, and each date's rim. Returns notes for the log."""

    def look(date: int) -> int:
        tile = dates.tile(date)
        with source.open(date) as given:
            own = given.handling
        if own.replace_rim and reading.finder is None:
            look_for_rim(prepared := Prepared(HeldScene(tile, layout)), own, avoids_rim=True, seed=seed)
            reading.rims.update({date: prepared.rim.evidence} if prepared.rim else {})
        return np.count_nonzero(~np.isnan(tile.image))

    valid = list(parallel_map(look, range(len(source.times))))
    if not any(valid):
        raise RasterMendError(tr("No date has a valid pixel. Check NODATA and the masks."))
    clearest = int(np.argmax(valid))
    scene = HeldScene(dates.tile(clearest), replace(layout, scales=dates.scales[clearest]))
    if handling.data_kind == "codes" or (handling.data_kind == "automatic" and holds_codes(scene)):
        raise RasterMendError(
            tr(
                "{name} holds classes, which a series fill would average. Use fillgaps, or if it holds measurements, "
                "set DATA_KIND.",
                name=name,
            )
        )
    reading.kinds = find_kinds(scene, handling.data_kind)
    return Prepared(scene, kinds=reading.kinds).told_of_kinds(True)[0]


def _observed(source: SeriesSource, dates: Dates, area: Area) -> Observed:
    frames = dates.frames()
    seen = np.zeros(frames.shape[1:], bool)
    counts = []
    for date in range(len(source.times)):
        valid = ~np.isnan(frames.read(date, frames.extent))
        seen |= valid
        counts.append(np.count_nonzero(valid, (1, 2)))
    # A band that a sensor lacks is no cloud.
    cover = np.sum(counts, 1) / np.maximum(np.greater(counts, 0) @ np.count_nonzero(seen, (1, 2)), 1)
    histories = Histories.of(frames, np.array(days_of(source.times)), seen.any(0), cover, source.sensors)
    return Observed(frames, histories, area.pieces, dates.seen)


def _limits(histories: Histories, reading: Reading) -> Array:
    """Physical ones. Values that are filled in other layers come back within their own."""
    if reading.kinds is not None:
        return np.tile([-np.inf, np.inf], (reading.layout.bands, 1))
    physical = histories.values * histories.deviation[:-1, :, 0] + histories.mean[:-1, :, 0]
    return hard_limits(ArrayScene(np.moveaxis(physical, 0, 1)))


def _filler(options: SeriesOptions, source: SeriesSource, histories: Histories, reading: Reading) -> Filler:
    coarse = with_all_bands(source).coarse
    further = [turn.day for turn in options.turns(source.times, histories.cover) if turn.date is None]
    if options.method == "recommended":
        return Recommended(options.texture) if coarse is None else Fused(options.texture, coarse, further, options.seed)
    if options.method == "starfm":
        if coarse is None or reading.kinds is not None:
            raise RasterMendError(tr("STARFM needs a COARSE_SERIES of the same ground, and a continuous DATA_KIND."))
        return ByStarfm(coarse, options.starfm, np.array(further), source.roles)
    return AlongCurves(options.curve, np.array(days_of(options.regular(source.times))))
