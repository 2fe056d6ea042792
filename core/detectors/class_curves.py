"""Classes of cover, each with its own curve: what Shen's two within-class methods share."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ..cancellation import checkpoint
from ..messages import RasterMendError, tr
from ..numerics.clustering import nearest_centre
from ..numerics.patterns import patterns
from ..options.detectors import curve_options
from ..options.option import require_options
from ..parallel import parallel_map
from ..scenes.scene import Scene
from ..scenes.tile import Tile
from ..window import Array, Window
from .curves import Curve
from .isodata import Isodata
from .predictors import BandSample, band_numbers

_CLUSTERED_PIXELS = 30_000
_SAMPLE_WINDOWS = 160
_PIXELS_PER_COEFFICIENT = 3  # A class with fewer would fit its noise, and gets no curve of its own.
_MOST_CODES = 1000


class ClassCurves:
    """The user's class map or else ISODATA's, and a polynomial for each class and for the whole scene."""

    def __init__(
        self,
        scene: Scene,
        band: int,
        predictors: Sequence[int] | None,
        class_bands: Sequence[int] | None,
        degree: int,
        isodata: Isodata,
        seed: int,
    ) -> None:
        require_options(curve_options(), degree=degree)
        self.sample = sample = BandSample.of(scene, band, seed)
        self.predictor = sample.choose_one(predictors)
        self.details: dict[str, Any] = {"predictors": band_numbers([self.predictor])}
        x, y = sample.pixels[self.predictor], sample.pixels[band]
        self._overall = Curve.fitted(x, y, degree, sample.plausible)
        if scene.layout.has_classes:
            x, y, codes = _mapped_pixels(scene, self.predictor, band, seed)
        else:
            self._bands = _class_bands(sample, class_bands)
            self._centres = self._cluster(isodata, seed)
            self.details["class_bands"] = band_numbers(self._bands)
            codes = self._classify(sample.pixels)
        paired = ~(np.isnan(x) | np.isnan(y))
        self._curves = {
            code: Curve.fitted(x[members], y[members], degree, sample.plausible)
            for code, members in each_class(codes, paired)
            if np.count_nonzero(members & paired) >= _PIXELS_PER_COEFFICIENT * (degree + 1)
        }
        self.details["classes"] = len(self._curves)

    @property
    def layers(self) -> dict[str, list[str]]:
        return {"CLASSES": [tr("Class")]}

    def class_map(self, tile: Tile) -> Array:
        """(rows, columns) codes, NaN where there is none. ISODATA's count from 1, dark to bright."""
        if tile.classes is not None:
            return tile.classes
        return self._classify(tile.image.reshape(len(tile.image), -1)).reshape(tile.window.shape)

    def estimate(self, x: Array, codes: Array) -> tuple[Array, Array]:
        """The damaged band by each pixel's class curve, and where the scene's curve had to stand in."""
        values, fallback = self._overall(x), np.ones(x.shape, bool)
        for code, curve in self._curves.items():
            members = np.flatnonzero(codes == code)
            values[members], fallback[members] = curve(x[members]), False
        return values, fallback

    def _cluster(self, isodata: Isodata, seed: int) -> Array:
        points = self.sample.scaled(self.sample.pixels, self._bands).T
        points = points[~np.isnan(points).any(1)]
        if not len(points):
            raise RasterMendError(
                tr(
                    "No pixel is valid in the damaged band and in all of bands {bands}. Give others in CLASS_BANDS.",
                    bands=", ".join(map(str, band_numbers(self._bands))),
                )
            )
        return isodata.centres(points[np.random.default_rng(seed).permutation(len(points))[:_CLUSTERED_PIXELS]], seed)

    def _classify(self, pixels: Array) -> Array:
        """The nearest centre in whichever class bands each pixel has."""
        points = self.sample.scaled(pixels, self._bands)
        codes = np.full(points.shape[1], np.nan, np.float32)
        for present, members in patterns(~np.isnan(points)):
            if present.any():
                codes[members] = 1 + nearest_centre(points[present].take(members, 1).T, self._centres[:, present])
        return codes


def each_class(codes: Array, among: Array) -> Iterator[tuple[float, Array]]:
    """Each code that occurs `among` some pixels, with the mask of all its members."""
    occurring = np.unique(codes[among & ~np.isnan(codes)])
    if len(occurring) > _MOST_CODES:
        raise RasterMendError(
            tr("The class map has more than {count} different values. Give a raster of class codes.", count=_MOST_CODES)
        )
    for code in occurring:
        checkpoint()
        yield float(code), codes == code


def _class_bands(sample: BandSample, given: Sequence[int] | None) -> list[int]:
    if given is not None and sample.band in given:
        raise RasterMendError(tr("Band {band} is the damaged one. Remove it from CLASS_BANDS.", band=sample.band + 1))

    return sample.choose(given, (2, 5, 7), 3)


def _mapped_pixels(scene: Scene, predictor: int, band: int, seed: int) -> Array:
    """(3, pixels): the predictor, the damaged band and the user's class, from all over the scene."""

    def pixels_of(window: Window) -> Array:
        tile = scene.read(window)
        pixels = np.stack([tile.image[predictor], tile.image[band], np.asarray(tile.classes)])
        return pixels[:, ~np.isnan(pixels).any(0)]

    return np.concatenate(list(parallel_map(pixels_of, scene.sample(64, _SAMPLE_WINDOWS, seed, bands=[band]))), 1)
