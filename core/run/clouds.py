"""Decides what a run does about clouds, and shows its scenes to the cloud finder."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from ..examine.clouds.finder import CLEAR, CLOUD, NO_DATA, SHADOW, THIN, CloudFinder, CloudViews, learn_clouds
from ..messages import RasterMendError, tr
from ..parallel import parallel_map
from ..scenes.amendments import StoredLayer
from ..scenes.description import Description
from ..sensors.roles import band_roles
from ..window import Array, Window
from .given import Given
from .given_scene import GivenScene
from .installing import NETWORK_PACKAGES, install_advice
from .masking import CloudView, is_cloudy
from .workers import Workers

CLASS_KEYS = {CLEAR: "clear", CLOUD: "cloud", THIN: "thin_cloud", SHADOW: "shadow", NO_DATA: "no_data"}
CLASS_COLOURS = ((0, 0, 0, 0), (255, 221, 0, 255), (86, 180, 233, 255), (204, 60, 167, 255))
"""Clear is transparent, so that the picture shows through."""
_LEAST_NOTICED = 0.001
"""A smaller share of a picture is a few specks, as a detector finds on roofs too."""


def class_names() -> list[str]:
    """Those of the CLOUDS layer's codes, in order."""
    return [tr("Clear"), tr("Cloud"), tr("Thin cloud"), tr("Shadow")]


def class_counts(classes: Array) -> dict[str, int]:
    counts = np.bincount(classes.ravel(), minlength=256)
    return {key: int(counts[code]) for code, key in CLASS_KEYS.items()}


def share_left(counts: Mapping[str, int]) -> float:
    """The cloud that stays, which `counts` has as "unmasked" beside the classes, over the pixels with data."""
    return counts.get("unmasked", 0) / max(sum(counts.get(key, 0) for key in list(CLASS_KEYS.values())[:-1]), 1)


def is_noticed(share: float) -> bool:
    return share >= _LEAST_NOTICED


def left_warning(share: float) -> str:
    return tr(
        "{share:.1%} of the pixels look like cloud or shadow. They were kept out of the fill, and are unchanged. To "
        "replace them, set FIND_CLOUDS to always.",
        share=share,
    )


def left_remedy() -> str:
    return tr("setting FIND_CLOUDS to always")


def roles_of(description: Description, override: str = "") -> list[str]:
    names, wavelengths, colours = description.names, description.wavelengths, description.colours
    return band_roles(names, wavelengths or None, colours or None, hint=description.hint, override=override)


def replaces_clouds(inputs: Given, delivered: bool) -> bool:
    """`delivered` says whether the image, or some date of a series, has a quality band."""
    return inputs.find_clouds == "always" or (inputs.find_clouds == "delivered" and delivered)


def refuse_options(values: Mapping[str, Any], names: Sequence[str], *, series: bool) -> None:
    """findclouds has the options of both an image and a series, and ignores none in silence."""
    for name in (name for name in names if values.get(name) is not None and values[name] is not False):
        if not (isinstance(values[name], (str, list)) and not len(values[name])):
            raise RasterMendError(
                tr("{name} is for one image, and this is a series. Leave it out.", name=name)
                if series
                else tr("{name} is for a series, and this is one image. Leave it out.", name=name)
            )


class ViewSource(Protocol):
    def view(self, number: int) -> AbstractContextManager[CloudView]: ...

    def holding(self, windows: Sequence[Window]) -> AbstractContextManager[None]: ...


@dataclass
class _SceneViews:
    each: Sequence[CloudView]

    def view(self, number: int) -> AbstractContextManager[CloudView]:
        return nullcontext(self.each[number])

    def holding(self, windows: Sequence[Window]) -> AbstractContextManager[None]:
        return nullcontext()


