"""Finds clouds in optical bands. All is learnt on an overview of each view, and a block only refines that."""

from __future__ import annotations

import zlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from ...cancellation import checkpoint
from ...numerics.blocks import repeated
from ...window import Array, Window
from .decision import CloudEvidence, classes_of, cloud_seeds, dark_patches, find_cloud, find_shadow, without_glimpses
from .network import probabilities
from .one_scene import SNOWY, Ground, plain_ground, signs_of_cloud
from .other_dates import Likeness, depart, unchanged
from .pictures import Picture, picture_of, read_cells
from .shadows import Cast, shaded_zone
from .shapes import cores
from .units import RAW, Calibration
from .views import CLEAR, SHADOW, CloudViews, is_cloud, is_covered
from .white_patches import proven_clouds

HALO_CELLS = 20
"""With this, a block of 10 m pixels and its margins just fit into one tile of the network."""
NEIGHBOURS = 6


class PackedMap:
    """A small map of bytes, compressed, since there is one for each of perhaps thousands of dates."""

    def __init__(self, values: Array) -> None:
        self._shape, self._bytes = values.shape, zlib.compress(values.astype(np.uint8).tobytes(), 1)

    def at(self, cells: Window, step: int) -> Array:
        """Its values on `cells`, of which `step` make one of its pixels."""
        coarse = cells.cells(step)
        whole = np.frombuffer(zlib.decompress(self._bytes), np.uint8).reshape(self._shape)
        return repeated(whole[coarse.index], coarse, step, cells)


@dataclass
class ViewFacts:
    """What was learnt of one view. `classes` and `zone`, where shadows can lie, are on the overview's grid."""

    bands: dict[str, int]
    units: Calibration
    ground: Ground
    classes: PackedMap
    zone: PackedMap
    cloudy: bool = False
    veiled: bool = False
    cast: Cast | None = None
    model: str = ""
    likenesses: list[Likeness] = field(default_factory=list)
    nearest: list[int] = field(default_factory=list)
    doubted_snow: bool = False
    wet_shadows: bool = False

    @property
    def keeps_doubted_snow(self) -> bool:
        return self.doubted_snow and self.ground.snow == SNOWY


@dataclass
class BandsDetector:
    """Cells are `size` pixels wide, and the overview has one in `step` of them each way.

    Unless it is `thorough`, a view whose overview shows no cloud is not read again.
    """

    size: int
    step: int
    facts: dict[int, ViewFacts]
    thorough: bool = True

    @property
    def halo(self) -> int:
        return 0 if self.step == 1 else (HALO_CELLS + 1) * self.size

    def find(self, views: CloudViews, wanted: Sequence[int], window: Window) -> Iterator[Array]:
        cells = window.cells(self.size)
        if self.step > 1:
            cells = cells.grown(HALO_CELLS).clipped(views.extent.cells(self.size))

        @lru_cache(NEIGHBOURS + 4)
        def picture(view: int) -> Picture:
            facts = self.facts[view]
            read = read_cells(views, view, list(facts.bands.values()), cells, self.size)
            return picture_of(list(facts.bands), *read, facts.units.gain, facts.units.zero)

        @lru_cache(NEIGHBOURS + 4)
        def coarse(view: int) -> Array:
            return self.facts[view].classes.at(cells, self.step)

        for view in wanted:
            checkpoint()
            own = self.facts.get(view)
            if own is None or not (self.thorough or own.cloudy or own.veiled):
                yield np.full(window.shape, CLEAR, np.uint8)
                continue
            classes = coarse(view) if self.step == 1 else self._refined(view, cells, picture, coarse)
            yield repeated(classes, cells, self.size, window)

    def _refined(
        self,
        view: int,
        cells: Window,
        picture_of_view: Callable[[int], Picture],
        coarse_of_view: Callable[[int], Array],
    ) -> Array:
        facts, picture = self.facts[view], picture_of_view(view)
        evidence = CloudEvidence(
            picture, 1, facts.ground, signs_of_cloud(picture, facts.ground, 1), facts.units.name == RAW
        )
        evidence.veiled, evidence.wet_shadows = facts.veiled, facts.wet_shadows
        if facts.model:
            evidence.network = probabilities(facts.model, picture)
        elif not facts.cloudy and not facts.veiled and not evidence.signs.likely.any():
            return classes_of(evidence, evidence.signs.likely, evidence.signs.likely)

        def clear_parts() -> Iterator[tuple[Likeness, Picture, Array]]:
            for likeness in facts.likenesses:
                other, covered = picture_of_view(likeness.other), is_covered(coarse_of_view(likeness.other))
                yield likeness, other, plain_ground(other, self.facts[likeness.other].ground, covered)

        if facts.likenesses:
            evidence.departure = depart(picture, clear_parts(), facts.ground.darkest)
        if facts.nearest:
            evidence.unchanged = unchanged(picture, map(picture_of_view, facts.nearest))
        certain, likely, possible = cloud_seeds(evidence)
        coarse = coarse_of_view(view)
        inner = self.step // 2 + 2
        seeds = (likely if facts.cloudy else certain) | (possible & cores(is_cloud(coarse), inner, picture.valid))
        if facts.cast and facts.cloudy:
            seeds |= proven_clouds(evidence, likely, facts.cast, True)
        cloud = find_cloud(evidence, seeds, possible)
        zone = facts.zone.at(cells, self.step) > 0
        if facts.cast:
            zone |= shaded_zone(cloud, facts.cast, 1)
        known = cores(coarse == SHADOW, inner, picture.valid) | (picture.delivered == SHADOW)
        shadow = find_shadow(evidence, dark_patches(evidence), zone, known) & ~cloud
        return without_glimpses(classes_of(evidence, cloud, shadow), picture)
