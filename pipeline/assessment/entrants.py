"""Which methods a scene and its helpers allow."""

from __future__ import annotations

import functools
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...core.examine.preparation import Prepared
from ...core.hyperspectral.cube import LEAST_BANDS
from ...core.messages import tr
from ...core.run.fitting import fitter
from ...core.run.methods import DEAD_BAND, DEAD_CELLS, GAPS, METHODS, NOISE, STRIPES
from ...core.scenes.scene import Layout, Scene
from ...core.scenes.striping import usual_angle
from ...core.scenes.tile import Model, Prediction
from ..check.fill_nodata import fit_gdal_fill
from ..prepare.simulation import Damage
from ..reports.subjects import BASELINE, UNCHANGED, YARDSTICKS

VARIANTS: dict[str, dict[str, Any]] = {
    "fourierfusion:A1": {"cutoff": 0.2},
    "fourierfusion:A3": {"cutoff": 0.8},
    "classmapfill:C": {"enhance": True},
    "spectralinpainting:angle": {"measure": "angle"},
    "spectralinpainting:divergence": {"measure": "divergence"},
    "sparseunmixing:unweighted": {"weighted": False},
    **{f"classicdenoise:{name}": {"method": name} for name in ("wiener", "tv", "nlm", "bm4d")},
    **{f"classicinpaint:{name}": {"method": name} for name in ("spectral", "pde", "dct", "l0tv")},
}
"""The papers' other forms of a method. Its plain name is its default: A2, C1, Euclidean, weighted, and so on."""
_BEFORE_VARIANTS = 22
COMPARABLE = (*tuple(METHODS)[:_BEFORE_VARIANTS], *VARIANTS, *tuple(METHODS)[_BEFORE_VARIANTS:])
"""Their order is a public interface: it numbers the choices of METHODS."""
_DOMINANT = 3


@dataclass(frozen=True)
class Entrant:
    """A method, with the options that make it fill gaps and change nothing else.

    For a scene that was `prepared`, it is fitted as in a run of its own.
    """

    name: str
    options: dict[str, Any] = field(default_factory=dict)
    prepared: Prepared | None = None

    @property
    def method(self) -> str:
        return self.name.partition(":")[0]

    @property
    def fit(self) -> Callable[[Scene], Model]:
        if self.name == UNCHANGED:
            return lambda scene: Model(lambda tile: Prediction(tile.image))
        if self.name == BASELINE:
            return fit_gdal_fill
        method = METHODS[self.method]
        fit = functools.partial(method.fit, **self.options)
        return fit if self.prepared is None else fitter(method, fit, self.prepared, self.options.get("seed", 0))

    @property
    def helpers(self) -> tuple[str, ...]:
        return () if self.name in YARDSTICKS else METHODS[self.method].needs + METHODS[self.method].uses


def damaged_bands(scene: Scene) -> list[int]:
    """The bands with gaps and data; or the one that has far more gaps than all others, as a dead detector's has."""
    gaps = scene.census.gaps.sum((1, 2)) * scene.census.valid.any((1, 2))
    bands = np.flatnonzero(gaps)
    if gaps.max() > _DOMINANT * (gaps.sum() - gaps.max()):
        return [int(gaps.argmax())]
    return bands.tolist()


def entrants(
    layout: Layout,
    bands: Sequence[int],
    bands_survive: bool,
    chosen: Sequence[str],
    seed: int,
    *,
    variants: bool = False,
) -> tuple[list[Entrant], dict[str, str]]:
    """The methods that can fill `bands`, then the baseline; and why each other one that might interest cannot.

    `bands_survive` says whether damaged pixels keep some of their bands. No `chosen` methods means all.
    """
    misfits = {
        GAPS: "",
        NOISE: tr("It is for noise. Choose noise as the DAMAGE."),
        STRIPES: tr("It fills no gaps. Choose stripes as the DAMAGE."),
        DEAD_BAND: ""
        if len(bands) == 1 and bands_survive
        else tr("It restores one band from others that survive. Choose a BAND."),
        DEAD_CELLS: ""
        if layout.bands >= LEAST_BANDS and bands_survive
        else tr("It repairs dead cells in single bands of a hyperspectral cube."),
    }
    lacking = {"references": not layout.reference_bands, "coarse": not layout.coarse_bands}
    settings = {"band": bands[0], "denoise": False, "seed": seed}
    allowed, refused = [], {}
    for name in _candidates(chosen, variants):
        method = METHODS[name.partition(":")[0]]
        missing = [helper.upper() for helper in method.needs if lacking[helper]]
        misfit = misfits[NOISE if _weighs_bands(name) else method.mends[-1]]
        if misfit:
            if chosen:
                refused[name] = misfit
        elif missing:
            refused[name] = tr("It needs {helpers}.", helpers=", ".join(missing))
        else:
            allowed.append(_entrant(name, settings))
    return [*allowed, Entrant(BASELINE)], refused


def cleaners(
    layout: Layout, damage: Damage, bands: Sequence[int], chosen: Sequence[str], *, variants: bool = False
) -> tuple[list[Entrant], dict[str, str]]:
    """As `entrants`, for cells that are wrong. A published method is told what it cannot find for itself."""
    by_rows = usual_angle(damage.kind) == 90
    settings = {
        "seed": damage.seed,
        "bands": list(bands) if len(bands) == 1 < layout.bands else None,
        "period": damage.period * (1 + (damage.kind == "banding")) if by_rows else min(layout.columns, 4096),
        "direction": "rows" if by_rows else "columns",
    }
    kinds = {*[STRIPES] * (damage.kind != "noise"), *[NOISE] * (layout.bands >= LEAST_BANDS)}
    able = [name for name, method in METHODS.items() if kinds & set(method.mends)]
    # With all bands at once, sparse unmixing is unweighted anyway.
    names = [name for name in _candidates(chosen, variants) if settings["bands"] or not _weighs_bands(name)]
    allowed = [_entrant(name, settings) for name in names if name.partition(":")[0] in able]
    reason = tr("It does not remove this damage from a raster of these bands.")
    refused = {
        name: reason
        for name in chosen or ["restorecube"] * (not allowed)
        if name not in [each.name for each in allowed]
    }
    return [*allowed, Entrant(UNCHANGED)], refused


def _weighs_bands(name: str) -> bool:
    """Whether a variant differs only in how it weighs the bands, when it denoises one of them."""
    return "weighted" in VARIANTS.get(name, {})


def _candidates(chosen: Sequence[str], variants: bool) -> list[str]:
    """Those that were chosen or else all, and with `variants` theirs too."""
    names = set(chosen or METHODS)
    return [name for name in COMPARABLE if name in names or (variants and name.partition(":")[0] in names)]


def _entrant(name: str, settings: dict[str, Any]) -> Entrant:
    known = METHODS[name.partition(":")[0]].defaults
    return Entrant(name, {**{key: value for key, value in settings.items() if key in known}, **VARIANTS.get(name, {})})
