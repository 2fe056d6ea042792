"""The plan of findclouds: the same views and the same finder as a fill has, and the classes as its only product."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..check.diagnosis import Finding
from ..examine.clouds.finder import CLEAR, CLOUD, NO_DATA, SHADOW, THIN, CloudFinder, learn_clouds
from ..messages import RasterMendError, tr
from ..series.areas import block_side
from ..series.dates import label_of
from ..window import Window
from .clouds import CLASS_KEYS, OpenViews, class_counts, is_noticed, scene_views, tell_of
from .execute import execute
from .given import Given
from .given_scene import GivenScene
from .series_reading import SeriesSource, first_reading
from .tile_results import TileProduct
from .workers import Workers

_ALWAYS = 1
_BYTES_A_PIXEL = 400
"""A thread holds a view and its neighbours as floats, and the maps that are made of them."""


@dataclass
class CloudSearch:
    """Each of `names` is a turn, and `part` is what is made of each. It can be sent to another process."""

    views: OpenViews
    finder: CloudFinder
    names: Sequence[str]
    part: Window

    @property
    def side(self) -> int:
        return block_side(sum(map(len, self.views.roles)))

    @property
    def parts(self) -> list[Window]:
        return self.part.tiles(self.side)

    def needed(self, window: Window) -> list[Window]:
        return [window.grown(self.finder.halo).clipped(self.views.extent)]

    def products(self, window: Window) -> Iterator[TileProduct]:
        """`stored` is the image in physical units."""
        with self.views.holding(self.needed(window)):
            for turn, classes in enumerate(self.finder.find(self.views, window)):
                image = self.views.read(turn, window)
                classes[np.isnan(image).all(0)] = NO_DATA
                rasters, none, tallies = {"CLOUDS": classes[None]}, np.zeros(0, int), Counter(class_counts(classes))
                yield TileProduct(window, rasters, None, none, none, image, turn=turn, tallies=tallies)


def search_scene(scene: GivenScene, seed: int, workers: Workers) -> CloudSearch:
    """Its references only help."""
    return _learnt(scene_views(scene, True), [scene.raster.name], scene.part, scene.inputs, seed, workers)


def search_series(source: SeriesSource, seed: int, workers: Workers) -> CloudSearch:
    """The source's inputs must say that clouds are always to be found."""
    with source.open(0) as first:
        inputs, part = first.inputs, first.part
    views = first_reading(source, workers).views(source)
    return _learnt(views, list(map(label_of, source.times)), part, inputs, seed, workers)


def _learnt(
    views: OpenViews, names: list[str], part: Window, inputs: Given, seed: int, workers: Workers
) -> CloudSearch:
    workers.stage(0.4, tr("Looking for clouds."))
    network = inputs.detector == "network"
    finder = workers.call(lambda: learn_clouds(views, range(len(names)), network=network, seed=seed))
    if not finder.able:  # A map that says "clear" would be believed.
        raise RasterMendError(" ".join(finder.warnings))
    tell_of(finder, workers)
    search = CloudSearch(views, finder, names, part)
    workers.plan((_BYTES_A_PIXEL + len(names)) * (search.side + 2 * finder.halo) ** 2)
    workers.stage(0.9)
    return search


def cloud_finding(scene: GivenScene, workers: Workers) -> list[Finding] | None:
    """None if the bands allow no judgement. A diagnosis should be quick, and so does without the network."""
    views = scene_views(scene, False)
    finder = workers.call(lambda: learn_clouds(views, [0], network=False, thorough=False))
    if not finder.able:
        return None
    tallies = execute(CloudSearch(views, finder, [""], scene.part), lambda product: None, workers)[0].tallies
    covered = sum(tallies[CLASS_KEYS[code]] for code in (CLOUD, THIN, SHADOW))
    share = covered / max(covered + tallies[CLASS_KEYS[CLEAR]], 1)
    if not is_noticed(share):
        return []
    workers.warn(*finder.warnings)
    text = tr("{share:.1%} of the image looks like cloud or its shadow.", share=share)
    return [Finding("clouds", text, "fillgaps", {"FIND_CLOUDS": _ALWAYS})]
