"""Settles what is filled and what kind of value it holds, before any method learns. It serves files and arrays."""

from __future__ import annotations

import functools
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ..gaps.fill_codes import fit_fill_codes
from ..gaps.nearest_class import fit_nearest_class
from ..messages import RasterMendError, require_choice, require_range, tr
from ..scenes.amendments import WithGapsLeft, WithMoreGaps, WithReference, with_gaps_grown
from ..scenes.globe import across_the_seam
from ..scenes.scene import Scene
from ..scenes.tile import Model
from ..window import Array, Window
from .rim.finding import Rim, find_rim
from .transforms import Angles, Transform, find_transform
from .value_kinds import DATA_KINDS, codes_of, hard_limits, holds_codes, undeclared_fill
from .wide_holes import wide_holes

Fit = Callable[[Scene], Model]
_ANY_KIND = ("fillgaps", "fillseries")
MOST_GROWTH, WIDEST_HOLE_LIMIT = 200, 1000


@dataclass(frozen=True)
class Handling:
    """What the user said of the gaps and the values.

    `grow` widens every gap. With `replace_rim` the holes are known clouds, and their contaminated rim is filled
    too. `has_mask` says that only a mask can be grown, as it was by `mask_grown`. `valid_range` is in stored units.
    """

    grow: int = 0
    replace_rim: bool = False
    has_mask: bool = False
    mask_grown: int = 0
    max_hole: int | None = None
    data_kind: str = "automatic"
    valid_range: Sequence[float] = ()
    declared_limits: Array | None = None

    def __post_init__(self) -> None:
        require_range("MASK_GROW", self.grow, 0, MOST_GROWTH)
        require_choice("DATA_KIND", self.data_kind, DATA_KINDS)
        if self.max_hole is not None:
            require_range("MAX_HOLE", self.max_hole, 1, WIDEST_HOLE_LIMIT)
        if len(self.valid_range) and not (len(self.valid_range) == 2 and self.valid_range[0] < self.valid_range[1]):
            raise RasterMendError(tr("Give VALID_RANGE as the lowest and the highest value, such as 0,100 or 0,inf."))


@dataclass
class Prepared:
    """The scene as methods are to see it, and what was found in it.

    `notes` are for the log. `flaw` says why no estimate of the error could be trusted, and `remedy` what to do first.
    """

    scene: Scene
    has_codes: bool = False
    limits: Array | None = None
    rim: Rim | None = None
    fill_value: float | None = None
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    flaw: str = ""
    remedy: str = ""
    transform: Transform | None = None

    def told_of_kind(self, method: str) -> tuple[list[str], list[str]]:
        """Notes and warnings on what `method` makes of angles and heavy tails."""
        angles = isinstance(self.transform, Angles)
        if self.transform is None or (method not in _ANY_KIND and not angles):
            return [], []
        if method not in _ANY_KIND:
            return [], [tr("The values are angles or wrapped phase, which this method averages wrongly. Use fillgaps.")]
        if angles:
            return [tr("The values are angles, and are filled the short way round. If not, set DATA_KIND.")], []
        return [
            tr(
                "The values have a heavy tail, and are filled as logarithms. To keep totals, set DATA_KIND to "
                "continuous."
            )
        ], []

    def fitter(self, method: str, fit: Fit, seed: int = 0) -> Fit:
        """`fit`, or what stands in for it on class codes, held to the values that the scene can have."""
        codes = None
        if self.has_codes and method == "fillgaps":
            fit = functools.partial(fit_fill_codes, seed=seed)
        elif self.has_codes and method == "neighbourfill":
            fit = fit_nearest_class
        elif self.has_codes:
            codes = codes_of(self.scene)
        elif method in _ANY_KIND:
            fit = across_the_seam(fit)
            fit = fit if self.transform is None else self.transform.fitter(fit)
        return lambda scene: replace(fit(scene), limits=self.limits, codes=codes)


