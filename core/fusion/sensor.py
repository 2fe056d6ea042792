"""What a coarse sensor makes of the ground, and how it errs, learnt from the dates that have both images."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..window import Array
from .optics import Optics, Overlay, cell_detail, cell_side, fit_optics

LEAST_SHARE = 0.6
"""Of a cell's ground, the fine image must show this much. Landsat 7's stripes leave more."""
WIDE_CELLS = 2.5
"""The reach of what varies slowly, be it haze or weather."""
_LAG = 2
_FEWEST_CELLS = 12
_LEAST_AGREEMENT, _FULL_AGREEMENT = 0.15, 0.6
"""Clear MODIS shared 0.6 to 0.8 of its variance with Landsat on test scenes, and cloudy MODIS 0.2 to 0.3."""
_FIRST_DOUBT, _DAILY_DOUBT = 1.0, 0.3
"""In cells: how far the optics may be from a guess, and for a sensor that fits badly, from day to day."""
_DETAIL_WEIGHT, _RIDGE = 3, 2
"""Detail counts so much beside the dates' means, and so firmly is a gain held to one band. Chosen on test scenes."""
_SAME_UNITS = 1.8
"""A gain within this factor of 1, between like means, is taken for a difference of sensors and not of units."""
_UNPAIRED_NOISE, _UNPAIRED_LEVEL = 0.4, 0.7
"""With no pair: the share of the misfit that is blamed on the sensor, and the variance of its unknown offset."""


@dataclass(frozen=True)
class FineScale:
    """Fine images are standardised: their physical values are ``standard * deviation + mean``. Both are (bands,)."""

    mean: Array
    deviation: Array


@dataclass(frozen=True)
class DatePair:
    """A date with both images: the coarse one's optics, its offset in fine bands, and its misfit's variance."""

    optics: Optics
    offset: Array
    misfit: float


@dataclass(frozen=True)
class CoarseSensor:
    """Coarse values are ``gain @ fine + bias``, and `to_fine` undoes that as far as it can be undone.

    `to_level` turns the mean of what that gives into a change of the level.
    The other figures are in standardised fine bands. `noise` is the covariance of a cell's error, `wide_noise` the part
    of it that varies slowly, and `level_noise` the variance of the error of a date's mean. `agreement` is the share of
    each coarse band's variance that the fine images explain, and the optics stray by `doubt` from day to day.
    """

    gain: Array
    bias: Array
    to_fine: Array
    to_level: Array
    optics: Optics
    doubt: float
    noise: Array
    wide_noise: Array
    level_noise: float
    agreement: Array
    pairs: Mapping[int, DatePair]
    misdated: bool = False

    @property
    def fit(self) -> float:
        """The agreement of as many coarse bands as are needed."""
        return float(np.sort(self.agreement)[-len(self.to_fine) :].mean())

    @property
    def credit(self) -> float:
        """How much of what it says is believed, until left-out pairs show better. 0 for other ground or days."""
        return min(self.fit / _FULL_AGREEMENT, 1) ** 2 * (self.fit >= _LEAST_AGREEMENT and not self.misdated)

    def told(self, deviation: Array, factor: int) -> dict[str, Any]:
        """As plain values: gains between physical units, the error in the fine ones, and lengths in fine pixels."""
        blur, shift = (self.optics.numbers * cell_side(factor)).reshape(2, 2).tolist()
        error = np.sqrt(np.diag(self.noise)) * deviation
        lists = {"gain": self.gain / deviation, "agreement": self.agreement, "error": error}
        return {"pairs": len(self.pairs), "blur": blur, "shift": shift, **{k: v.tolist() for k, v in lists.items()}}

    def excess(self, overlay: Overlay, optics: Optics, known: Array) -> Array:
        """What the coarse image shows beyond the fine one, whose bands are the first layers. NaN if not `known`."""
        expected = np.tensordot(self.gain, overlay.seen(optics)[: len(self.to_fine)], 1) + self.bias[:, None, None]
        return np.where(known, np.tensordot(self.to_fine, overlay.coarse - expected, 1), np.nan).astype(np.float32)

    def misfit(self, date: int, overlay: Overlay) -> Array:
        """Where a pair's coarse image errs, beside its offset; 0 where that is not known."""
        pair = self.pairs[date]
        excess = self.excess(overlay, pair.optics, overlay.known(pair.optics, LEAST_SHARE, 0.5))
        return np.nan_to_num(excess - pair.offset[:, None, None].astype(np.float32))

    def offset(self, without: int | None) -> Array | None:
        """The pairs' usual one, in which a hazy pair counts for little. None if there is no other pair."""
        others = [pair for date, pair in self.pairs.items() if date != without]
        if not others:
            return None if self.pairs else np.zeros(len(self.to_fine))
        return np.average([pair.offset for pair in others], 0, [1 / pair.misfit for pair in others])


