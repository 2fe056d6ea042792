"""Looks for stripes along the columns, the rows, and the tilted direction that stands out."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..examine.transforms import Logarithm, find_kinds
from ..scenes.scene import ArrayScene, Scene
from ..window import Array, Window
from .angles import Tilt, find_tilts, sharpened
from .evidence import StepMeter
from .found import Found, Search
from .gross_lines import match_gross_lines
from .learning import ROUNDS, Learner
from .likeness import signs_of_ground
from .pattern import Lines, Pattern
from .transects import Scale, Transects, read_transects

SMALLEST_SIDE = 12
"""A smaller scene has hardly the ten lines over which agreement is measured."""
_FAINTEST, _FAINTEST_COUNT = 0.005, 0.3
"""Of a band's deviation, and in whole numbers. The first is too faint to see, and rounding would undo the second."""
_FAINTEST_STEP = 0.04
"""Of the usual step on even ground. A sea shows stripes that are nothing beside a band's deviation with land."""
_SAME_COVER = 0.8
"""A band with less cover than this, against the others, would be learnt mostly from steps that they predict for it."""
_GLANCE, _MATTERS = 96, 0.03
"""The look that `restorecube` takes must be cheap, and should warn only of stripes over this share of a deviation."""


@dataclass(frozen=True)
class Wishes:
    """As `fit_remove_stripes` takes them. Fewer `rounds` find the same stripes, and measure them less well."""

    bands: Sequence[int] | None = None
    angle: float | None = None
    strength: float = 1
    seed: int = 0
    rounds: int = ROUNDS


def find_stripes(scene: Scene, wishes: Wishes) -> Search:
    """In the values, or in their logarithms where they have a heavy tail and that leaves the smoother image."""
    kinds = find_kinds(scene, scene.layout.data_kind)
    transforms = enumerate(kinds.transforms if kinds else ())
    logarithms = {band: each for band, each in transforms if isinstance(each, Logarithm)}
    search = _search(scene, Scale.of(scene, logarithms), wishes)
    if not logarithms or scene.layout.data_kind == "logarithmic":
        return search
    plain = _search(scene, Scale.of(scene), wishes)
    if not search.found:
        return plain
    return min(plain, search, key=lambda each: _roughness(scene, each, logarithms, wishes.seed))


