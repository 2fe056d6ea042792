"""Learns a `BandsDetector` from an overview of each view. A small scene is its own overview, and is finished here."""

from __future__ import annotations

import functools
import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ...cancellation import checkpoint
from ...parallel import parallel_map
from ...window import Array
from .bands_detector import NEIGHBOURS, BandsDetector, PackedMap, ViewFacts
from .decision import (
    CloudEvidence,
    classes_of,
    cloud_seeds,
    dark_patches,
    find_cloud,
    find_shadow,
    has_wet_shadows,
    without_glimpses,
)
from .network import model_for, network_can_read, probabilities
from .one_scene import NO_SNOW, SNOWY, learn_ground, plain_ground, signs_of_cloud
from .other_dates import Likeness, depart, is_veiled, learn_likeness, unchanged
from .pictures import Picture, bands_by_role, cell_size, picture_of, read_overviews
from .shadows import Cast, learn_cast, shaded_zone, with_unseen_clouds
from .shapes import grown
from .units import RAW, Calibration, judge_units, valid_samples
from .views import SHADOW, CloudViews, is_cloud, is_covered
from .white_patches import proven_clouds

_WIDEST_CELL = 10
_MOST_CELLS, _MOST_CELLS_IN_ALL, _FEWEST_CELLS = 640**2, 5_000_000, 40**2
_CLOUDY_SHARE = 0.0005
_USABLE_SHARE = 0.2
_MUCH_CLOUD, _MUCH_WHITE = 0.3, 0.1
_ROUNDS = 2


@dataclass
class _Study:
    """A view's overview, and what is believed of it so far."""

    evidence: CloudEvidence
    units: Calibration
    model: str
    classes: Array = field(init=False)
    zone: Array = field(init=False)
    clear: Array = field(init=False)
    cloudy: bool = False
    cast: Cast | None = None
    likenesses: list[Likeness] = field(default_factory=list)
    nearest: list[int] = field(default_factory=list)
    doubted_snow: bool = False

    @property
    def picture(self) -> Picture:
        return self.evidence.picture

    @property
    def clear_share(self) -> float:
        return np.count_nonzero(self.clear) / self.clear.size


def learn_bands(views: CloudViews, bands: dict[int, dict[str, int]], network: bool) -> BandsDetector:
    """`bands` has the roles of each view that can be judged."""
    size, step = _grid(views, len(bands))
    studies = _open(views, bands, size, step, network)
    if views.days is not None:
        _doubt_snow(views, studies)
    for view, study in studies.items():
        checkpoint()
        study.nearest = [other for other, _ in _nearest(views, view, list(studies))[:4]]
        if study.nearest:
            study.evidence.unchanged = unchanged(study.picture, (studies[each].picture for each in study.nearest))
        _decide(study, None)
    for _ in range(_ROUNDS if len(studies) > 1 else 0):
        usual = _usual_cast([study.cast for study in studies.values() if study.cast])
        most = max(study.clear_share for study in studies.values())
        usable = [view for view, study in studies.items() if study.clear_share > _USABLE_SHARE * most]
        for view in sorted(studies, key=lambda each: studies[each].clear_share):
            checkpoint()
            _compare(views, studies, view, usable)
            if views.days is None and view and studies[view].cloudy:
                # What a reference shows under the image's gaps is checked by nothing, and would be copied.
                evidence, cloud = studies[view].evidence, is_cloud(studies[view].classes)
                evidence.wet_shadows = has_wet_shadows(evidence, studies[view].zone, cloud)
            _decide(studies[view], usual)
            studies[view].evidence.departure = None
    return BandsDetector(size, step, {view: _facts(study, bands[view]) for view, study in studies.items()})