def covariances(fields: Sequence[Array]) -> tuple[Array, Array]:
    """Of (bands, rows, columns) with NaN and a mean of 0: between the bands, and the part of it that varies slowly."""

    def mean_product(pairs: list[tuple[Array, Array]]) -> Array:
        first, second = (np.concatenate([each.reshape(len(each), -1) for each in side], 1) for side in zip(*pairs))
        both = ~np.isnan(first[0] + second[0])
        product = first[:, both].astype(float) @ second[:, both].T / max(np.count_nonzero(both), 1)
        return (product + product.T) / 2

    apart = [(each[:, _LAG:], each[:, :-_LAG]) for each in fields]
    apart += [(each[..., _LAG:], each[..., :-_LAG]) for each in fields]
    return mean_product([(each, each) for each in fields]), mean_product(apart) * np.exp(0.5 * (_LAG / WIDE_CELLS) ** 2)


def cells_of(fields: Sequence[Array], known: Sequence[Array]) -> Array:
    return np.concatenate([each[:, own] for each, own in zip(fields, known)], 1).astype(float)


def learn_sensor(
    dates: Mapping[int, Sequence[Overlay]], scale: FineScale, *, paired: bool = True
) -> CoarseSensor | None:
    """From the patches of some dates; None if they have too few cells.

    Unless they are `paired`, the fine images are only guesses from other days, and say nothing of an offset.
    """
    known = {date: _clearest(patches) for date, patches in dates.items()}
    counts = {date: sum(map(np.count_nonzero, own)) for date, own in known.items() if any(map(np.any, own))}
    if sum(counts.values()) < _FEWEST_CELLS:
        return None
    optics, usual, doubt = _optics(dates, known, sorted(counts, key=lambda date: -counts[date]))
    seen = {date: [patch.seen(own) for patch in dates[date]] for date, own in optics.items()}
    joint = {date: [np.concatenate([f, p.coarse]) for f, p in zip(own, dates[date])] for date, own in seen.items()}
    cells = [cells_of(own, known[date]) for date, own in joint.items()]
    details = np.concatenate([cell_detail(*each) for date in joint for each in zip(joint[date], known[date])], 1)
    means, bands = np.array([each.mean(1) for each in cells]), len(scale.mean)
    centre = np.average(means, 0, [each.shape[1] for each in cells])
    between = np.cov(means.T, bias=True, aweights=[each.shape[1] for each in cells]) * paired
    moments = _DETAIL_WEIGHT * details.astype(float) @ details.T / details.shape[1] + between
    gain, agreement, apart = _gain(moments, centre, scale, details.shape[1], paired)
    bias = centre[bands:] - gain @ centre[:bands]
    left = np.concatenate([each[bands:] - gain @ each[:bands] for each in cells], 1)
    to_fine = _inverse(gain, moments[:bands, :bands], np.atleast_2d(np.cov(left)))
    nothing = np.zeros((bands, bands))
    sensor = CoarseSensor(gain, bias, to_fine, np.eye(bands), usual, doubt, nothing, nothing, 0, agreement, {})
    pairs, spreads = {}, []
    for date, own in optics.items():
        fields = [sensor.excess(patch, own, cells) for patch, cells in zip(dates[date], known[date])]
        offset = cells_of(fields, known[date]).mean(1)
        spreads.append(covariances([each - offset[:, None, None] for each in fields]))
        pairs[date] = DatePair(own, offset, np.trace(spreads[-1][0]) / bands + 1e-3 + 1 / counts[date] ** 2)
    weights = [1 / pair.misfit for pair in pairs.values()]
    noise, wide = np.average(spreads, 0, weights)
    if not paired:
        sensor = replace(sensor, noise=_UNPAIRED_NOISE * noise, wide_noise=_UNPAIRED_NOISE * wide, level_noise=np.inf)
        return _in_like_units(sensor, centre[:bands], scale) if apart is not None else sensor
    offsets = np.array([pair.offset for pair in pairs.values()])
    strays = np.sum((offsets - offsets.mean(0)) ** 2) / bands
    # Until there are pairs enough to show how a date's mean errs, slow errors in space and an unexplained offset hint.
    apart = np.zeros(1) if apart is None else to_fine @ apart
    hints = max(np.trace(wide), 0) / bands + np.mean(apart**2) * (1 - agreement.mean())
    level = (hints + strays) / len(pairs)
    misdated = _is_misdated(sensor, joint, known)
    return replace(sensor, noise=noise, wide_noise=wide, level_noise=level, pairs=pairs, misdated=misdated)


def _is_misdated(sensor: CoarseSensor, joint: Mapping[int, Sequence[Array]], known: Mapping[int, list[Array]]) -> bool:
    """Whether most coarse images fit another fine date far better than their own. `joint` has the fine bands first."""
    bands = len(sensor.to_fine)

    def fits_better(date: int, other: int) -> bool:
        both = [own & theirs for own, theirs in zip(known[date], known[other])]
        own, theirs = cells_of(joint[date], both), cells_of(joint[other], both)
        if own.shape[1] < _FEWEST_CELLS:
            return False
        misfits = [(sensor.to_fine @ (own[bands:] - sensor.gain @ each[:bands])).var(1).sum() for each in (own, theirs)]
        return bool(misfits[1] < misfits[0] / 2)

    return sum(any(fits_better(date, other) for other in joint) for date in joint) > len(joint) / 2


