"""Values that cannot be averaged as they are: angles, and amounts that span orders of magnitude."""

from __future__ import annotations

import functools
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..messages import RasterMendError, tr
from ..numerics.smooth import self_filled
from ..parallel import parallel_map
from ..scenes.scene import Census, Scene
from ..scenes.tile import Helper, Model, Prediction, Tile
from ..scenes.view import View
from ..window import Array

Fit = Callable[[Scene], Model]
_TURNS = (2 * np.pi, 360.0)
_FEWEST_VALUES = 200
_MOST_SINGLE_BANDS = 16
"""More bands than this are a spectrum or a stack of dates, and so all of one kind."""


class Transform(ABC):
    """Turns bands of one kind into `layers` that can be averaged. `slope` is a value's change for one of theirs."""

    layers = 1
    slope: float

    @abstractmethod
    def forward(self, values: Array) -> Array: ...

    @abstractmethod
    def backward(self, layers: Array, errors: Array | None) -> tuple[Array, Array | None]: ...

    @abstractmethod
    def suits(self, values: Array) -> bool:
        """Whether a helper with this sample of values holds the same kind."""


@dataclass
class Angles(Transform):
    """Filled as cosine and sine. They run from `start` through one `turn`."""

    turn: float
    start: float
    layers = 2

    def __post_init__(self) -> None:
        self.slope = 2**0.5 * self.turn / (2 * np.pi)

    def forward(self, values: Array) -> Array:
        radians = values * (2 * np.pi / self.turn)
        return np.concatenate([np.cos(radians), np.sin(radians)])

    def backward(self, layers: Array, errors: Array | None) -> tuple[Array, Array | None]:
        cos, sin = np.split(layers, 2)
        per_radian = self.turn / (2 * np.pi)
        values = (np.arctan2(sin, cos) * per_radian - self.start) % self.turn + self.start
        return values, None if errors is None else np.arctan2(
            np.hypot(*np.split(errors, 2)), np.hypot(cos, sin)
        ) * per_radian

    def suits(self, values: Array) -> bool:
        return bool(0.5 * self.turn < np.ptp(values) < 1.001 * self.turn)


@dataclass
class Logarithm(Transform):
    """Of the values less their `zero`, plus a `floor`. The fill is then a median, and never below zero."""

    zero: float
    floor: float
    slope: float

    def forward(self, values: Array) -> Array:
        return np.log(np.maximum(values - self.zero, 0) + self.floor)

    def backward(self, layers: Array, errors: Array | None) -> tuple[Array, Array | None]:
        amounts = np.exp(np.minimum(layers, 80))
        errors = None if errors is None else amounts * np.expm1(np.minimum(errors, 5))
        return np.maximum(amounts - self.floor, 0) + self.zero, errors

    def suits(self, values: Array) -> bool:
        return bool(np.mean(values >= self.zero) > 0.99 and np.median(values) - self.zero > self.floor)


