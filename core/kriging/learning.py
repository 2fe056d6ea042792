"""Learns guided kriging from a sample of a scene, and decides which helpers it uses."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ..numerics.blocks import detail
from ..numerics.smooth import Background
from ..parallel import parallel_map
from ..scenes.holdout import has_wide_holes
from ..scenes.scene import Scene
from ..scenes.tile import COARSE, Helper, Tile
from ..window import Array, Window
from .coarse import BlockMeans, balance
from .completion import Completion
from .components import Scaling, pixels_of
from .estimator import Estimator
from .features import HALO, Features
from .helper_view import HelperChoice, HelperView, all_helpers
from .kriging import GUIDED, REACH, SPATIAL, Covariance
from .local_mean import CELL, MEAN_REACH
from .surface import SURFACE_HALO, is_smooth, may_be_smooth
from .trend import Trend
from .tuning import FEWEST_PIXELS, Probe, add_texture, choose_surface, plain_share, probes, squared_errors, tune

_SAMPLE_SIDE = 64
_SAMPLE_CELLS = 20_000_000
_MOST_SAMPLES = 256
_PIXELS_A_SAMPLE = 80_000
"""A quick fit takes half the windows. The trend is fitted by region, so past ten million pixels it needs more."""
_SAMPLES_ALONE = 32
_WIDEST_MARGIN = 96
_LEAST_COMPLETE = 0.1
"""With a smaller share of whole pixels there are too few neighbours, so the bands complete each other."""
_LEAST_GAIN, _WORTH_KEEPING = 0.98, 1.01
"""Ratios of squared errors. Hidden pixels are a sample, so a helper must win by a margin."""
_SAMPLES_TO_WEIGH = 48
_THRIFTY_HALO = 24


@dataclass
class Learnt:
    """`helpers` are those in use, with `references` among them.

    To agree with the coarse image, a tile is filled `margin` pixels further.

    `texture_cost` is the error with texture over that without, and `plain_share` that of GDAL's way of filling.
    """

    estimator: Estimator
    references: list[int]
    block_means: BlockMeans | None
    coarse_trust: float
    margin: int
    halo: int
    helpers: HelperChoice = field(default_factory=lambda: HelperChoice([]))
    texture_cost: float | None = None
    plain_share: float = 0.0


def learn(scene: Scene, seed: int, *, texture: bool = False) -> Learnt | None:
    """None if the scene has no valid cell. A helper that does not earn its place is left out as if never given."""
    choice = all_helpers(scene, seed)
    while True:
        view = HelperView(scene, choice)
        learner = _Learner(view, seed)
        if not learner.examples:
            return None
        needless = learner.weigh()
        if not needless:
            return learner.finish(choice, texture)
        choice = replace(
            choice, kept=[own for own, seen in zip(choice.kept, view.layout.helpers) if seen not in needless]
        )


class _Learner:
    def __init__(self, scene: Scene, seed: int) -> None:
        self._scene, self._seed = scene, seed
        self._margin = min(3 * scene.layout.coarse_factor, _WIDEST_MARGIN) if scene.layout.coarse_bands else 0
        self.examples = _examples(scene, max(HALO, 2 * self._margin // 3), seed)

    def weigh(self) -> list[Helper]:
        """Tune the estimator. Returns helpers to leave out, by their places in the scene."""
        scene, examples, seed, layout = self._scene, self.examples, self._seed, self._scene.layout
        scaling = Scaling.of(pixels_of([tile.image for tile in examples]))
        standard = [scaling.standard(tile.image) for tile in examples]
        blocks = [(image, tile.coarse) for image, tile in zip(standard, examples) if tile.coarse]
        self._means = BlockMeans.fit(blocks) if blocks else None
        self._smooth, self._plainly_smooth = may_be_smooth(standard), is_smooth(standard)
        self._wide = has_wide_holes(scene)
        self._halo = (
            max(
                REACH + MEAN_REACH if self._wide else _THRIFTY_HALO if layout.thrifty else REACH,
                SURFACE_HALO * self._smooth,
            )
            + -(-self._margin // CELL) * CELL
        )
        self._hidden = hidden = probes(scene, scaling, self._halo, seed)
        self._estimator = alone = _alone(scaling, standard, layout.aspect)
        alone.thrifty = layout.thrifty
        given = list(layout.helpers)
        self._trust, errors_alone = 0.0, tune(scene, alone, hidden)
        self._error = float(errors_alone.sum())
        if not given:
            return []
        self._features = features = Features(examples, self._means, seed, thrifty=layout.thrifty)
        empty = [
            each
            for each in given
            if (self._means is None if each == COARSE else each.number not in features.references)
        ]
        if empty:
            return empty
        self._unseen = [_without(tile, hidden) for tile in examples]
        trend = Trend(scene, self._unseen, scaling, features, self._wide)
        self._estimator = guided = replace(alone, covariance=stretched(GUIDED, layout.aspect), trend=trend)
        errors = tune(scene, guided, hidden)
        # Helpers that cover only a part are judged on that part.
        covered = np.concatenate([np.zeros(0, bool), *(features.covers(each.tile)[each.pixels] for each in hidden)])
        helps = covered.sum() < FEWEST_PIXELS or errors[covered].sum() < _LEAST_GAIN * errors_alone[covered].sum()
        if self._means is not None:
            self._trust = _coarse_trust(scene, guided if helps else alone, self._means, hidden, self._margin)
        self._error = float(errors.sum()) if helps else self._error
        if not helps:
            self._estimator = alone
            if len(given) == 1:
                return [] if self._trust else given
        return (
            self._needless(given, guided, errors.sum(), errors_alone.sum(), helps) if len(given) > 1 and hidden else []
        )

    def finish(self, choice: HelperChoice, texture: bool) -> Learnt:
        scene, estimator, layout = self._scene, self._estimator, self._scene.layout
        if self._smooth:
            likely = self._plainly_smooth and estimator.trend is None
            estimator.surface = choose_surface(scene, estimator, self._hidden, likely=likely)
        plain = plain_share(estimator, self._hidden, self._error if estimator.surface is None else None)
        probed = sum(probe.tile.inner.rows * probe.tile.inner.columns for probe in self._hidden)
        if estimator.trend and probed > 0.1 * layout.rows * layout.columns:
            # A small scene cannot spare the hidden pixels.
            estimator.trend = Trend(scene, self.examples, estimator.scaling, self._features, self._wide)
        if self._wide:
            estimator.background = _background(scene, estimator, max(HALO, self._margin))
        if estimator.surface is not None and self._wide:
            estimator.surface.survey(scene, self._layer)
        references = [each.number for each in choice.kept if each != COARSE]
        learnt = Learnt(estimator, references, self._means, self._trust, self._margin, self._halo, choice)
        # A coarse image's correction comes after the fill that was tried, and a blur would undo texture.
        learnt.plain_share = 0 if self._trust or texture else plain
        if texture:
            learnt.texture_cost = add_texture(scene, estimator, self._hidden, self.examples, self._seed)
        return learnt

    def _layer(self, window: Window) -> Array:
        """What the trend leaves."""
        estimator = self._estimator
        if estimator.trend is None:
            return estimator.scaling.standard(self._scene.read(window, helpers=False).image)
        tile = self._scene.read(window, max(HALO, self._margin))
        return (estimator.scaling.standard(tile.image) - estimator.trend(tile)[0])[tile.core]

    def _needless(
        self, given: list[Helper], guided: Estimator, error: float, alone: float, helps: bool
    ) -> list[Helper]:
        """The helper without which the hidden pixels come out best, unless they come out clearly worse."""

        def error_with(kept: list[Helper]) -> float:
            choice = HelperChoice(kept)
            examples = [choice.applied(tile) for tile in self._unseen[::step]]
            features = Features(examples, self._means if COARSE in kept else None, self._seed, thrifty=guided.thrifty)
            trend = Trend(self._scene, examples, guided.scaling, features, self._wide)
            hidden = [replace(probe, tile=choice.applied(probe.tile)) for probe in self._hidden]
            return float(squared_errors(self._scene, replace(guided, trend=trend), hidden).sum())

        step = 1 + len(self._unseen) // _SAMPLES_TO_WEIGH
        error = error if step == 1 else error_with(given)
        # The coarse image also earns its place by correcting the fill's block means.
        doubted = [each for each in given if not (each == COARSE and self._trust > 0.5 and helps)]
        errors = {each: error_with([other for other in given if other != each]) for each in doubted}
        for helper in sorted(errors, key=errors.__getitem__):
            if helps and errors[helper] >= _WORTH_KEEPING * error:
                break
            # Hidden pixels do not show its worth where the others have gaps just as the image has.
            if not (helps and self._covers_alone(helper) and error_with([helper]) < _LEAST_GAIN * alone):
                return [helper]
        return []

    def _covers_alone(self, helper: Helper) -> bool:
        """Whether it is the only reference for a part of the real gaps."""
        if helper == COARSE:
            return False
        own = gaps = 0
        for tile in self.examples:
            seen = np.array([~np.isnan(each).any(0) for each in tile.references])[:, tile.gaps.any(0)]
            own, gaps = own + np.count_nonzero(seen[helper.number] & (seen.sum(0) == 1)), gaps + seen.shape[1]
        return own > 0.02 * gaps


def stretched(covariance: Covariance, aspect: float) -> Covariance:
    return replace(covariance, stretch=float(np.log(aspect)) / 2)


def _examples(scene: Scene, halo: int, seed: int) -> list[Tile]:
    layout = scene.layout
    cells = (_SAMPLE_SIDE + 2 * halo) ** 2 * (layout.bands + sum(layout.reference_bands))
    quick = int(np.clip(layout.rows * layout.columns // _PIXELS_A_SAMPLE, _MOST_SAMPLES // 2, _MOST_SAMPLES))
    most = _SAMPLES_ALONE if not layout.helpers else quick if layout.thrifty else _MOST_SAMPLES
    windows = scene.sample(_SAMPLE_SIDE, int(np.clip(_SAMPLE_CELLS // cells, 4, most)), seed)
    return list(parallel_map(lambda window: scene.read(window, halo), windows))


def _alone(scaling: Scaling, standard: Sequence[Array], aspect: float) -> Estimator:
    """An estimator with no helpers, not yet tuned."""
    details = pixels_of([detail(image) for image in standard[:: 1 + len(standard) // _SAMPLES_ALONE]])
    complete, some = (np.count_nonzero(test(~np.isnan(details), 0)) for test in (np.all, np.any))
    completion = Completion(standard, [1] * len(details)) if complete < _LEAST_COMPLETE * some else None
    details = np.nan_to_num(details).astype(np.float64)
    return Estimator(scaling, stretched(SPATIAL, aspect), details @ details.T / max(some, 1), completion)


def _without(tile: Tile, hidden: Sequence[Probe]) -> Tile:
    """The tile with the probes' hidden pixels missing, so that they can judge what is learnt from it."""
    image = tile.image.copy()
    for probe in hidden:
        if probe.tile.inner.overlaps(tile.window):
            shared = probe.tile.inner.clipped(tile.window)
            image[shared.within(tile.window)] = probe.tile.image[shared.within(probe.tile.window)]
    return replace(tile, image=image)


def _coarse_trust(scene: Scene, estimator: Estimator, means: BlockMeans, hidden: Sequence[Probe], margin: int) -> float:
    """The share of the coarse image's correction that best predicts the hidden pixels."""

    def sums(probe: Probe) -> Array:
        if probe.tile.coarse is None:
            return np.zeros(2)
        filled, variance, _ = estimator.fill(probe.tile, probe.tile.inner.grown(margin))
        change = balance(filled, variance, estimator.band_variances, means, probe.tile.coarse)[:, probe.pixels].T
        return np.array([np.sum(change * (probe.truth - filled[:, probe.pixels].T)), np.sum(change**2)])

    agreement, size = sum(parallel_map(sums, hidden), np.full(2, 1e-9))
    return float(min(agreement / size, 1)) if agreement > 0.1 * size else 0.0


def _background(scene: Scene, estimator: Estimator, halo: int) -> Background:
    def layers(window: Window) -> Array:
        tile = scene.read(window, halo) if estimator.trend else scene.read(window, helpers=False)
        return estimator.layers(tile)[tile.core]

    background = Background(scene, layers)
    background.prepare()
    return background
