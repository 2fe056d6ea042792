"""Settles what is filled and what kind of value it holds, before any method learns. It serves files and arrays."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ..messages import RasterMendError, listed_runs, require_choice, require_range, tr
from ..options.option import MOST_GROWTH, WIDEST_HOLE_LIMIT
from ..scenes.amendments import WithGapsLeft, WithMoreGaps, with_gaps_grown
from ..scenes.scene import Scene
from ..scenes.tile import Model
from ..scenes.view import Relabelled
from ..terrain.recognition import holds_terrain
from ..window import Array
from .rim.finding import Rim, find_rim
from .spikes import SPIKE_CHOICES, Spikes, find_spikes
from .transforms import Angles, Kinds, Logarithm, find_kinds
from .value_kinds import DATA_KINDS, code_bands, hard_limits, is_usual_fill, undeclared_fill
from .wide_holes import wide_holes

Fit = Callable[[Scene], Model]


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
    spikes: str = "keep"

    def __post_init__(self) -> None:
        require_range("MASK_GROW", self.grow, 0, MOST_GROWTH)
        require_choice("DATA_KIND", self.data_kind, DATA_KINDS)
        require_choice("SPIKES", self.spikes, SPIKE_CHOICES)
        if self.max_hole is not None:
            require_range("MAX_HOLE", self.max_hole, 1, WIDEST_HOLE_LIMIT)
        if len(self.valid_range) and not (len(self.valid_range) == 2 and self.valid_range[0] < self.valid_range[1]):
            raise RasterMendError(tr("Give VALID_RANGE as the lowest and the highest value, such as 0,100 or 0,inf."))


@dataclass
class Prepared:
    """The scene as methods are to see it, and what was found in it.

    `notes` are for the log. `flaw` says why no estimate of the error could be trusted, and `remedy` what to do first.
    A result that is `blemished` keeps a fault that a user would notice, and so is never good.
    `doubtful_pixels` are left as outside but may be cloud; they are counted only if that would be such a fault.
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
    kinds: Kinds | None = None
    code_bands: Sequence[int] = ()
    blemished: bool = False
    doubtful_pixels: int = 0
    spikes: Spikes | None = None

    def bands_by_kind(self) -> dict[str, list[int]]:
        """Those that are not plain measurements, counted from 1."""
        codes = [band + 1 for band in (range(self.scene.layout.bands) if self.has_codes else self.code_bands)]
        return {**(self.kinds.named if self.kinds else {}), **({"codes": codes} if codes else {})}

    def told_of_kinds(self, any_kind: bool) -> tuple[list[str], list[str]]:
        """Notes and warnings on what a method that takes `any_kind` of value, or does not, makes of them."""
        found = {} if self.has_codes else self.bands_by_kind()
        if not any_kind:
            wrong = tr("The values are angles or wrapped phase, which this method averages wrongly. Use fillgaps.")
            return [], [wrong] if "angles" in found else []
        texts = {
            "angles": tr("The values are angles, and are filled the short way round. If not, set DATA_KIND."),
            "logarithmic": tr(
                "The values have a heavy tail, and are filled as logarithms. To keep totals, set DATA_KIND to "
                "continuous."
            ),
            "codes": tr("The values are classes, and gaps take class codes. If not, set DATA_KIND."),
        }
        return [
            texts[kind]
            if len(bands) == self.scene.layout.bands
            else tr("Band(s) {bands}: {text}", bands=listed_runs(bands), text=texts[kind])
            for kind, bands in found.items()
        ], []


def prepare(scene: Scene, handling: Handling, *, avoids_rim: bool, seed: int = 0) -> Prepared:
    """Look a scene over. A method that `avoids_rim` is not shown a contaminated one; the others are only warned."""
    prepared = Prepared(scene)
    judge_values(prepared, handling)
    if handling.grow:
        prepared.scene = with_gaps_grown(prepared.scene, handling.grow)
    if handling.max_hole is not None:
        left = wide_holes(prepared.scene, handling.max_hole)
        prepared.scene = WithGapsLeft(prepared.scene, left) if left else prepared.scene
    spikes = None if handling.spikes == "ground" else look_for_spikes(prepared, thorough=handling.spikes == "replace")
    if spikes is not None:
        prepared = _judged_without(spikes, prepared, handling)
    look_for_rim(prepared, handling, avoids_rim=avoids_rim, seed=seed)
    if spikes is not None:
        # Last, because they are no holes to be grown or to have a rim.
        _set_aside(replace(spikes, replaced=handling.spikes == "replace"), prepared)
    return prepared


