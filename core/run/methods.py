"""The methods by their algorithm ids, each with what it can do. Other code reads this, and never a method's name."""

from __future__ import annotations

import importlib
import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ..messages import RasterMendError, tr
from ..scenes.tile import Model

GAPS, DEAD_BAND, DEAD_CELLS, NOISE, STRIPES = "gaps", "dead band", "dead cells", "noise", "stripes"


@dataclass(frozen=True)
class Method:
    """Where a method's ``fit_<module>`` function lives under `core`, and what it can do.

    Attributes
    ----------
    needs, uses : the helpers that it must have, and those that it can use.
    mends : the kinds of damage that it is for, its main one first.
    recommended : it is ours, gives an uncertainty, and is not shown haze beside the holes.
    fills : False if missing cells stay missing.
    any_kind : it can be given angles, logarithms and complex values as layers, and a tile across the antimeridian.
    for_codes : the module in its family that stands in for it on class codes. With none, it refuses them.
    finds_clouds : it takes FIND_CLOUDS.
    checks : further looks at the input, by their names in `core.run.doubts`.
    """

    family: str
    module: str
    needs: tuple[str, ...] = ()
    uses: tuple[str, ...] = ()
    mends: tuple[str, ...] = (GAPS,)
    recommended: bool = False
    fills: bool = True
    any_kind: bool = False
    for_codes: str = ""
    finds_clouds: bool = False
    checks: tuple[str, ...] = ()

    @property
    def fit(self) -> Callable[..., Model]:
        module = importlib.import_module(f"..{self.family}.{self.module}", __package__)
        return getattr(module, f"fit_{self.module}")

    @property
    def defaults(self) -> dict[str, Any]:
        """The options and their defaults; None where one must be given."""
        options = list(inspect.signature(self.fit).parameters.values())[1:]
        return {option.name: None if option.default is option.empty else option.default for option in options}


_BAND, _CUBE = (DEAD_BAND,), (NOISE, DEAD_CELLS)
METHODS = {
    "fillgaps": Method(
        "gaps",
        "fill_gaps",
        uses=("references", "coarse"),
        recommended=True,
        any_kind=True,
        for_codes="fill_codes",
        finds_clouds=True,
    ),
    "neighbourfill": Method("gaps", "neighbour_fill", for_codes="nearest_class"),
    "histogrammatch": Method("gaps", "histogram_match", needs=("references",)),
    "nspi": Method("gaps", "nspi", needs=("references",)),
    "fourierfusion": Method("gaps", "fourier_fusion", needs=("references", "coarse")),
    "blockregression": Method("gaps", "block_regression", needs=("coarse",)),
    "classmapfill": Method("gaps", "class_map_fill", needs=("coarse",), uses=("classes",)),
    "restoreband": Method("detectors", "restore_band", mends=_BAND, recommended=True),
    "globalfit": Method("detectors", "global_fit", mends=_BAND),
    "localfit": Method("detectors", "local_fit", mends=_BAND),
    "withinclassglobalfit": Method("detectors", "within_class_global_fit", uses=("classes",), mends=_BAND),
    "withinclasslocalfit": Method("detectors", "within_class_local_fit", uses=("classes",), mends=_BAND),
    "spectralinpainting": Method("detectors", "spectral_inpainting", mends=_BAND),
    "qir": Method("detectors", "qir", mends=_BAND),
    "restorecube": Method(
        "hyperspectral", "restore_cube", mends=_CUBE, recommended=True, checks=("zero_columns", "stripes")
    ),
    "sparseunmixing": Method("hyperspectral", "sparse_unmixing", mends=_CUBE),
    "unmixingdenoise": Method("hyperspectral", "unmixing_denoise", mends=_CUBE),
    "mnf": Method("hyperspectral", "mnf", mends=_CUBE),
    "destripe": Method("detectors", "destripe", mends=(STRIPES,)),
    "removestripes": Method("stripes", "remove_stripes", mends=(STRIPES,), recommended=True, fills=False),
    "classicdenoise": Method("hyperspectral", "classic_denoise", mends=(NOISE,)),
    "classicinpaint": Method("hyperspectral", "classic_inpaint", mends=(DEAD_CELLS,)),
}
SERIES = Method("series", "fill_date", recommended=True, any_kind=True, finds_clouds=True)
"""For each date of a series."""
RECOMMENDED = tuple(name for name, method in METHODS.items() if method.recommended)


def method_named(name: str) -> Method:
    if name not in METHODS:
        raise RasterMendError(
            tr("There is no method '{name}'. Choose one of: {names}.", name=name, names=", ".join(METHODS))
        )
    return METHODS[name]


def recommended_for(method: Method) -> str:
    """The id of our own method for the same damage."""
    return next(name for name in RECOMMENDED if method.mends[0] in METHODS[name].mends)
