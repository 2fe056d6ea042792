"""Values that cannot be averaged as they are: angles, and amounts that span orders of magnitude."""

from __future__ import annotations

from ..parallel import parallel_map

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..messages import RasterMendError, tr
from ..numerics.smooth import self_filled
from ..scenes.scene import Census, Item, Result, Scene
from ..scenes.tile import Model, Prediction, Tile
from ..window import Array, Window

Fit = Callable[[Scene], Model]
_TURNS = (2 * np.pi, 360.0)
_FEWEST_VALUES = 200


class Transform(ABC):
    """Turns each band into `layers` that can be averaged. `slope` is a typical value's change for one of theirs."""

    layers = 1
    slope: float

    @abstractmethod
    def forward(self, values: Array) -> Array: ...

    @abstractmethod
    def backward(self, layers: Array, errors: Array | None) -> tuple[Array, Array | None]: ...

    @abstractmethod
    def suits(self, values: Array) -> bool:
        """Whether a helper with this sample of values holds the same kind."""

    def fitter(self, fit: Fit) -> Fit:
        """`fit` on the layers, for a scene of values."""

        def fit_layers(scene: Scene) -> Model:
            seen = TransformedScene(scene, self)
            model = fit(seen)

            def predict(tile: Tile) -> Prediction:
                layers = model.predict(seen.converted(tile))
                values, errors = self.backward(layers.values, layers.error)
                return Prediction(values, error=errors)

            return replace(model, predict=predict)

        return fit_layers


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


class TransformedScene(Scene):
    """Helpers of the same kind are transformed too."""

    def __init__(self, scene: Scene, transform: Transform) -> None:
        self._scene, self._transform, layout, census = scene, transform, scene.layout, scene.census
        windows = scene.sample(64, 8, 0) if layout.reference_bands or layout.coarse_bands else []
        samples = [
            [*tile.references, *([tile.coarse.values] if tile.coarse else [])]
            for tile in parallel_map(scene.read, windows)
        ]
        known = [np.concatenate([each[~np.isnan(each)] for each in helper]) for helper in zip(*samples)]
        self._alike = [len(values) > 0 and transform.suits(values) for values in known]
        self._alike += [False] * (len(layout.reference_bands) + 1 - len(self._alike))
        times = [transform.layers if alike else 1 for alike in self._alike]
        self.layout = replace(
            layout,
            bands=layout.bands * transform.layers,
            reference_bands=[bands * count for bands, count in zip(layout.reference_bands, times)],
            coarse_bands=layout.coarse_bands * times[-1],
            scales=[(1.0, 0.0)] * (layout.bands * transform.layers),
            turn=0,
        )
        self.census = Census(
            self._repeated(census.valid), self._repeated(census.gaps), transform.forward(census.lattice)
        )

    def converted(self, tile: Tile) -> Tile:
        forward, coarse = self._transform.forward, tile.coarse
        references = [forward(each) if alike else each for each, alike in zip(tile.references, self._alike)]
        if coarse is not None and self._alike[-1]:
            coarse = replace(coarse, values=forward(coarse.values))
        result = Tile(tile.window, tile.inner, forward(tile.image), self._repeated(tile.gaps), references, coarse)
        result.wanted, result.with_errors = self._repeated(tile.wanted), tile.with_errors
        return result

    def read(self, inner: Window, halo: int = 0, *, helpers: bool = True) -> Tile:
        return self.converted(self._scene.read(inner, halo, helpers=helpers))

    def sample(
        self, size: int, count: int, seed: int, *, bands: Sequence[int] | None = None, near_gaps: bool = False
    ) -> list[Window]:
        own = None if bands is None else np.unique(np.mod(bands, self._scene.layout.bands)).tolist()
        return self._scene.sample(size, count, seed, bands=own, near_gaps=near_gaps)

    def _repeated(self, per_band: Array) -> Array:
        return np.concatenate([per_band] * self._transform.layers)


def find_transform(scene: Scene, kind: str) -> Transform | None:
    """The one that the user named, or if `kind` is automatic, one that the data calls for."""
    lattice = scene.census.lattice
    values = lattice[~np.isnan(lattice)].astype(np.float64)
    if kind not in ("automatic", "angles", "logarithmic") or len(values) < (
        _FEWEST_VALUES if kind == "automatic" else 1
    ):
        return None
    scale, offset = (scene.layout.scales or [(1.0, 0.0)])[0]
    values = values[:: 1 + len(values) // 200_000]

    def images() -> list[Array]:
        return list(parallel_map(lambda window: scene.read(window, helpers=False).image[:8], scene.sample(64, 32, 0)))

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


def angle_differences(differences: Array, turn: float) -> Array:
    """The short way round; as they are if `turn` is 0."""
    return (differences + turn / 2) % turn - turn / 2 if turn else differences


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