@dataclass
class OpenViews:
    """What the finder sees: its `source` opens each view for a moment.

    A plain mask may mark anything, so it counts as cloud only `with_plain_masks`. Otherwise its cells are missing.
    """

    source: ViewSource
    extent: Window
    roles: Sequence[Sequence[str]]
    days: Sequence[float] | None
    pixel_size: float
    calibrated: Sequence[bool]
    with_plain_masks: bool

    def read(self, view: int, window: Window) -> Array:
        with self.source.view(view) as opened:
            return opened.physical(window, self.with_plain_masks)

    def delivered(self, view: int, window: Window) -> Array | None:
        with self.source.view(view) as opened:
            return opened.delivered(window, self.with_plain_masks)

    def holding(self, windows: Sequence[Window]) -> AbstractContextManager[None]:
        return self.source.holding(windows)


def scene_views(scene: GivenScene, with_plain_masks: bool) -> OpenViews:
    """A reference whose bands have no names is taken to have the image's."""
    each, roles = scene.cloud_views, roles_of(scene.description, scene.inputs.band_roles)
    others = [roles_of(view.description) for view in each[1:]]
    return OpenViews(
        _SceneViews(each),
        scene.layout.extent,
        [roles, *(roles if len(other) == len(roles) and not any(other) else other for other in others)],
        None,
        scene.description.pixel_size,
        [is_calibrated(view.description) for view in each],
        with_plain_masks,
    )


def is_calibrated(description: Description) -> bool:
    return any(tuple(each) != (1, 0) for each in description.scales)


def learn_finder(
    views: CloudViews, wanted: Sequence[int], inputs: Given, replaces: bool, seed: int, workers: Workers
) -> CloudFinder | None:
    """None if the bands allow no judgement. A look that only warns does without the network, and says nothing else."""
    asked = inputs.find_clouds == "always"
    if not (asked or any(views.roles[0])):
        return None
    network = replaces and inputs.detector == "network"
    finder = workers.call(lambda: learn_clouds(views, wanted, network=network, thorough=replaces, seed=seed))
    if asked or (replaces and finder.able):
        tell_of(finder, workers)
    return finder if finder.able else None


def tell_of(finder: CloudFinder, workers: Workers) -> None:
    if finder.lacks_network:
        gain = tr(
            "The cloud network is not installed. It would tell snow from cloud without a shortwave band, and leave "
            "less shadow."
        )
        finder.notes.append(f"{gain} {install_advice(NETWORK_PACKAGES)}")
    workers.warn(*finder.warnings)
    for note in finder.notes:
        workers.monitor.info(note)


@dataclass(frozen=True)
class FoundClouds:
    """Whether they are `replaced`, the image's pixels in each class, and the finder's `details`."""

    replaced: bool
    counts: dict[str, int]
    details: dict[str, Any]

    @property
    def share_left(self) -> float:
        return share_left(self.counts)


def find_clouds(scene: GivenScene, workers: Workers, seed: int, *, only_image: bool = False) -> FoundClouds | None:
    """Mark the clouds of a scene that is not yet surveyed, and unless `only_image`, cut out those of its references."""
    inputs, each = scene.inputs, scene.cloud_views
    replaces = replaces_clouds(inputs, inputs.mask is not None and inputs.mask_rule.is_quality_band)
    views = scene_views(scene, replaces)
    wanted = range(1 if only_image else len(each))
    finder = learn_finder(views, wanted, inputs, replaces, seed, workers)
    if finder is None:
        return None
    layers = [StoredLayer(scene.layout) for _ in wanted]

    def mark(window: Window) -> list[int]:
        found = finder.find(views, window)
        for layer, classes in zip(layers, found):
            layer.put(window, classes[None])
        unmasked = 0 if replaces or not is_cloudy(found[0]).any() else is_cloudy(found[0]) & each[0].valid(window)
        part = found[0][scene.part.clipped(window).within(window)]
        return [*class_counts(part).values(), np.count_nonzero(unmasked)]

    counts = workers.call(lambda: np.sum(list(parallel_map(mark, layers[0].windows)), 0))
    scene.mark_clouds(layers, replaced=replaces)
    return FoundClouds(replaces, dict(zip([*CLASS_KEYS.values(), "unmasked"], counts.tolist())), finder.details)