def prepare(
    scene: Scene,
    handling: Handling,
    *,
    avoids_rim: bool,
    seed: int = 0,
    other_date: Callable[[Window], Array] | None = None,
) -> Prepared:
    """Look a scene over. A method that `avoids_rim` is not shown a contaminated one; the others are only warned.

    An `other_date` tells a rim from the ground, as the scene's first reference would.
    """
    prepared = Prepared(scene)
    _judge_values(prepared, handling)
    if handling.grow:
        prepared.scene = with_gaps_grown(scene, handling.grow)
    if handling.max_hole is not None:
        left = wide_holes(prepared.scene, handling.max_hole)
        prepared.scene = WithGapsLeft(prepared.scene, left) if left else prepared.scene
    # Haze is a matter of light. Other amounts often rise or fall towards their gaps.
    optical = not scene.layout.turn and (prepared.transform is None or handling.replace_rim)
    if optical and not (prepared.has_codes or prepared.flaw):
        seen = prepared.scene if other_date is None else WithReference(prepared.scene, other_date)
        prepared.rim = find_rim(seen, seed, suspect=handling.replace_rim)
        _handle_rim(prepared, handling, avoids_rim)
    return prepared


def _judge_values(prepared: Prepared, handling: Handling) -> None:
    scene = prepared.scene
    prepared.has_codes = handling.data_kind == "codes" or (handling.data_kind == "automatic" and holds_codes(scene))
    if prepared.has_codes:
        prepared.warnings.append(
            tr("The input holds classes, so its gaps take class codes. If it holds measurements, set DATA_KIND.")
        )
        return
    prepared.limits = (
        np.tile(np.array(handling.valid_range, float), (scene.layout.bands, 1))
        if len(handling.valid_range)
        else hard_limits(scene)
    )
    if handling.declared_limits is not None and not len(handling.valid_range):
        prepared.limits = np.clip(prepared.limits, *handling.declared_limits.T[..., None])
        prepared.notes.append(tr("Values beyond the declared valid range are kept as flags, and are not used."))
    found = undeclared_fill(scene.census.lattice)
    if found is not None:
        prepared.fill_value, value = found[0], f"{found[0]:.10g}"
        prepared.warnings.append(
            tr(
                "{share:.1%} of the cells hold {value}, far from all other values, but count as valid. If they are "
                "gaps, set NODATA to {value}.",
                share=max(found[1], 0.001),
                value=value,
            )
        )
        prepared.flaw = tr("The value {value} looks like nodata, and would distort it.", value=value)
        prepared.remedy = tr("setting NODATA to {value}", value=value)
        return
    prepared.transform = find_transform(scene, handling.data_kind)
    if isinstance(prepared.transform, Angles):
        scene.layout.turn = prepared.transform.turn
        prepared.limits = prepared.limits if len(handling.valid_range) else None


def _handle_rim(prepared: Prepared, handling: Handling, avoids_rim: bool) -> None:
    rim = prepared.rim
    if rim is None:
        if handling.replace_rim:
            prepared.notes.append(tr("The ground beside the mask is clean, so the mask was grown by 0 pixels."))
        return
    if handling.replace_rim:
        prepared.scene = WithMoreGaps(prepared.scene, rim.mask)
        prepared.notes.append(
            tr(
                "The mask was grown by up to about {width} pixels where haze or shadow lies beside it, which adds "
                "{pixels:,} pixels. Set MASK_GROW to choose for yourself.",
                width=rim.width,
                pixels=rim.pixels,
            )
        )
        return
    found = tr("Haze or shadow lies beside the holes, in {pixels:,} pixels that count as valid.", pixels=rim.pixels)
    if avoids_rim:
        prepared.scene = WithMoreGaps(prepared.scene, rim.mask, kept=True)
        effect = tr("They were kept out of the fill, and are unchanged.")
    else:
        effect = tr("This method spreads them into the holes.")
        prepared.flaw = tr("Hidden cells have no haze or shadow beside them, as the real gaps do.")
    width = handling.grow + handling.mask_grown + rim.width
    prepared.remedy = tr("a MASK_GROW of {width}", width=width)
    cure = tr("Set MASK_GROW to {width} to replace them.", width=width)
    if handling.has_mask:
        cure += " " + tr("For holes that are nodata, switch on GROW_NODATA too.")
    prepared.warnings.append(f"{found} {effect} {cure}")
