"""The recommended method with a coarse series: each day gets one more reference, the change that the coarse one shows.

A date with valid pixels learns from them how far to believe that reference, as it does for the others.
"""

from __future__ import annotations

import threading
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..fusion.change import Change, fusion_halo, learn_change
from ..fusion.credit import CoarseTrial, Credit
from ..fusion.features import Guess
from ..fusion.optics import Overlay, merged
from ..fusion.sensor import CoarseSensor, FineScale, learn_sensor
from ..kriging.regression import Placing, Prior
from ..messages import listed_few, tr
from ..parallel import parallel_map
from ..scenes.tile import Model
from ..window import Array, Window
from .coarse_days import PAIR_REACH, Blend, CoarseDays, CoarseSeries
from .dates import label_of
from .fill_date import HALO, Units
from .fillers import Lent, Recommended
from .frames import Shelf
from .left_out import GapTrial, LeftOutErrors
from .observed import Observed, mean_of

_MOST_PAIRS, _NEAR_PAIRS, _MOST_UNPAIRED, _TRIES = 16, 3, 3, 3
"""Bounds on time."""
_LEAST_LIKENESS = 0.25
"""A coarse date that is less like the fine ones than this share of what the pairs are shows something else."""
_CHANCE_LIKENESS = 0.05
"""Where snow or floods make real dates hardly more alike than chance does, likeness tells nothing."""
_ODD_MISFIT = 4
"""A pair that fits this many times worse than usual sets no standard."""
_WEAK_CREDIT = 0.4
"""Less weight than this earns a warning. Clean test series got 0.7 or more."""
_CLEAR_GAIN = 0.98
"""A sensor that fits poorly must lower the left-out pairs' error to this share, since less is chance."""

Day = tuple[float, "int | None"]
"""A day, and the observed date that it is, if any."""


