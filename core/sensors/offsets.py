"""Whether Sentinel-2 values that declare nothing carry the offset of 1000. Archives differ, and so do their dates."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime

import numpy as np

from ..window import Array
from .table import SENTINEL2_OFFSET, SENTINEL2_OFFSET_SINCE

_TOO_DARK = -0.9 * SENTINEL2_OFFSET
"""With the offset, a hundredth of a scene would lie below a reflectance of -0.01, which even dark water seldom does."""
_STEP_LEEWAY = 200
"""How far a clear scene's darkest values may stray from the others' plus the offset. Not tuned."""
_LEAST_CELLS = 50


def offset_by_name(*texts: str) -> int | None:
    """From a baseline such as N0509, or from Earth Engine's word for a collection with the offset taken out."""
    for text in texts:
        if re.search(r"harmoni[sz]ed", text, re.IGNORECASE):
            return 0
        if baseline := re.search(r"_N(0\d)\d\d_R\d{3}", text):
            return SENTINEL2_OFFSET * (int(baseline[1]) >= 4)
    return None


def offset_by_items(items: Mapping[str, object]) -> int | None:
    """From a raster's metadata, as GDAL's Sentinel-2 driver writes it and as it is passed on from a STAC item."""
    if str(items.get("BOA_OFFSET_APPLIED")) == "True":
        return 0
    baseline = re.fullmatch(r"N?(\d\d?)(\.\d+|\d\d)?", str(items.get("PROCESSING_BASELINE")))
    return baseline and SENTINEL2_OFFSET * (int(baseline[1]) >= 4)


def darkest_of(bands: Iterable[Array]) -> list[float]:
    """Each band's first percentile of stored values; NaN with too few of them."""
    valid = [band[band > 0] for band in bands]
    return [float(np.percentile(each, 1)) if each.size >= _LEAST_CELLS else np.nan for each in valid]


def rules_out_offset(darkest: Sequence[float]) -> bool:
    return any(each < _TOO_DARK for each in darkest)


def guessed_offsets(
    times: Sequence[datetime | None], darkest: Sequence[Sequence[float]], masked: Sequence[bool]
) -> list[int]:
    """For scenes of one place, each with `darkest_of` its clear cells, and whether a mask told which those are.

    Dark cells rule the offset out. Other scenes follow their side of the change of baseline: it has the offset if
    the darkest values step up there. Within a side that has none, a masked scene was reprocessed if all its bands step
    up alike, which those under haze or snow do not.
    """
    bands = np.array(list(itertools.zip_longest(*darkest, fillvalue=np.nan))).T
    levels, since = np.fmin.reduce(bands, 1), datetime.fromisoformat(SENTINEL2_OFFSET_SINCE)
    later = np.array([time is None or time >= since for time in times])
    known = [levels[side & ~np.isnan(levels)] for side in (~later, later)]
    # Haze and snow only ever brighten, so a side's floor is a low quantile.
    before, after = (float(np.percentile(each, 25)) if len(each) else np.nan for each in known)
    if after - before > -SENTINEL2_OFFSET / 2 or np.isnan(before + after):
        shifted = later & (not rules_out_offset([after]))
    else:
        shifted = np.full(len(levels), not rules_out_offset([before, after]) and later.mean() > 0.5)
    dark = levels < _TOO_DARK
    if dark.any():
        steps = bands - np.median(np.nan_to_num(bands[dark]), 0) + SENTINEL2_OFFSET
        shifted |= np.array(masked, bool) & (np.abs(steps) < _STEP_LEEWAY).all(1)
    return [SENTINEL2_OFFSET * bool(each) for each in shifted & ~dark]