def _in_like_units(sensor: CoarseSensor, centre: Array, scale: FineScale) -> CoarseSensor:
    """With no pair, a change of the mean is what the two images' values differ by, whatever their contrast."""
    unit_gain = (sensor.gain != 0) * scale.deviation
    return replace(
        sensor,
        bias=unit_gain @ (centre + scale.mean / scale.deviation) - sensor.gain @ centre,
        to_level=_inverse(unit_gain, np.eye(len(centre)), np.zeros((len(unit_gain),) * 2)) @ sensor.gain,
        level_noise=_UNPAIRED_LEVEL,
    )


def _clearest(patches: Sequence[Overlay]) -> list[Array]:
    """The cells that the fine image shows whole, if there are enough of those."""
    whole, most = ([each.known(Optics(), share) for each in patches] for share in (0.95, LEAST_SHARE))
    return whole if 3 * sum(map(np.count_nonzero, whole)) > sum(map(np.count_nonzero, most)) else most


def _optics(
    dates: Mapping[int, Sequence[Overlay]], known: Mapping[int, Sequence[Array]], order: Sequence[int]
) -> tuple[dict[int, Optics], Optics, float]:
    """Each date's, the usual ones, and how far a day's may be from those."""
    first = fit_optics(dates[order[0]], known[order[0]], Optics(), _FIRST_DOUBT, search=True)
    start = replace(first[0], blur=(max(first[0].blur[0], 0.05), max(first[0].blur[1], 0.05)))
    fits = [first, *(fit_optics(dates[date], known[date], start, _DAILY_DOUBT) for date in order[1:])]
    numbers = np.array([optics.numbers for optics, _ in fits])
    usual, unexplained = np.median(numbers, 0), np.median([1 - np.nan_to_num(share) for _, share in fits])
    strays = np.mean((numbers - usual) ** 2, 1).sum()
    doubt = np.sqrt((_DAILY_DOUBT**2 * max(unexplained, 1e-3) + strays) / len(fits))
    return {date: optics for date, (optics, _) in zip(order, fits)}, Optics.of(usual), float(doubt)


def _gain(
    moments: Array, centre: Array, scale: FineScale, cells: int, paired: bool
) -> tuple[Array, Array, Array | None]:
    """A regression of each coarse band on all fine ones. The worse it fits, the nearer it stays to one band alone.

    With the share of variance that it explains, and if both sensors seem to have the same units, how far their
    means lie apart.
    """
    bands = len(scale.mean)
    fine, cross = moments[:bands, :bands], moments[bands:, :bands]
    own, theirs = np.diag(fine) + 1e-9, np.diag(moments)[bands:] + 1e-30
    fine = fine + np.diag(1e-6 * own)
    explained = np.einsum("ij,ji->i", cross, np.linalg.lstsq(fine, cross.T, rcond=None)[0]) / theirs
    unexplained = np.clip((1 - explained) * cells / max(cells - 2 * bands, 1), 0, 1)
    likeness = np.abs(cross) / np.sqrt(np.outer(theirs, own))
    if len(cross) == bands:
        # Where the fit is too poor to tell two bands apart, the order of the bands is the best hint.
        likeness += np.diag(unexplained / 2)
    rows, nearest = np.arange(len(cross)), likeness.argmax(1)
    slopes, deviation = cross[rows, nearest] / own[nearest], scale.deviation[nearest]
    level = centre[nearest] * deviation + scale.mean[nearest]
    alike = np.abs(centre[bands:] - level) < np.abs(level) / 2 + deviation
    typical = np.median(slopes / deviation if paired else np.sqrt(theirs / own[nearest]) / deviation)
    same_units = bool(np.mean(alike) > 0.5 and 1 / _SAME_UNITS < typical < _SAME_UNITS)
    prior, apart = np.zeros_like(cross), centre[bands:] - level if same_units else None
    prior[rows, nearest] = deviation if same_units else slopes
    if not paired:
        # Change between the days would lower a slope, but leaves the contrast about as it is.
        prior[rows, nearest] = np.sign(slopes) * np.sqrt(theirs / own[nearest])
        return prior, 1 - unexplained, apart
    ridges = [np.diag(_RIDGE * share * own + 1e-12) for share in unexplained]
    gain = [np.linalg.solve(fine + ridge, row + ridge @ start) for ridge, row, start in zip(ridges, cross, prior)]
    return np.array(gain), 1 - unexplained, apart


def _inverse(gain: Array, ground: Array, noise: Array) -> Array:
    """Least squares, weighed by the `noise`. A fine band that no coarse one shows follows those that it goes with."""
    ground = ground + np.diag(0.05 * np.diag(ground) + 1e-9)
    shown = gain @ ground @ gain.T + 0.02 * (noise + 0.1 * np.diag(np.diag(noise)))
    sizes = np.sqrt(np.diag(shown)) + 1e-30
    return ground @ (gain.T / sizes) @ np.linalg.pinv(shown / np.outer(sizes, sizes), 1e-6) / sizes
