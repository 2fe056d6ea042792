"""A wholly missing image: other dates give its detail, and its coarse image what has changed since."""

from __future__ import annotations

import functools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..fusion.change import Change, fusion_halo, learn_change, sample_side
from ..fusion.credit import Credit
from ..fusion.features import Guess
from ..fusion.optics import Overlay, merged
from ..fusion.sensor import CoarseSensor, FineScale, learn_sensor
from ..messages import RasterMendError, tr
from ..numerics.smooth import self_filled
from ..parallel import parallel_map
from ..scenes.scene import Scene, spread
from ..scenes.tile import Coarse, Model, Prediction, Tile
from ..window import Array
from .helpers import coarse_of

_SAMPLE_PIXELS, _LEAST_SIDE = 600_000, 256
_SHARPNESS = 4
"""A reference's weight falls with this power of what it leaves unexplained in the coarse image."""


def is_missing_image(scene: Scene) -> bool:
    """Whether there is no valid cell, but there are the helpers to make up for it."""
    layout = scene.layout
    return bool(layout.coarse_bands and layout.reference_bands) and not scene.census.valid.any()


@dataclass(frozen=True)
class _Blend:
    """The references of these `numbers`, the best first, with their `weights`."""

    numbers: Sequence[int]
    weights: Array
    scale: FineScale

    def guess(self, tile: Tile) -> Guess:
        """A reference's holes take the others' values, and the holes of all are interpolated."""
        mean, deviation = (each[:, None, None] for each in (self.scale.mean, self.scale.deviation))
        dates = [((tile.references[number] - mean) / deviation).astype(np.float32) for number in self.numbers]
        first = functools.reduce(lambda best, other: np.where(np.isnan(best), other, best), dates)
        inside, first = ~np.isnan(first).any(0), np.nan_to_num(self_filled(first, tile.window))
        dates = [np.where(np.isnan(each), first, each) for each in dates[:2]]
        image = np.tensordot((self.weights[:2] / self.weights[:2].sum()).astype(np.float32), dates, 1)
        return Guess(image, dates, inside, _coarse(tile))


def fit_missing_image(scene: Scene, seed: int = 0) -> Model:
    layout = scene.layout
    numbers = [number for number, bands in enumerate(layout.reference_bands) if bands == layout.bands]
    side = max(_LEAST_SIDE, -(-sample_side(layout.coarse_factor) // 32) * 32)
    windows = [layout.extent]
    if layout.rows * layout.columns > _SAMPLE_PIXELS:
        chosen = spread(scene.counts(scene.census.gaps[0], side), max(2, _SAMPLE_PIXELS // side**2), seed)
        windows = [layout.extent.tiles(side)[number] for number in chosen]
    tiles = list(parallel_map(scene.read, windows))
    numbers = [number for number in numbers if any(np.isfinite(tile.references[number]).all(0).any() for tile in tiles)]
    if not numbers:
        raise RasterMendError(
            tr("The input has no valid cell, so it needs a reference that has its {bands} bands.", bands=layout.bands)
        )
    pixels = np.concatenate([t.references[n].reshape(layout.bands, -1) for t in tiles for n in numbers], 1)
    deviation = np.nanstd(pixels, 1, float)
    scale = FineScale(np.nanmean(pixels, 1, float), np.where(deviation > 0, deviation, 1))
    del pixels

    def unexplained(number: int) -> float:
        sensor = _sensor([_Blend([number], np.ones(1), scale).guess(tile) for tile in tiles], scale)
        return 1.01 - (sensor.fit if sensor else 0)

    misfits = np.array(list(parallel_map(unexplained, numbers)) if len(numbers) > 1 else [1.0])
    order = np.argsort(misfits, kind="stable")
    blend = _Blend([numbers[place] for place in order], misfits[order] ** -_SHARPNESS, scale)
    guesses = [blend.guess(tile) for tile in tiles]
    sensor = _sensor(guesses, scale)
    credit = Credit.of([], sensor.credit if sensor else 0)
    change = learn_change(guesses, sensor, sensor.offset(None), seed) if sensor and credit.pattern else None
    change = None if change is None or change.is_hazy else change
    trust = credit.pattern if change else 0.0
    details = {"references_used": [number + 1 for number in blend.numbers], "coarse_trust": trust}
    return Model(
        functools.partial(_predict, blend, change, credit),
        halo=fusion_halo(layout.coarse_factor),
        details={**details, **(sensor.told(scale.deviation, layout.coarse_factor) if sensor else {})},
        warnings=[_warning(change)],
    )


def _coarse(tile: Tile) -> Coarse:
    return merged(coarse_of(tile))


def _sensor(guesses: Sequence[Guess], scale: FineScale) -> CoarseSensor | None:
    return learn_sensor(
        {0: [Overlay.of(each.image, each.inside, each.coarse) for each in guesses]}, scale, paired=False
    )


def _warning(change: Change | None) -> str:
    if change is None:
        return tr(
            "The input has no valid cell, and the coarse image is hazy, too small or unlike the references. It was "
            "left out, so the result shows the references' dates and not this one."
        )
    return tr(
        "The input has no valid cell, so the coarse image's gain and offset are guessed, and the error cannot be "
        "measured. fillseries learns both from the coarse images of the other dates."
    )


def _predict(blend: _Blend, change: Change | None, credit: Credit, tile: Tile) -> Prediction:
    guess, deviation = blend.guess(tile), blend.scale.deviation[:, None, None]
    image = guess.image
    if change is not None:
        image = image + change.applied(guess, credit)
    values = (image * deviation + blend.scale.mean[:, None, None]).astype(tile.image.dtype)
    error = np.broadcast_to(deviation * (change.size if change else 1), values.shape) if tile.with_errors else None
    return Prediction(values, np.broadcast_to(~guess.inside, values.shape), error)