def look_for_spikes(prepared: Prepared, *, thorough: bool) -> Spikes | None:
    """In a scene whose values were judged. Codes and angles jump by nature, and specks of -9999 are nodata."""
    if prepared.has_codes or is_usual_fill(prepared.fill_value):
        return None
    angles, logs = (prepared.kinds.bands_of(kind) if prepared.kinds else [] for kind in (Angles, Logarithm))
    return find_spikes(prepared.scene, [*prepared.code_bands, *angles], logs, thorough=thorough)


def _judged_without(spikes: Spikes, prepared: Prepared, handling: Handling) -> Prepared:
    """Spikes beyond all other values would hide a band's limits, or pass for a fill value."""
    census = prepared.scene.census
    beyond = (census.lattice < spikes.ranges[:, :1]) | (census.lattice > spikes.ranges[:, 1:])
    if not beyond.any():
        return prepared
    anew = Prepared(
        Relabelled(prepared.scene, census=replace(census, lattice=np.where(beyond, np.nan, census.lattice)))
    )
    judge_values(anew, handling)
    return anew


def _set_aside(spikes: Spikes, prepared: Prepared) -> None:
    gaps, prepared.spikes = prepared.scene.census.gaps, spikes
    prepared.scene = scene = WithMoreGaps(prepared.scene, spikes.mask, kept=not spikes.replaced)
    if spikes.replaced:
        prepared.notes.append(f"{spikes.told()} " + tr("They count as gaps."))
        return
    # The error is to be measured on what is filled.
    prepared.scene = Relabelled(scene, census=replace(scene.census, gaps=gaps))
    kept = tr("They were kept out of the fit, and are unchanged. To replace them, fill gaps with SPIKES set so.")
    (prepared.warnings if spikes.noticed else prepared.notes).append(f"{spikes.told()} {kept}")
    if spikes.many:
        prepared.remedy, prepared.blemished = prepared.remedy or tr("replacing the spikes, with SPIKES"), True


def judge_values(prepared: Prepared, handling: Handling) -> None:
    """Settle the kind of value in each band, and its limits."""
    scene = prepared.scene
    prepared.code_bands = code_bands(scene) if handling.data_kind == "automatic" else ()
    prepared.has_codes = handling.data_kind == "codes" or len(prepared.code_bands) == scene.layout.bands
    if prepared.has_codes:
        prepared.warnings.append(
            tr("The input holds classes, so its gaps take class codes. If it holds measurements, set DATA_KIND.")
        )
        return
    judge_limits(prepared, handling)
    if prepared.flaw:
        return
    is_terrain = holds_terrain(scene, handling.data_kind)
    if is_terrain != scene.layout.is_terrain:
        prepared.scene = scene = Relabelled(scene, replace(scene.layout, is_terrain=is_terrain))
    if is_terrain:
        prepared.notes.append(tr("The values are taken for heights of terrain. If they are not, set DATA_KIND."))
        return
    prepared.kinds = kinds = find_kinds(scene, handling.data_kind, prepared.code_bands)
    if kinds is not None and kinds.turns:
        prepared.scene = Relabelled(scene, replace(scene.layout, turns=kinds.turns))
        if prepared.limits is not None and not len(handling.valid_range):
            prepared.limits[kinds.bands_of(Angles)] = -np.inf, np.inf


def judge_limits(prepared: Prepared, handling: Handling) -> None:
    """Settle the limits of the values, and look for one that stands for nodata."""
    scene = prepared.scene
    prepared.limits = (
        np.tile(np.array(handling.valid_range, float), (scene.layout.bands, 1))
        if len(handling.valid_range)
        else hard_limits(scene)
    )
    if handling.declared_limits is not None and not len(handling.valid_range):
        prepared.limits = np.clip(prepared.limits, *handling.declared_limits.T[..., None])
        prepared.notes.append(tr("Values beyond the declared valid range are kept as flags, and are not used."))
    found = undeclared_fill(scene.census.lattice)
    declared = handling.declared_limits
    if found is not None and (declared is None or not declared[:, 0].max() <= found[0] <= declared[:, 1].min()):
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


def look_for_rim(prepared: Prepared, handling: Handling, *, avoids_rim: bool, seed: int) -> None:
    """The scene's first reference, if it has one, tells a rim from the ground."""
    # Haze is a matter of light. Other amounts often rise or fall towards their gaps.
    optical = not prepared.scene.layout.turns and (prepared.kinds is None or handling.replace_rim)
    if not optical or prepared.scene.layout.is_terrain or prepared.has_codes or prepared.flaw:
        return
    prepared.rim = rim = find_rim(prepared.scene, seed, suspect=handling.replace_rim)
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
