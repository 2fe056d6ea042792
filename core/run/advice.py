"""What the user is told about a scene and a run, beside the result."""

from __future__ import annotations

import numpy as np

from ..messages import RasterMendError, tr
from ..numerics import accelerators
from ..scenes.stored import Stored
from ..window import Array
from .given import Given
from .given_scene import GivenScene
from .installing import install_advice

_SUSPECT_MASK, _MANY_ZEROS = 0.6, 0.02
"""Shares from which a mask may be inverted, and 0 may mean missing. They only give warnings."""


def require_scipy() -> None:
    """scipy is imported late, so its absence is explained here and not by a traceback."""
    try:
        import scipy.ndimage  # noqa: F401
    except Exception as error:
        raise RasterMendError(scipy_advice()) from error


def scipy_advice() -> str:
    return tr(
        "RasterMend needs scipy, which is missing or broken. {advice} Then restart.", advice=install_advice("scipy")
    )


def refuse_palette(raster: Stored) -> None:
    if raster.paletted:
        refuse_codes(raster)


def refuse_codes(raster: Stored) -> None:
    raise RasterMendError(
        tr(
            "{name} holds classes, by its palette, its class names or DATA_KIND, and this would average its class "
            "codes. Only fillgaps and neighbourfill take class rasters.",
            name=raster.name,
        )
    )


def speed_advice() -> str:
    if accelerators.numba() is not None:
        return tr("Running with numba.")
    return tr(
        "Running with numpy alone. numba, installed and switched on, is faster. {advice}",
        advice=install_advice("numba"),
    )


def outside_advice() -> str:
    return tr("Wide missing areas at the raster's edge count as outside. Set FILL_AREA to fill them too.")


def cloud_at_edge_advice() -> str:
    return tr("Wide missing areas at the raster's edge look like cloud, and are filled. To leave them, give EXCLUDE.")


def doubtful_outside(pixels: int) -> str:
    return tr(
        "{pixels:,} missing pixels at the raster's edge were left as outside the image, but may be cloud. To fill "
        "them, set FILL_AREA to every missing pixel.",
        pixels=pixels,
    )


def much_in_doubt(scene: GivenScene) -> bool:
    """Whether what was left as outside, if it is cloud, is a good part of the job and shows in the picture."""
    gaps, valid = (counts.sum((1, 2)).max() for counts in (scene.census.gaps, scene.census.valid))
    return bool(scene.survey.doubtful > max(0.25 * gaps, 0.01 * valid))


def doubt_remedy() -> str:
    return tr("FILL_AREA set to every missing pixel if that is cloud, or else EXCLUDE")


def helper_fill_warnings(found: dict[str, float]) -> list[str]:
    return [
        tr("{name} holds {value}, which looks like nodata, so it was left out.", name=name, value=f"{value:.10g}")
        for name, value in found.items()
    ]


def zero_columns(count: int) -> str:
    return tr(
        "{count} column(s) of single bands hold only 0, but count as valid. Switch on FIND_DEAD_COLUMNS.", count=count
    )


def listed(numbers: Array | list[int]) -> str:
    """Band indices as users count them, shortened if there are many."""
    texts = [str(int(number) + 1) for number in numbers]
    return ", ".join(texts if len(texts) <= 12 else [*texts[:10], "…", texts[-1]])


def input_warnings(scene: GivenScene, values_explained: bool = False, with_clouds: bool = False) -> list[str]:
    """Signs that the nodata value or the mask is not what the user thinks.

    With `values_explained`, the raster is known to hold classes or a fill value, and zeros need no word of their own.
    A survey `with_clouds` that were found does not tell what the mask alone covers.
    """
    survey, layout = scene.survey, scene.layout
    pixels = layout.rows * layout.columns
    # In a single band, zeros that mean something else than none stand apart, and are found as a fill value.
    explained = layout.bands == 1 or scene.raster.paletted or values_explained
    warnings = zero_warnings(0 if explained else survey.zeros / pixels)
    masked = scene.masked_share() if with_clouds else survey.masked / max(pixels * layout.bands - survey.missing, 1)
    warnings += mask_warnings(scene.inputs, masked, survey.mask_used)
    warnings += [undeclared_border()] if scene.raster.border is not None else []
    empty = np.flatnonzero(survey.census.valid.sum((1, 2)) == 0)
    if len(empty) and not (len(empty) == layout.bands and layout.reference_bands and layout.coarse_bands):
        warnings.append(tr("Band(s) {bands} have no valid cell and are copied as they are.", bands=listed(empty)))
    return warnings


def undeclared_border() -> str:
    return tr(
        "The raster has a border that is not declared as nodata, with another value in each band. Its pixels count as "
        "missing. If they are data, set DATA_KIND to continuous."
    )


def zero_warnings(share: float) -> list[str]:
    text = tr(
        "{share:.0%} of the pixels are 0 in every band but count as valid. If they are gaps, set NODATA to 0.",
        share=max(0.01, share),
    )
    return [text] if share > 0.005 else []


def mask_warnings(inputs: Given, masked: float, used: bool) -> list[str]:
    """For masks that cover this share of the data, and that are `used` if they select any cell."""
    if masked > _SUSPECT_MASK and not inputs.mask_rule.is_quality_band:
        return [
            tr(
                "The mask covers {share:.0%} of the data and may be inverted. If 0 marks the gaps, as in a USGS gap "
                "mask, set MASK_VALUES to 0.",
                share=masked,
            )
        ]
    reads_codes = (
        inputs.mask_values or inputs.mask_bits or inputs.mask_rule.is_quality_band
    ) and not inputs.reference_masks
    if (inputs.mask is not None or reads_codes or inputs.mask_polygons is not None) and not used:
        return [tr("The mask selects no cell. Check MASK and MASK_VALUES, or MASK_POLYGONS.")]
    return []


def no_gaps() -> str:
    return tr("No gaps were found, so the output is a copy. Give NODATA or a MASK to say what is missing.")


def result_warnings(scene: GivenScene, counts: Array, rewrites: bool) -> list[str]:
    """`counts` is (bands, 3): filled, by fallback, left."""
    filled, fallback, left = (int(total) for total in counts.sum(0))
    warnings = []
    if not (filled or left or rewrites):
        warnings.append(no_gaps())
        zeros = np.flatnonzero(np.mean(scene.census.lattice == 0, 1) > _MANY_ZEROS)
        if len(zeros):
            warnings.append(
                tr("Band(s) {bands} often hold 0. If that is missing, set NODATA to 0.", bands=listed(zeros))
            )
        if scene.survey.outline.near.any():
            warnings.append(outside_advice())
    if fallback > 0.1 * filled:
        warnings.append(
            tr(
                "The method had nothing to go on for {share:.0%} of the filled cells, and a fallback filled them. "
                "The FILLED layer shows where.",
                share=fallback / filled,
            )
        )
    if left and scene.inputs.max_hole is None:
        warnings.append(tr("{count:,} cells could not be filled, because their band has no valid data.", count=left))
    return warnings


def striped_cube(count: int) -> str:
    return tr(
        "At least {count} band(s) are striped. Stripes pass for signal here, and partly stay. Run removestripes first.",
        count=count,
    )


def quick_effort() -> str:
    return tr("The fit is the quick one, which gives up a little accuracy for half the time. EFFORT overrides this.")