@dataclass(frozen=True)
class Kinds:
    """Each band's transform, or None. The layers are one for each band, and then the second ones of angles."""

    transforms: Sequence[Transform | None]

    @property
    def sources(self) -> list[int]:
        """The band of each layer."""
        doubled = [band for band, each in enumerate(self.transforms) if each is not None and each.layers > 1]
        return [*range(len(self.transforms)), *doubled]

    @property
    def turns(self) -> list[float]:
        """As in `Layout`."""
        turns = [each.turn if isinstance(each, Angles) else 0.0 for each in self.transforms]
        return turns if any(turns) else []

    @property
    def named(self) -> dict[str, list[int]]:
        """The bands of each kind that there is, counted from 1."""
        found = {"angles": self.bands_of(Angles), "logarithmic": self.bands_of(Logarithm)}
        return {kind: [band + 1 for band in bands] for kind, bands in found.items() if bands}

    def bands_of(self, kind: type) -> list[int]:
        return [band for band, each in enumerate(self.transforms) if isinstance(each, kind)]

    def forward(self, values: Array) -> Array:
        layers = values[self.sources]
        for band, transform, places in self._transformed():
            layers[places] = transform.forward(values[band : band + 1])
        return layers

    def backward(self, layers: Array, errors: Array | None) -> tuple[Array, Array | None]:
        count = len(self.transforms)
        values, own_errors = layers[:count].copy(), None if errors is None else errors[:count].copy()
        for band, transform, places in self._transformed():
            values[band : band + 1], error = transform.backward(
                layers[places], None if errors is None else errors[places]
            )
            if own_errors is not None:
                own_errors[band : band + 1] = error
        return values, own_errors

    def typical_errors(self, of_layers: Array) -> Array:
        """Each band's, from those of the layers."""
        slopes = [1.0 if each is None else each.slope for each in self.transforms]
        return slopes * np.bincount(self.sources, of_layers) / np.bincount(self.sources)

    def for_helper(self, pixels: Array) -> Kinds:
        """For a helper with this (bands, pixels) sample: ours, where it holds the same kind."""
        shared = self.transforms[0] if len({type(each) for each in self.transforms}) == 1 else None
        ours = self.transforms if len(pixels) == len(self.transforms) else [shared] * len(pixels)
        known = [band[~np.isnan(band)] for band in pixels]
        return Kinds([each if each and len(own) and each.suits(own) else None for each, own in zip(ours, known)])

    def fitter(self, fit: Fit) -> Fit:
        """`fit` on the layers, for a scene of values."""

        def fit_layers(scene: Scene) -> Model:
            seen = _Layers(scene, self)
            return replace(model := fit(seen), predict=_InLayers(self, seen.helper_kinds, model.predict))

        return fit_layers

    def _transformed(self) -> Iterator[tuple[int, Transform, Array]]:
        sources = np.array(self.sources)
        return ((band, each, np.flatnonzero(sources == band)) for band, each in enumerate(self.transforms) if each)


@dataclass(frozen=True)
class _InLayers:
    """Predicts values with a model of their layers. It holds no scene."""

    kinds: Kinds
    helper_kinds: dict[Helper, Kinds]
    predict: Callable[[Tile], Prediction]

    def __call__(self, tile: Tile) -> Prediction:
        layers = self.predict(_converted(tile, self.kinds, self.helper_kinds))
        values, errors = self.kinds.backward(layers.values, layers.error)
        return Prediction(values, error=errors)


class _Layers(View):
    """Helpers of the same kind are transformed too."""

    def __init__(self, scene: Scene, kinds: Kinds) -> None:
        layout, census, sources = scene.layout, scene.census, kinds.sources
        samples = [tile.helpers for tile in parallel_map(scene.read, scene.sample(64, 8, 0) if layout.helpers else [])]
        self._kinds, self.helper_kinds = kinds, dict[Helper, Kinds]()
        for helper, bands in layout.helpers.items():
            pixels = [np.zeros((bands, 0)), *(each[helper].values.reshape(bands, -1) for each in samples)]
            self.helper_kinds[helper] = kinds.for_helper(np.concatenate(pixels, 1))
        layout = layout.with_helpers({helper: len(own.sources) for helper, own in self.helper_kinds.items()})
        super().__init__(
            scene,
            replace(layout, bands=len(sources), scales=[(1.0, 0.0)] * len(sources), turns=()),
            Census(census.valid[sources], census.gaps[sources], kinds.forward(census.lattice)),
        )

    def changed(self, tile: Tile, helpers: bool) -> Tile:
        return _converted(tile, self._kinds, self.helper_kinds)


def _converted(tile: Tile, kinds: Kinds, helper_kinds: dict[Helper, Kinds]) -> Tile:
    helpers = {
        helper: replace(image, values=helper_kinds[helper].forward(image.values)) if helper in helper_kinds else image
        for helper, image in tile.helpers.items()
    }
    masks = {name: getattr(tile, name)[kinds.sources] for name in ("gaps", "wanted")}
    return tile.with_helpers(helpers).changed(image=kinds.forward(tile.image), rim=None, left=None, **masks)