def _roughness(scene: Scene, search: Search, logarithms: dict[int, Logarithm], seed: int) -> float:
    """Of the result, counting dark and bright ground alike."""
    from scipy.ndimage import uniform_filter

    bands = np.intersect1d(list(logarithms), search.scale.bands)
    bands, total = bands[:: 1 + len(bands) // 8], 0.0
    chosen = np.flatnonzero(np.isin(search.scale.bands, bands))
    for window in scene.sample(scene.layout.tile_size(256), 4, seed):
        image = scene.read(window, helpers=False).image
        for band, values, removed in zip(bands, image[bands], search.removed(image, window, chosen)):
            if band in search.scale.logarithms:
                logs = logarithms[band].forward(values) - removed
            else:
                logs = logarithms[band].forward(values - removed)
            energy = np.nan_to_num(np.diff(logs[1:], 1, 1) ** 2 + np.diff(logs[:, 1:], 1, 0) ** 2)
            total += np.log(np.abs(uniform_filter(energy, 7)) + 1e-8).sum()
    return total


def _search(scene: Scene, scale: Scale, wishes: Wishes) -> Search:
    search = Search(scale)
    for places, batch in scale.batches() if min(scene.layout.extent.shape) >= SMALLEST_SIDE else ():
        allowed = np.isin(batch.bands, wishes.bands if wishes.bands else batch.bands)
        if allowed.any():
            own = _search_batch(scene, batch, allowed, wishes)
            for each in own.found:
                kinds = {kind: (period, places[bands]) for kind, (period, bands) in each.kinds.items()}
                search.found.append(replace(each, bands=places[each.bands], kinds=kinds))
            search.doubts += own.doubts
            search.spared += own.spared
    search.doubts, search.spared = (list(dict.fromkeys(texts)) for texts in (search.doubts, search.spared))
    return search


def _search_batch(scene: Scene, scale: Scale, allowed: Array, wishes: Wishes) -> Search:
    search, told = Search(scale), wishes.angle is not None
    directions, transects = _directions(scene, scale, allowed, wishes)
    if told and not directions[0].slope:
        search.found, search.spared = match_gross_lines(transects[directions[0].by_rows], directions[0], allowed)
    for lines in directions:
        for bands in _groups(scene, scale):
            if not allowed[bands].any():
                continue
            means = scale.mean[bands] / scale.deviation[bands]
            shapes = np.array([np.ones(len(bands)), means, 1 / scale.deviation[bands]])
            meter = StepMeter(transects[lines.by_rows].of_bands(bands), lines, scene)
            learner = Learner(meter, means, shapes, allowed[bands], wishes.strength, told, wishes.rounds)
            pattern = learner.learn()
            each = None if pattern is None else _worth_removing(learner, pattern, bands, scale)
            if pattern is None or each is None:
                continue
            signs = signs_of_ground(learner, pattern, np.flatnonzero(np.isin(bands, each.bands)))
            if signs.is_ground and not told:
                search.spared.append(signs.why_left())
                continue
            # The model knows only of the stripes that it can describe, and real ones differ.
            share = min(signs.share_left, 0.95) ** 2
            search.found.append(replace(each, left=np.maximum(each.left, each.removed * share / (1 - share))))
            search.doubts += signs.doubts()
            for sample in transects.values() if lines is not directions[-1] else ():
                sample.take_out(each.pattern, each.bands)
    return search


def _directions(
    scene: Scene, scale: Scale, allowed: Array, wishes: Wishes
) -> tuple[list[Lines], dict[bool, Transects]]:
    """The lines to try, in order, and the samples that cross them."""
    shape = scene.layout.extent.shape
    if wishes.angle is None:
        tilts = find_tilts(scene, scale, wishes.seed)
        transects = read_transects(scene, scale, [False, True])
        tilted = [sharpened(each, transects[each.lines.by_rows]) for each in tilts]
        return list(dict.fromkeys([*tilted, Lines.at_angle(0, shape), Lines.at_angle(90, shape)])), transects
    lines = Lines.at_angle(wishes.angle, shape)
    transects = read_transects(scene, scale, [lines.by_rows])
    if not lines.slope:
        return [lines], transects
    # Nobody can type an angle that holds to a pixel over a whole scene.
    tilt = Tilt(lines, np.flatnonzero(allowed)[:: 1 + allowed.sum() // 4], 0.01)
    for each in find_tilts(scene, scale, wishes.seed):
        if each.frequency and each.lines.by_rows == lines.by_rows and each.reaches(lines):
            tilt = each
    return [sharpened(tilt, transects[lines.by_rows])], transects


def striped_bands(scene: Scene, seed: int) -> Array:
    """A quick look at one window, for stripes that would matter. It may miss some."""
    windows = scene.sample(_GLANCE, 1, seed) or scene.layout.extent.tiles(_GLANCE)
    part = ArrayScene(scene.read(_whole(windows[0], scene), helpers=False).image)
    scale = Scale.of(part)
    if not any(find_tilts(part, batch, seed) for _, batch in scale.batches()):
        return np.zeros(0, int)
    found = _search(part, scale, Wishes(seed=seed, rounds=1)).found
    return np.unique([band for each in found for band in scale.bands[each.bands[each.removed > _MATTERS**2]]])


def _whole(window: Window, scene: Scene) -> Window:
    """A window that the scene's edge cut short is moved inside."""
    return Window(max(0, window.bottom - _GLANCE), max(0, window.right - _GLANCE), _GLANCE, _GLANCE).clipped(
        scene.layout.extent
    )


def _groups(scene: Scene, scale: Scale) -> list[Array]:
    """The bands that are learnt together. One with many more gaps than most is learnt alone."""
    cover = scene.census.valid[scale.bands].sum((1, 2))
    usual = np.abs(np.log(cover / np.sort(cover)[len(cover) // 2])) <= -np.log(_SAME_COVER)
    return [np.flatnonzero(usual), *np.flatnonzero(~usual)[:, None]]


def _worth_removing(learner: Learner, pattern: Pattern, bands: Array, scale: Scale) -> Found | None:
    """Without the bands whose stripes are too faint to see, or to survive rounding."""
    seen = learner.seen
    squares = np.square(pattern.offsets[seen]) + np.square(pattern.gains[seen])
    if pattern.stretches is not None:
        squares += np.square(pattern.stretches[:, seen]).mean(0)
    visible = np.minimum(_FAINTEST, _FAINTEST_STEP * learner.texture)
    faintest = np.maximum(visible, _FAINTEST_COUNT * scale.whole[bands] / scale.deviation[bands])
    kept = (squares.mean(0) > faintest**2) | (squares.max(0) > (6 * faintest) ** 2)
    rounding = (scale.whole[bands] / scale.deviation[bands]) ** 2 / 12 * (squares > 0).mean(0)
    kept &= np.any([each.shown for each in learner.found.values()], 0)
    if not kept.any():
        return None
    kinds = {kind: (each.period, bands[kept & each.shown]) for kind, each in learner.found.items()}
    stretches = None if pattern.stretches is None else pattern.stretches[..., kept]
    return Found(
        replace(pattern, offsets=pattern.offsets[:, kept], gains=pattern.gains[:, kept], stretches=stretches),
        bands[kept],
        squares.mean(0)[kept],
        np.sum([each.variance_left for each in learner.found.values()], 0)[kept] + rounding[kept],
        {kind: told for kind, told in kinds.items() if len(told[1])},
    )