class Fused(Recommended):
    """`further` are the days to make beside the observed ones."""

    def __init__(self, texture: bool, coarse: CoarseSeries, further: Sequence[float], seed: int) -> None:
        super().__init__(texture)
        self.halo = max(HALO, fusion_halo(coarse.factor))
        self.coarse, self._further, self.seed = coarse, further, seed
        self.sensor: CoarseSensor | None = None
        self.pairs: dict[int, Blend] = {}
        self.changes: dict[Day, tuple[Blend, Change]] = {}
        self.credit, self._least_likeness = Credit(0, 0), 0.0
        self._rejected: set[int] = set()

    def learn(self, sample: Observed, shelf: Shelf, placing: Placing | None) -> Lent:
        block, histories = _Block(self, sample, super().learn(sample, shelf, placing)), sample.histories
        observed = [(day, date) for date, day in enumerate(histories.days) if placing or histories.cover[date] < 1]
        days: list[Day] = [*((day, None) for day in self._further), *observed]
        self.sensor = self._learn_sensor(block, days)
        gain = self._leave_pairs_out(block, self.sensor) if self.sensor and self.sensor.credit else {}
        if self.credit.level or self.credit.pattern:
            found = parallel_map(lambda day: self._learn_day(block, day), days)
            self.changes.update({day: own for day, own in zip(days, found) if own})
        self.details["coarse_series"] = {**self._told(), **gain}
        self.warnings = self._warnings(bool(days))
        return block.lent

    def lend(self, block: Observed, shelf: Shelf) -> Lent:
        return _Block(self, block, super().lend(block, shelf)).lent

    def prior(self, day: float, date: int | None) -> tuple[Prior, float]:
        prior, expected = self.unfused_prior(day, date)
        if (day, date) not in self.changes:
            return prior, expected
        prior = replace(prior, weights=np.append(prior.weights, 1), penalties=np.append(prior.penalties, 1))
        if not isinstance(self.errors, _FusedErrors):
            return prior, expected
        change = self.changes[day, date][1]
        fused = self.credit.likely_error(expected, change.size)
        elsewhere = max(fused, expected * self.errors.unit)
        return prior, float(np.sqrt(change.cover * fused**2 + (1 - change.cover) * elsewhere**2))

    def unfused_prior(self, day: float, date: int | None) -> tuple[Prior, float]:
        return super().prior(day, date)

    def fitter(self, day: float, date: int | None, units: Units, seed: int) -> tuple[Callable[..., Model], float]:
        fit, size = super().fitter(day, date, units, seed)
        labels = [label_of(self.coarse.times[own]) for own, _ in self.changes.get((day, date), [()])[0]]

        def told(*given: Any, **options: Any) -> Model:
            model = fit(*given, **options)
            return replace(model, details={**model.details, "coarse_dates": labels})

        return told, size

    def _learn_sensor(self, block: _Block, days: Sequence[Day]) -> CoarseSensor | None:
        histories = self._histories
        scale = FineScale(histories.mean[-1].ravel(), histories.deviation[-1].ravel())
        for group in np.array_split(histories.usable, min(_MOST_PAIRS, len(histories.usable))):
            for date in sorted(group.tolist(), key=lambda date: -histories.cover[date]):
                if blend := block.days.blend(histories.days[date], date, PAIR_REACH):
                    self.pairs[date] = blend
                    break
        sensor = learn_sensor(dict(zip(self.pairs, parallel_map(block.pair, self.pairs))), scale)
        if sensor is not None:
            return sensor
        blends = [(day, blend) for day in days[:: 1 + len(days) // 8] if (blend := block.days.blend(*day))]
        guesses = (block.guesses(day, blend) for day, blend in blends[:_MOST_UNPAIRED])
        overlays = [[Overlay.of(each.image, each.inside, each.coarse) for each in own] for own in guesses]
        return learn_sensor(dict(enumerate(overlays)), scale, paired=False)

    def _leave_pairs_out(self, block: _Block, sensor: CoarseSensor) -> dict[str, Any]:
        """Settles the credit and the trials. Returns the errors with and without the coarse series."""
        histories = self._histories
        # Another granule of the same pass would give a date away.
        dates = [date for date in sensor.pairs if len(sensor.pairs) > 1 and np.sum(~histories.other_passes(date)) == 1]
        found = {date: own for date, own in zip(dates, parallel_map(block.left_out, dates)) if own}
        usual = np.median([sensor.pairs[date].misfit for date in found] or [0])
        sound = [
            change.likeness for date, (change, _) in found.items() if sensor.pairs[date].misfit <= _ODD_MISFIT * usual
        ]
        least = _LEAST_LIKENESS * min(filter(np.isfinite, sound), default=sensor.fit)
        self._least_likeness = least if least > _CHANCE_LIKENESS else -np.inf
        trials = {date: trial for date, (change, trial) in found.items() if self._is_sound(change)}
        self.credit = credit = Credit.of(list(trials.values()), sensor.credit)
        if not trials:
            return {}
        errors = {date: credit.errors(trial) for date, trial in trials.items()}
        deviation = histories.deviation[-1, :, 0]
        before, after = (
            _rms([each * deviation for each in own]) for own in ([t.missed for t in trials.values()], errors.values())
        )
        if after > _CLEAR_GAIN * before and sensor.credit < 1:
            self.credit, after = Credit(0, 0), before
        elif len(trials) > 1 and (credit.level or credit.pattern):
            kept = {date: histories.other_passes(date) for date in trials}
            posed = [GapTrial(date, own, histories.distance(histories.days[date], own)) for date, own in kept.items()]
            sized = [errors[date] / credit.likely_error(each.expected, each.size) for date, each in trials.items()]
            unit = _rms(each.missed / each.expected for each in trials.values())
            self.errors = _FusedErrors(self.errors, LeftOutErrors(histories, posed, sized), self.changes, unit)
        return {"left_out_pairs": len(trials), "rmse_without": before, "rmse_with": after}

    def _is_sound(self, change: Change) -> bool:
        return not (change.is_hazy or change.likeness < self._least_likeness)

    def _learn_day(self, block: _Block, day: Day) -> tuple[Blend, Change] | None:
        """A coarse date that is unsound gives way to those around it."""
        without: set[int] = set()
        for _ in range(_TRIES):
            blend = block.days.blend(*day, without=without)
            if not blend:
                break
            change = block.learn(day, block.guesses(day, blend))
            if change is not None and self._is_sound(change):
                return blend, change
            without.update(date for date, _ in blend)
            self._rejected.update(date for date, _ in blend if change is not None)
        return None

    def _told(self) -> dict[str, Any]:
        """As plain values for the report. Gains are between physical units, and lengths in fine pixels."""
        sensor, times = self.sensor, self.coarse.times
        told = {
            "name": self.coarse.name,
            "dates": len(times),
            "factor": self.coarse.factor,
            "fused_dates": len(self.changes),
        }
        told["rejected_dates"] = [label_of(times[date]) for date in sorted(self._rejected)]
        told.update(level_share=self.credit.level, pattern_share=self.credit.pattern)
        if sensor is None:
            return {**told, "pairs": 0}
        return {**told, **sensor.told(self._histories.deviation[-1].ravel(), self.coarse.factor)}

    def _warnings(self, needed: bool) -> list[str]:
        sensor, name = self.sensor, self.coarse.name
        if sensor is None:
            texts = [
                tr(
                    "The coarse series {name} shows too little of this ground on these days, and was left out.",
                    name=name,
                )
            ]
        elif not (self.credit.level or self.credit.pattern):
            texts = [
                tr(
                    "The coarse series {name} disagrees with the fine dates, and was left out. Check its dates, its "
                    "place and its cloud masks.",
                    name=name,
                )
            ]
        elif min(self.credit.pattern, sensor.credit) < _WEAK_CREDIT:
            texts = [
                tr(
                    "The coarse series {name} agrees poorly with the fine dates, and was given little weight. Check "
                    "its dates, its place and its cloud masks.",
                    name=name,
                )
            ]
        elif needed and not self.changes and not self._rejected:
            texts = [tr("The coarse series {name} has no clear date near the days that need it.", name=name)]
        elif not sensor.pairs:
            texts = [
                tr(
                    "No fine date has an image of the coarse series {name}, so its gain and offset are guessed. Add "
                    "the coarse images of the fine dates.",
                    name=name,
                )
            ]
        else:
            texts = []
        dates = self.details["coarse_series"]["rejected_dates"]
        if dates:
            texts.append(
                tr(
                    "These dates of the coarse series {name} look hazy or unlike the ground, and were left out: "
                    "{dates}.",
                    name=name,
                    dates=listed_few(dates),
                )
            )
        return texts


class _FusedErrors(LeftOutErrors):
    """Those of left-out pairs for the days that have `changes`. The `unit` is the pairs' RMSE without any."""

    def __init__(self, unfused: LeftOutErrors, fused: LeftOutErrors, changes: Collection[Day], unit: float) -> None:
        self._unfused, self._fused, self._changes = unfused, fused, changes
        self.unit, self.farthest = unit, unfused.farthest

    def at(self, day: float, distance: float) -> tuple[Array, Array]:
        """A longer gap shows as a larger change, so it needs no further allowance."""
        if any(own == day for own, _ in self._changes):
            return self._fused.at(day, min(distance, self._fused.farthest))
        return self._unfused.at(day, distance)


def _rms(errors: Any) -> float:
    return float(np.sqrt(mean_of(np.concatenate([np.zeros(0), *(each.ravel() for each in errors)]) ** 2, 0)))


class _Block:
    """The pixels that a `Fused` works on: those of a block, or of the sample. Each of its pieces is fused alone."""

    def __init__(self, filler: Fused, observed: Observed, unfused: Lent) -> None:
        self._filler, self._observed, self._unfused = filler, observed, unfused
        self._places = [place for place, _ in observed.pieces]
        self.days = CoarseDays(filler.coarse, observed, merged)
        self._misfits: dict[int, list[Array]] = {}
        # A thread asks for many windows of one day, and then goes on to the next.
        self._last = threading.local()

    @property
    def lent(self) -> Lent:
        return replace(self._unfused, references=self._references)

    def pair(self, date: int) -> list[Overlay]:
        images = (self._observed.read(date, place) for place in self._places)
        coarse = self.days.read(self._filler.pairs[date])
        return [Overlay.of(image, ~np.isnan(image).any(0), own) for image, own in zip(images, coarse)]

    def guesses(self, day: Day, blend: Blend) -> list[Guess]:
        prior, guesses = self._filler.unfused_prior(*day)[0], []
        chosen = np.sort(np.argsort(-prior.weights[:-1], kind="stable")[:2])
        for place, coarse, misfit in zip(self._places, self.days.read(blend), self._misfit(day)):
            references = list(map(np.asarray, self._unfused.references(*day, place)))
            image = np.zeros_like(references[0]) + prior.level.astype(np.float32)[:, None, None]
            for weight, reference in zip(prior.weights.tolist(), references):
                image += weight * reference
            inside = self._observed.seen[place.within(self._observed.extent)].all(0)
            guesses.append(Guess(image, [references[own] for own in chosen] or [image], inside, coarse, misfit))
        return guesses

    def learn(self, day: Day, guesses: Sequence[Guess]) -> Change | None:
        sensor = self._filler.sensor
        return None if sensor is None else learn_change(guesses, sensor, sensor.offset(day[1]), self._filler.seed)

    def left_out(self, date: int) -> tuple[Change, CoarseTrial] | None:
        histories = self._observed.histories
        day = (float(histories.days[date]), date)
        guesses = self.guesses(day, self._filler.pairs[date])
        change = self.learn(day, guesses)
        if change is None or np.isnan(histories.values[date]).all():
            return None
        at = (slice(None), *histories.places)
        missed = histories.values[date] - self._joined([each.image for each in guesses])[at]
        pattern = self._joined([change.pattern(each) for each in guesses])[at]
        expected = self._filler.unfused_prior(*day)[1]
        return change, CoarseTrial(missed, change.level[:, None], pattern, change.size, expected)

    def _references(self, day: float, date: int | None, window: Window) -> list[Array]:
        if (day, date) not in self._filler.changes:
            return self._unfused.references(day, date, window)
        if getattr(self._last, "day", None) != (day, date):
            (blend, change), credit = self._filler.changes[day, date], self._filler.credit
            self._last.day = self._last.change = None
            self._last.change = self._joined(
                [change.applied(each, credit) for each in self.guesses((day, date), blend)]
            )
            self._last.day = (day, date)
        return [*self._unfused.references(day, date, window), self._last.change[window.within(self._observed.extent)]]

    def _misfit(self, day: Day) -> Sequence[Array | None]:
        """For each piece, the mean over the nearest other pairs."""
        sensor, days = self._filler.sensor, self._observed.histories.days
        others = [date for date in (sensor.pairs if sensor else ()) if date != day[1]]
        near = sorted(others, key=lambda date: abs(days[date] - day[0]))[:_NEAR_PAIRS]
        if sensor is None or not near:
            return [None] * len(self._places)
        for date in set(near) - self._misfits.keys():
            self._misfits[date] = [sensor.misfit(date, each) for each in self.pair(date)]
        weights = [1 / sensor.pairs[date].misfit for date in near]
        return [np.average(own, 0, weights) for own in zip(*(self._misfits[date] for date in near))]

    def _joined(self, pieces: Sequence[Array]) -> Array:
        extent = self._observed.extent
        if len(pieces) == 1:
            return pieces[0]
        whole = np.empty((len(pieces[0]), *extent.shape), np.float32)
        for place, own in zip(self._places, pieces):
            whole[place.within(extent)] = own
        return whole