def find_kinds(scene: Scene, kind: str, code_bands: Sequence[int] = ()) -> Kinds | None:
    """Those that the user named, or if `kind` is automatic, those that each band's values call for."""
    layout = scene.layout
    alike = kind != "automatic" or layout.bands > _MOST_SINGLE_BANDS or bool(layout.wavelengths)
    bands = [band for band in range(layout.bands) if band not in code_bands]

    @functools.cache
    def images() -> list[Array]:
        return list(parallel_map(lambda window: scene.read(window, helpers=False).image, scene.sample(64, 32, 0)))

    found: dict[int, Transform | None] = {}
    for group in [bands] if alike else [[band] for band in bands]:
        found.update(dict.fromkeys(group, _find_transform(scene, group, kind, images)))
    return Kinds([found.get(band) for band in range(layout.bands)]) if any(found.values()) else None


def _find_transform(scene: Scene, bands: list[int], kind: str, samples: Callable[[], list[Array]]) -> Transform | None:
    lattice = scene.census.lattice[bands]
    values = lattice[~np.isnan(lattice)].astype(np.float64)
    if kind not in ("automatic", "angles", "logarithmic") or len(values) < (
        _FEWEST_VALUES if kind == "automatic" else 1
    ):
        return None
    scale, offset = scene.layout.scales[bands[0]] if scene.layout.scales else (1.0, 0.0)
    values = values[:: 1 + len(values) // 200_000]

    def images() -> list[Array]:
        return [image[bands[:8]] for image in samples()]

    if kind != "logarithmic":
        size = np.abs(values * scale + offset).max()
        turn = _TURNS[int(size > 1.001 * _TURNS[0])] / abs(scale)
        start = -offset / scale - (turn / 2 if (values * scale + offset).min() < -0.02 * turn * abs(scale) else 0)
        if kind == "angles" or (0.95 * turn < np.ptp(values) < 1.005 * turn and _wraps_round(images(), turn)):
            return Angles(float(turn), float(start))
    amounts = values + offset / scale
    positive = amounts[amounts > 0]
    if kind == "logarithmic" and np.mean(amounts < 0) > 0.05:
        raise RasterMendError(
            tr("Many values are negative, and have no logarithm. Decibels need none: set DATA_KIND to continuous.")
        )
    if not len(positive):
        return None
    low, middle, high = np.percentile(positive, (1, 50, 99.8))
    logarithm = Logarithm(-offset / scale, float(low if np.mean(amounts <= 0) > 0.001 else 1e-3 * low), float(middle))
    heavy = np.mean(amounts <= 0) < 0.05 and high > 10 * middle and middle > 3 * low
    return logarithm if kind == "logarithmic" or (heavy and _fills_as_well(images(), logarithm)) else None


def angle_differences(differences: Array, turn: float | Array) -> Array:
    """The short way round; as they are where `turn` is 0."""
    return differences - turn * np.rint(differences / np.where(turn, turn, 1)) if np.any(turn) else differences


def _wraps_round(images: Sequence[Array], turn: float) -> bool:
    """Whether neighbours differ by nearly a turn more often than by half a turn."""
    steps = np.concatenate([np.abs(np.diff(image, 1, axis)).ravel() for image in images for axis in (1, 2)]) / turn
    whole = np.count_nonzero(steps > 0.75)
    return bool(whole >= 5 and whole > np.count_nonzero(np.abs(steps - 0.5) < 0.125))


def _fills_as_well(images: Sequence[Array], transform: Transform) -> bool:
    """Whether the pixels of small hidden squares come out nearer through the transform about as often as not."""
    wins = np.zeros(2)
    for image in images:
        rows, columns = np.indices(image.shape[1:])
        holed = np.where((rows % 12 < 6) & (columns % 12 < 6), np.nan, image)
        fills = self_filled(holed), transform.backward(self_filled(transform.forward(holed)), None)[0]
        plain, transformed = (np.abs(each - image)[np.isnan(holed)] for each in fills)
        wins += np.count_nonzero(plain < transformed), np.count_nonzero(transformed < plain)
    return bool(wins[1] > 0.9 * wins[0])
