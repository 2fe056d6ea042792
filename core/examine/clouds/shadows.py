"""Where a cloud can have cast its shadow. Dark ground elsewhere is a flood, a burn or a ploughed field."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...window import Array
from .shapes import grown

_FARTHEST = 160
"""Cells of 30 m: a cloud at 4 km under a sun 40 degrees high."""
_SEARCH_SIDE = 256
_LEAST_MATCH = 0.12
"""The correlation of clouds with dark patches below which no direction is believed. Chosen on test scenes."""


@dataclass(frozen=True)
class Cast:
    """From a cloud to its shadow, in cells, and how well that explains the dark patches."""

    rows: float
    columns: float
    match: float

    @property
    def bearing(self) -> float:
        """Degrees clockwise from the top of the image."""
        return float(np.degrees(np.arctan2(self.columns, -self.rows)) % 360)


def learn_cast(cloud: Array, dark: Array, valid: Array, step: int) -> Cast | None:
    """The shift of the clouds that best covers the dark patches, counting only ground that can be seen."""
    from scipy import fft

    skip = max(1, min(max(cloud.shape) // _SEARCH_SIDE + 1, 4 // step))
    cloud, dark, valid = (each[::skip, ::skip] for each in (cloud, dark, valid))
    ground = valid & ~cloud
    dark = dark & ground
    if min(np.count_nonzero(cloud), np.count_nonzero(dark)) < 8:
        return None
    reach = max(2, min(_FARTHEST // (step * skip), max(cloud.shape) // 2))
    shape = [fft.next_fast_len(length + reach, True) for length in cloud.shape]
    share = np.count_nonzero(dark) / np.count_nonzero(ground)
    casters = fft.rfft2(cloud.astype(np.float32), shape).conj()
    shifts = np.arange(-reach, reach + 1)
    hits, shown = (
        fft.irfft2(casters * fft.rfft2(each.astype(np.float32), shape), shape)
        .take(shifts, 0, mode="wrap")
        .take(shifts, 1, mode="wrap")
        for each in (dark, ground)
    )
    total = np.count_nonzero(ground)
    spread = np.maximum(shown * (1 - shown / total), 4) * total * max(share * (1 - share), 1e-6)
    match = (hits - share * shown) / np.sqrt(spread)
    lowness = 1 / (1 + np.hypot(shifts[:, None], shifts) * step * skip / (2 * _FARTHEST))  # Most clouds are low.
    row, column = np.unravel_index((match * lowness).argmax(), match.shape)
    if match[row, column] < _LEAST_MATCH or row == column == reach:
        return None
    return Cast(float(shifts[row] * step * skip), float(shifts[column] * step * skip), float(match[row, column]))


def shaded_zone(cloud: Array, cast: Cast, step: int) -> Array:
    """Where clouds from a third of the usual height to twice it throw their shadows."""
    length = max(abs(cast.rows), abs(cast.columns)) / step
    zone = np.zeros_like(cloud)
    for share in np.linspace(0.3, 2, int(min(length * 1.7 / 2, 60)) + 2):
        rows, columns = (round(share * each / step) for each in (cast.rows, cast.columns))
        zone |= _shifted(cloud, rows, columns, False)
    return grown(zone, max(1, 3 // step))


def casters_of(ground: Array, cast: Cast, step: int) -> Array:
    """Where a cloud at the usual height would shade that `ground`."""
    return _shifted(ground, -round(cast.rows / step), -round(cast.columns / step), False)


def with_unseen_clouds(zone: Array, cloud: Array, dark: Array, seen: Array, cast: Cast, step: int) -> Array:
    """`zone`, and where clouds beyond the edge or in a gap would throw shadows.

    That is left out if the scene has dark patches of its own, which would outnumber such shadows.
    """
    beyond = _shifted(~seen, round(1.3 * cast.rows / step), round(1.3 * cast.columns / step), True)
    sunlit = seen & ~(zone | beyond | cloud)
    if sunlit.mean() > 0.1 and dark[sunlit].mean() > 0.3 * cloud[seen].mean():
        return zone
    return zone | grown(beyond, 1)


def _shifted(mask: Array, rows: int, columns: int, beyond: bool) -> Array:
    result = np.full_like(mask, beyond)
    height, width = mask.shape
    if abs(rows) < height and abs(columns) < width:
        target = slice(max(rows, 0), height + min(rows, 0)), slice(max(columns, 0), width + min(columns, 0))
        result[target] = mask[max(-rows, 0) : height - max(rows, 0), max(-columns, 0) : width - max(columns, 0)]
    return result