def _grid(views: CloudViews, count: int) -> tuple[int, int]:
    """The pixels in a cell, and the cells in a pixel of the overview, each way."""
    most = max(_FEWEST_CELLS, min(_MOST_CELLS, _MOST_CELLS_IN_ALL // count))
    size = cell_size(views, views.extent.rows)
    if math.prod(views.extent.cells(size).shape) <= most:
        return size, 1
    size = cell_size(views, _WIDEST_CELL)
    return size, math.ceil(math.sqrt(math.prod(views.extent.cells(size).shape) / most))


def _open(
    views: CloudViews, bands: dict[int, dict[str, int]], size: int, step: int, network: bool
) -> dict[int, _Study]:
    read = read_overviews(views, bands, size, step)
    studies: dict[int, _Study] = {}

    def study(roles: list[str], units: Calibration, model: str, view: int) -> _Study:
        picture = picture_of(roles, *read.pop(view), units.gain, units.zero)
        ground = learn_ground(picture)
        evidence = CloudEvidence(picture, step, ground, signs_of_cloud(picture, ground, step), units.name == RAW)
        if model and step == 1:
            evidence.network = probabilities(model, picture).astype(np.float16)
        return _Study(evidence, units, model)

    # The dates of a series share their units, which an overcast date alone would not show.
    for group in [[view] for view in bands] if views.days is None else [list(bands)]:
        roles = _drop_empty_bands(group, bands, read)
        samples = np.hstack(
            [valid_samples(read[view][0][: len(roles)], max(100, 20_000 // len(group))) for view in group]
        )
        units = judge_units(roles, samples, all(views.calibrated[view] for view in group))
        model = ""
        if network and network_can_read(roles) and samples.size:
            model = model_for(roles, (np.quantile(samples[0], 0.01) - units.zero[0]) * units.gain)
        studies.update(zip(group, parallel_map(functools.partial(study, roles, units, model), group)))
    return studies


def _drop_empty_bands(
    group: list[int], bands: dict[int, dict[str, int]], read: dict[int, tuple[Array, Array]]
) -> list[str]:
    """A pixel is judged only if it has every band, so one that is mostly dead goes from `bands` and `read`."""
    roles = list(bands[group[0]])
    counts = sum(np.isfinite(read[view][0][: len(roles)]).sum((1, 2)) for view in group)
    kept = list(
        bands_by_role([role if count >= np.max(counts) / 2 else "" for role, count in zip(roles, np.array(counts))])
    )
    if not kept or kept == roles:
        return roles
    for view in group:
        values, delivered = read[view]
        read[view] = values[[*map(roles.index, kept), *range(len(roles), len(values))]], delivered
        bands[view] = {role: bands[view][role] for role in kept}
    return kept


def _doubt_snow(views: CloudViews, studies: dict[int, _Study]) -> None:
    """Ice cloud looks like snow. It is cloud if it lies among cloud, and clearer dates on both sides have no snow.

    With such a date on one side only, it may be the first snow or the last.
    """
    cloudy = {
        view: (each.evidence.signs.certain | is_cloud(each.picture.delivered)).mean() > _MUCH_CLOUD
        for view, each in studies.items()
    }
    clearer = [view for view in studies if not cloudy[view]]
    for view, study in studies.items():
        nearest = {side: other for other, side in reversed(_nearest(views, view, clearer) if cloudy[view] else [])}
        if nearest and all(studies[other].evidence.ground.snow != SNOWY for other in nearest.values()):
            evidence = study.evidence
            study.doubted_snow = evidence.ground.snow == SNOWY
            if len(nearest) == 2:
                evidence.ground = replace(evidence.ground, snow=NO_SNOW)
                evidence.signs = signs_of_cloud(study.picture, evidence.ground, evidence.step)


def _nearest(views: CloudViews, view: int, among: Sequence[int]) -> list[tuple[int, int]]:
    """The views nearest in time, each with its side: 0 before, 1 after. References have no order, so they alternate."""
    days = views.days
    if days is None:
        return [(other, place % 2) for place, other in enumerate([each for each in among if each != view][:NEIGHBOURS])]
    before, after = among[: bisect_left(among, view)][-NEIGHBOURS:], among[bisect_right(among, view) :][:NEIGHBOURS]

    def apart(other: int) -> float:
        return abs(days[other] - days[view])

    # However far the next date on one side is, only it can tell a lasting change from a cloud.
    chosen = [*before[-1:], *after[:1], *sorted([*before[:-1], *after[1:]], key=apart)][:NEIGHBOURS]
    return [(other, int(other > view)) for other in sorted(chosen, key=apart)]


def _compare(views: CloudViews, studies: dict[int, _Study], view: int, usable: Sequence[int]) -> None:
    study = studies[view]
    neighbours = _nearest(views, view, usable)
    if study.evidence.veiled or not neighbours:
        return
    fits = [
        learn_likeness(study.picture, studies[other].picture, study.clear & studies[other].clear, other, side)
        for other, side in neighbours
    ]
    study.likenesses = [each for each in fits if each]
    valid, covered = study.picture.valid, is_covered(study.classes) | is_covered(study.picture.delivered)
    cover, white = (each[valid].mean() if valid.any() else 0 for each in (covered, ~covered & ~study.clear))
    # References may be in other units, and snow brightens a date as haze does.
    comparable = views.days is not None and study.evidence.ground.snow != SNOWY and white < _MUCH_WHITE
    study.evidence.veiled = is_veiled(study.likenesses, cover, comparable)
    if study.likenesses and not study.evidence.veiled:
        others = ((each, studies[each.other].picture, studies[each.other].clear) for each in study.likenesses)
        study.evidence.departure = depart(study.picture, others, study.evidence.ground.darkest)


def _decide(study: _Study, usual: Cast | None) -> None:
    evidence, picture = study.evidence, study.picture
    certain, likely, possible = cloud_seeds(evidence)
    shown, least = certain | (likely & is_cloud(picture.delivered)), _CLOUDY_SHARE * np.count_nonzero(picture.valid)
    proven = proven_clouds(evidence, likely, None, np.count_nonzero(shown) > least)
    study.cloudy = np.count_nonzero(shown | proven) > least
    cloud = find_cloud(evidence, (likely if study.cloudy else certain) | proven, possible)
    shadow = study.zone = np.zeros_like(cloud)
    if study.cloudy and not evidence.veiled:
        dark = dark_patches(evidence)
        study.cast = learn_cast(cloud, dark[0], picture.valid, evidence.step) or usual
        if study.cast:
            zone = shaded_zone(cloud, study.cast, evidence.step)
            study.zone = with_unseen_clouds(zone, cloud, dark[0], picture.seen, study.cast, evidence.step)
        else:
            study.zone = grown(cloud, max(1, 10 // evidence.step))
        shadow = find_shadow(evidence, dark, study.zone, picture.delivered == SHADOW) & ~cloud
    study.classes = classes_of(evidence, cloud, shadow)
    study.clear = plain_ground(picture, evidence.ground, is_covered(study.classes))


def _usual_cast(casts: Sequence[Cast]) -> Cast | None:
    """A satellite passes at the same hour on every date, so shadows fall much the same way."""
    if not casts:
        return None
    rows, columns = np.median([(each.rows, each.columns) for each in casts], axis=0)
    return Cast(float(rows), float(columns), 0)


def _facts(study: _Study, bands: dict[str, int]) -> ViewFacts:
    classes = without_glimpses(study.classes, study.picture) if study.evidence.step == 1 else study.classes
    maps = PackedMap(classes), PackedMap(study.zone)
    return ViewFacts(
        bands,
        study.units,
        study.evidence.ground,
        *maps,
        study.cloudy,
        study.evidence.veiled,
        study.cast,
        study.model,
        study.likenesses,
        study.nearest,
        study.doubted_snow,
        study.evidence.wet_shadows,
    )
