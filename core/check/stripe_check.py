"""What a destriper did, by its own estimate and by the measures of Shen, Zeng and Zhang, which need no truth."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..metrics.stripes import inverse_variation
from ..numerics.blocks import ratio
from ..parallel import parallel_map
from ..scenes.scene import Scene
from ..scenes.tile import Model
from ..stripes.pattern import Lines
from ..window import Array, Window

_SIDE, _WINDOWS = 256, 6
_AREA, _AREAS = 20, 3
_WIDEST_STRIPE = 16


@dataclass
class StripeCheck:
    """The RMSE of the stripes in each of the scene's bands, `before` and `after`. The rest is of the worst `band`."""

    before: Array
    after: Array
    band: int = 0
    icv_before: float = np.nan
    icv_after: float = np.nan
    noise_reduction: float = np.nan

    @property
    def rmse(self) -> float:
        """What is left in the striped bands."""
        return float(np.sqrt(ratio(np.square(self.after).sum(), (self.before > 0).sum())))

    @property
    def share_left(self) -> float:
        return float(np.sqrt(ratio(np.square(self.after).sum(), np.square(self.before).sum())))


def check_stripes(scene: Scene, model: Model, seed: int = 0) -> StripeCheck:
    check = StripeCheck(*np.asarray(model.stripes))
    if not model.rewrites:
        return check
    bands = model.select(np.arange(scene.layout.bands))
    spreads = np.nanstd(scene.census.lattice[bands], 1)
    place = int(ratio(check.before[bands], spreads, 0).argmax())
    check.band = band = int(bands[place])
    angle, period = next(
        (each["angle"], kind["period"])
        for each in model.details["stripes"]
        for kind in each["kinds"]
        if band + 1 in kind["bands"]
    )

    def measure(window: Window) -> tuple[Array, list[Array]]:
        tile = scene.read(window, helpers=False)
        pair = np.array([tile.image[band], model.predict(tile).values[place]], np.float64)
        pieces = (pair[piece.index] for piece in Window(0, 0, *window.shape).tiles(_AREA))
        areas = [each for each in pieces if each[0].size == _AREA**2 and np.isfinite(each).all()]
        return _stripe_power(pair, angle, period), [np.array([*map(inverse_variation, each)]) for each in areas]

    windows = scene.sample(scene.layout.tile_size(_SIDE), _WINDOWS, seed, bands=[band])
    powers, icvs = zip(*parallel_map(measure, windows))
    check.noise_reduction = float(ratio(*np.sum(powers, 0)))
    # Ranked on both versions, so that the result is not measured where it happens to be smoothest.
    evenest = sorted((each for some in icvs for each in some if (each > 0).all()), key=np.prod)[-_AREAS:]
    if evenest:
        check.icv_before, check.icv_after = np.mean(evenest, 0)
    return check


def _stripe_power(pair: Array, angle: float, period: float | None) -> Array:
    """Of the lines' means in two versions of a band: at the harmonics of `period`, or at all short wavelengths."""
    lines = Lines.at_angle(angle, (pair.shape[1], pair.shape[2]))
    pair = pair if lines.by_rows else pair.swapaxes(1, 2)
    across, along = np.nonzero(np.isfinite(pair).all(0))
    if not len(across):
        return np.zeros(2)
    line = np.rint(lines.place(across, along) / lines.phases).astype(int)
    values = pair[:, across, along]
    sums = np.array([np.bincount(line, each - each.mean()) for each in values])
    if period is None:
        frequencies = np.arange(1 / _WIDEST_STRIPE, 0.5, 1 / sums.shape[1])
    else:
        frequencies = np.arange(1, period // 2 + 1) / (period * np.hypot(1, lines.slope))
    waves = np.exp(2j * np.pi * np.outer(np.arange(sums.shape[1]), frequencies))
    return np.square(np.abs(sums * np.hanning(sums.shape[1]) @ waves)).sum(1)
