"""What other dates say a picture should look like, and how it departs from that."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ...window import Array
from .pictures import Picture, sample

_COMPARED = ("blue", "green", "red", "nir", "swir1")
_FEWEST_PIXELS = 40
_FIT_PIXELS = 1500
_MOSTLY_COVERED, _LEAST_CORRELATION = 0.8, 0.35
_ALIKE = 0.02
"""Reflectance. Two clouds are seldom this alike in every band."""


@dataclass(frozen=True)
class Likeness:
    """Predicts a view's blue, red and light from the `roles` of view `other`.

    `matrix` is the regression, with the intercept last, and `errors` are its robust deviations. `levels` and
    `their_levels` are the medians of the ground that both views show.
    """

    other: int
    side: int
    roles: tuple[str, ...]
    matrix: Array
    errors: Array
    levels: Array
    their_levels: Array
    correlation: float

    @property
    def weight(self) -> float:
        return float(1e-4 / (self.errors[0] * self.errors[2])) ** 1.5

    @property
    def shift(self) -> float:
        """Matches blue in level alone, as `gain` does light. That keeps the extremes, which a regression loses."""
        return float(self.levels[0] - self.their_levels[0])

    @property
    def gain(self) -> float:
        return float(max(self.levels[2], 1e-3) / max(self.their_levels[2], 1e-3))


@dataclass
class Departure:
    """A picture against its prediction.

    `least_rise` and `most_light` go by the side in time that agrees best, and `usual_rise` by both sides.
    """

    known: Array
    rise: Array
    red_rise: Array
    light: Array
    least_rise: Array
    usual_rise: Array
    most_light: Array
    rise_error: float
    light_error: float


def _targets(picture: Picture) -> list[Array]:
    return [picture.blue, picture.bands["red"], picture.mean_of(picture.light_roles)]


def learn_likeness(picture: Picture, other: Picture, both_clear: Array, view: int, side: int) -> Likeness | None:
    """A regression that is refitted on the pixels that agree. None if too few are clear in both."""
    places = sample(both_clear, _FIT_PIXELS)
    if len(places) < _FEWEST_PIXELS:
        return None
    roles = tuple(role for role in _COMPARED if role in other.bands)
    given = np.array([other.bands[role].take(places) for role in roles], np.float64)
    wanted, theirs = (np.array([band.take(places) for band in _targets(each)], np.float64) for each in (picture, other))
    # Haze and shadow that were missed are the tails of the plain differences.
    misfit = wanted - theirs
    misfit -= np.median(misfit, axis=1, keepdims=True)
    for _ in range(3):
        spread = 1.48 * np.median(abs(misfit), axis=1) + 1e-3
        distance = ((misfit / spread[:, None]) ** 2).sum(0)
        agree = distance <= max(7, np.median(distance))
        x, y = given[:, agree], wanted[:, agree]
        x_mean, y_mean = x.mean(1), y.mean(1)
        x, y = x - x_mean[:, None], y - y_mean[:, None]
        slopes = np.linalg.solve(x @ x.T + 1e-5 * x.shape[1] * np.eye(len(x)), x @ y.T).T
        matrix = np.column_stack([slopes, y_mean - slopes @ x_mean])
        misfit = wanted - slopes @ given - matrix[:, -1:]
    ours, others = (each[:, agree] - each[:, agree].mean(1, keepdims=True) for each in (wanted, theirs))
    correlation = ((ours * others).sum(1) / np.sqrt((ours**2).sum(1) * (others**2).sum(1) + 1e-18))[1:].max()
    errors = 1.48 * np.median(abs(misfit), axis=1) + 1e-3
    levels = np.median(wanted[:, agree], axis=1), np.median(theirs[:, agree], axis=1)
    return Likeness(view, side, roles, matrix.astype(np.float32), errors, *levels, float(correlation))


def is_veiled(likenesses: Sequence[Likeness], cover: float, comparable: bool) -> bool:
    """Whether what seems clear of a date is haze or shadow too. The more `cover` it has, the less proof that takes."""
    correlation = max((each.correlation for each in likenesses), default=0)
    if cover > _MOSTLY_COVERED and correlation < _LEAST_CORRELATION:
        return True
    if not comparable or not likenesses:
        return False
    times, least = (1.4, 0.015) if cover > 0.5 or correlation < _LEAST_CORRELATION else (2, 0.03)

    def hazier(each: Likeness) -> bool:
        whiter = each.shift > 0.6 * (each.levels[1] - each.their_levels[1])
        return (
            whiter and each.gain < 1.5 + 10 * each.shift and each.shift > max(least, (times - 1) * each.their_levels[0])
        )

    sides = [group for side in (0, 1) if (group := [each for each in likenesses if each.side == side])]
    return all(any(map(hazier, group)) for group in sides) or _is_shaded(sides, cover)


def _is_shaded(sides: Sequence[Sequence[Likeness]], cover: float) -> bool:
    """Darker than most dates on each side. With little cloud in view, red must dim too and the ground still show."""
    if len(sides) == 1:  # The season may differ, so every date must agree.
        return cover > 0.5 and all(each.gain < 0.65 for each in sides[0])
    gain, red, correlation = np.transpose(
        [
            np.median(
                [(each.gain, each.levels[1] / max(each.their_levels[1], 1e-3), each.correlation) for each in side], 0
            )
            for side in sides
        ]
    )
    if cover > 0.5:
        return bool(gain.max() < 0.65)
    return bool(gain.max() < 0.7 and red.max() < 0.9 and correlation.min() > 0.5)


def depart(picture: Picture, others: Iterable[tuple[Likeness, Picture, Array]], darkest: float) -> Departure:
    """`others` come with where they are clear, the nearest in time first. `darkest` is the light of black ground."""
    shape = picture.valid.shape
    sums, weights = np.zeros((3, *shape), np.float32), np.zeros(shape, np.float32)
    plain = np.full((2, 2, *shape), np.nan, np.float32)
    rise_error = light_error = np.inf
    for likeness, other, clear in others:
        rise_error = min(rise_error, likeness.errors[0])
        light_error = min(light_error, likeness.errors[2] / max(likeness.levels[2] - 0.7 * darkest, 0.01))
        weight = clear * np.float32(likeness.weight)
        predicted = likeness.matrix[:, :-1] @ np.reshape(
            [other.bands[role] for role in likeness.roles], (-1, clear.size)
        )
        predicted += likeness.matrix[:, -1:]
        predicted *= weight.ravel()
        sums += predicted.reshape(sums.shape)
        weights += weight
        blue, light = plain[likeness.side]
        first = clear & np.isnan(blue)
        np.copyto(blue, other.blue + np.float32(likeness.shift), where=first)
        np.copyto(light, other.mean_of(other.light_roles) * np.float32(likeness.gain), where=first)
    known = picture.valid & (weights > 0)
    sums /= np.where(known, weights, np.float32(1))
    blue, red, light = _targets(picture)
    floor = np.float32(0.7 * darkest)
    light = light - floor

    def share_of(expected: Array) -> Array:
        # The small sum keeps the noise of water and other black ground from counting as a fall.
        return np.where(known, (light + 0.01) / (np.maximum(expected - floor, 0) + 0.01), np.float32(1))

    return Departure(
        known,
        (blue - sums[0]) * known,
        (red - sums[1]) * known,
        share_of(sums[2]),
        np.where(known, blue - np.fmax(plain[0, 0], plain[1, 0]), np.float32(0)),
        np.where(known, blue - (np.fmax(*plain[:, 0]) + np.fmin(*plain[:, 0])) / 2, np.float32(0)),
        share_of(np.fmin(plain[0, 1], plain[1, 1])),
        float(rise_error),
        float(light_error),
    )


def unchanged(picture: Picture, others: Iterable[Picture]) -> Array:
    """Where most other dates are as bright in every band: a roof, a beach or a salt flat, however white."""
    votes = np.zeros(picture.valid.shape, np.int8)
    for other in others:
        same = other.valid.copy()
        for role in picture.bands.keys() & other.bands.keys() & set(_COMPARED):
            same &= abs(picture.bands[role] - other.bands[role]) < _ALIKE + 0.15 * picture.bands[role]
        votes += 2 * same.view(np.int8) - other.valid.view(np.int8)
    return votes > 0
