"""Sets the estimated error against the ground's own variation."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from ..examine.preparation import Fit, Prepared
from ..examine.transforms import angle_differences
from ..messages import tr
from ..numerics.blocks import ratio
from ..parallel import parallel_map
from ..scenes.scene import Scene
from ..scenes.tile import Model
from ..window import Array, Window
from .noise_check import NoiseCheck, check_noise
from .self_check import Baseline, SelfCheck, check_on_hidden_cells
from .stripe_check import StripeCheck, check_stripes

VERDICTS = ("good", "fair", "poor", "not measured")
GOOD, FAIR = 0.5, 0.8
"""The highest error, as a share of the ground's variation, that earns each verdict."""
VARIATION_SIDE = 128


@dataclass
class Trust:
    """`variation` is the ground's: the error of guessing the local mean, or for classes the commonest code.

    `relative_error` is the estimated error over that.
    """

    check: SelfCheck = field(default_factory=SelfCheck)
    noise: NoiseCheck | None = None
    variation: float = np.nan
    relative_error: float = np.nan
    verdict: str = VERDICTS[-1]
    asked: bool = True
    stripes: StripeCheck | None = None


def measure_trust(prepared: Prepared, fit: Fit, model: Model, seed: int = 0, baseline: Baseline | None = None) -> Trust:
    """Check a `model` that `fit` made of the prepared scene."""
    scene, trust = prepared.scene, Trust()
    bands = [int(band) for band in model.select(np.arange(scene.layout.bands))]
    gap_counts = scene.census.gaps[bands].sum((1, 2))
    if model.noise is not None:
        trust.noise = check_noise(scene, model, seed)
    if model.stripes is not None:
        return _trust_in_destriper(prepared, model, seed)
    if prepared.flaw or not gap_counts.any():
        trust.check = SelfCheck(problem=prepared.flaw or tr("There are no gaps to imitate."))
    else:
        trust.check = check_on_hidden_cells(scene, fit, bands, seed, baseline, codes=prepared.has_codes)
    if prepared.flaw:
        return trust
    spreads, shares = _spreads(scene, bands, seed, prepared.has_codes), []
    if model.rewrites and trust.noise is not None:
        trust.variation = _pooled(spreads, np.ones(len(bands)))
        trust.relative_error = _share(trust.noise.rmse, trust.variation)
        shares = [trust.relative_error, trust.noise.share_left * FAIR]
    if gap_counts.any():
        trust.variation = _pooled(spreads, gap_counts)
        error = trust.check.rmse
        if prepared.has_codes:
            trust.variation, error = trust.variation**2, 1 - trust.check.agreement
        trust.relative_error = _share(error, trust.variation)
        shares += [trust.relative_error, FAIR if trust.check.caveat else 0]
    if shares and np.isfinite(shares).all():
        trust.verdict = VERDICTS[int(np.searchsorted([GOOD, FAIR], max(*shares, FAIR * prepared.blemished)))]
    return trust


def _trust_in_destriper(prepared: Prepared, model: Model, seed: int) -> Trust:
    """It is judged by the share of the stripes that it leaves."""
    stripes = check_stripes(prepared.scene, model, seed)
    if prepared.flaw or not model.rewrites:
        return Trust(SelfCheck(problem=prepared.flaw or tr("No stripes were found.")), stripes=stripes)
    check = SelfCheck(stripes.rmse, band_rmse=model.select(stripes.after))
    verdict = verdict_of(max(stripes.share_left, FAIR * bool(model.warnings)), 1)
    return Trust(check, relative_error=stripes.share_left, verdict=verdict, stripes=stripes)


def verdict_of(error: float, variation: float) -> str:
    share = _share(error, variation) if np.isfinite(variation) else np.nan
    return VERDICTS[int(np.searchsorted([GOOD, FAIR], share)) if np.isfinite(share) else -1]


def ground_variation(scene: Scene, seed: int) -> float:
    """Over all bands alike."""
    return _pooled(_spreads(scene, list(range(scene.layout.bands)), seed, False), np.ones(scene.layout.bands))


def trust_warnings(trust: Trust, prepared: Prepared, model: Model, with_uncertainty: bool) -> list[str]:
    check = trust.check
    warnings = [check.caveat] if check.caveat else []
    if with_uncertainty and prepared.has_codes:
        warnings.append(tr("Class codes have no standard error, so the uncertainty is empty."))
    elif with_uncertainty and check.problem and prepared.scene.census.gaps.any():
        warnings.append(tr("The uncertainty could not be calibrated, so read it as relative only."))
    if check.rmse > 1.05 * check.baseline_rmse:
        warnings.append(tr("On this scene the method did worse than GDAL's Fill nodata. Try comparemethods."))
    if model.rewrites and trust.noise is not None and trust.noise.share_left > 1:
        warnings.append(tr("The method took away more than noise, and the result is probably worse than the input."))
    return warnings


def _share(error: float, variation: float) -> float:
    """Flat ground is filled without error."""
    return error / variation if variation > 0 else np.nan if np.isnan(error) else float(error > 1e-6)


def _pooled(squares: Array, weights: Array) -> float:
    weights = weights * np.isfinite(squares)
    return float(np.sqrt(ratio(np.nansum(squares * weights), weights.sum())))


def _spreads(scene: Scene, bands: list[int], seed: int, codes: bool) -> Array:
    """Per band, the mean square about the mean of each window near the gaps; for codes, the share not the commonest."""

    def sums(window: Window) -> Array:
        values = [band[~np.isnan(band)].astype(np.float64) for band in scene.read(window, helpers=False).image[bands]]
        for place, turn in enumerate(scene.layout.turns and np.array(scene.layout.turns)[bands]):
            if turn:
                centre = np.angle(np.exp(2j * np.pi * values[place] / turn).sum()) * turn / (2 * np.pi)
                values[place] = angle_differences(values[place] - centre, turn)
        return np.array([(_spread(each, codes) if len(each) else 0, len(each)) for each in values]).T

    windows = scene.sample(scene.layout.tile_size(VARIATION_SIDE), 24, seed, bands=bands, near_gaps=True)
    return ratio(*sum(parallel_map(sums, windows), np.zeros((2, len(bands)))))


def _spread(values: Array, codes: bool) -> float:
    return len(values) - np.unique(values, return_counts=True)[1].max() if codes else len(values) * values.var()
