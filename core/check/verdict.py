"""Sets the estimated error against the ground's own variation."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from ..examine.preparation import Fit, Prepared
from ..messages import tr
from ..scenes.scene import Scene
from ..scenes.tile import Model
from ..window import Window
from .noise_check import NoiseCheck, check_noise
from .self_check import Baseline, SelfCheck, check_on_hidden_cells
from .stripe_check import StripeCheck, check_stripes
from .variation import VARIATION_SIDE as VARIATION_SIDE
from .variation import pooled, spreads
from .worst_part import WorstPart, worst_part

VERDICTS = ("good", "fair", "poor", "not measured")
GOOD, FAIR = 0.5, 0.8
"""The highest error, as a share of the ground's variation, that earns each verdict.

At the first, three quarters of the variance are right, and at the second a third.
"""
_AT_A_GLANCE = 0.005
"""A part that takes less of the picture is seen only on zooming in, and makes the whole fair at worst."""


@dataclass
class Trust:
    """`variation` is the ground's: the error of guessing the local mean, or for classes the commonest code.

    `relative_error` is the estimated error over that. The verdict also speaks for the `worst` part.
    """

    check: SelfCheck = field(default_factory=SelfCheck)
    noise: NoiseCheck | None = None
    variation: float = np.nan
    relative_error: float = np.nan
    verdict: str = VERDICTS[-1]
    asked: bool = True
    stripes: StripeCheck | None = None
    worst: WorstPart | None = None


def measure_trust(
    prepared: Prepared,
    fit: Fit,
    model: Model,
    seed: int = 0,
    baseline: Baseline | None = None,
    part: Window | None = None,
) -> Trust:
    """Check a `model` that `fit` made of the prepared scene, of which only a `part` may be written."""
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
    squares, shares = spreads(scene, bands, seed, prepared.has_codes), []
    if model.rewrites and trust.noise is not None:
        trust.variation = pooled(squares, np.ones(len(bands)))
        trust.relative_error = _share(trust.noise.rmse, trust.variation)
        shares = [trust.relative_error, trust.noise.share_left * FAIR]
    if gap_counts.any():
        trust.variation = pooled(squares, gap_counts)
        error = trust.check.rmse
        if prepared.has_codes:
            trust.variation, error = trust.variation**2, 1 - trust.check.agreement
        trust.relative_error = _share(error, trust.variation)
        shares += [trust.relative_error, FAIR if trust.check.caveat else 0]
        if trust.check.by_stratum is not None:
            part, typical = part or scene.layout.extent, pooled(squares, gap_counts)
            trust.worst = worst_part(scene, bands, trust.check.by_stratum, typical, part, seed, prepared.has_codes)
            shares.append(_weight_of(trust.worst, part))
    if shares and np.isfinite(shares).all():
        trust.verdict = VERDICTS[int(np.searchsorted([GOOD, FAIR], max(*shares, FAIR * prepared.blemished)))]
    return trust


def _weight_of(worst: WorstPart | None, picture: Window) -> float:
    if worst is None:
        return 0
    small = worst.pixels < _AT_A_GLANCE * picture.rows * picture.columns
    return min(worst.relative_error, FAIR) if small else worst.relative_error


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
    return pooled(spreads(scene, list(range(scene.layout.bands)), seed, False), np.ones(scene.layout.bands))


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
