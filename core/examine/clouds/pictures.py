"""Reads a view as the detectors want it: a few bands by role, in cells of about 30 m, in something like reflectance."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...numerics.blocks import cell_means, cell_sums
from ...parallel import parallel_map
from ...window import Array, Window
from .views import CLEAR, NO_DATA, CloudViews

VISIBLE = ("blue", "green", "red")
_USED = (*VISIBLE, "nir", "swir1", "swir2", "cirrus")
_STAND_INS = {"blue": "coastal", "nir": "nir08"}
_CELL_METRES = 30
"""Clouds have no finer detail that matters, and the network was trained at this size."""
_READ_SIDE, _LEAST_READ_SIDE, _HELD_CELLS = 1024, 128, 160_000_000
_SAMPLE = 6000
_SATURATED = 1.5
"""Landsat marks a saturated band with a reflectance of 1.6 or 2. It is then taken to be as white as the rest."""


def bands_by_role(roles: Sequence[str]) -> dict[str, int]:
    """The bands that are used. Empty unless there is red, and green or blue, and a third band."""
    places = {role: [band for band, each in enumerate(roles) if each == role] for role in set(roles)}
    found = {role: places.get(role) or places.get(_STAND_INS.get(role, role)) for role in _USED}
    bands = {role: each[len(each) // 2] for role, each in found.items() if each}
    enough = "red" in bands and bands.keys() & {"blue", "green"} and len(bands.keys() - {"cirrus"}) >= 3
    return bands if enough else {}


@dataclass
class Picture:
    """Part of a view. Bands are 0 where `valid` is false; `seen` is where any of them has data."""

    bands: dict[str, Array]
    valid: Array
    seen: Array
    delivered: Array
    narrow: Array | None = None
    """Only in a thinned overview: by how much the haze index falls within two cells of each pixel."""

    @property
    def blue(self) -> Array:
        """The shortest wavelength, where the ground is darkest and haze brightest."""
        return self.bands["blue" if "blue" in self.bands else "green"]

    @property
    def light_roles(self) -> list[str]:
        """The bands that show shadow best, since the sky lights them least."""
        return [role for role in ("nir", "swir1") if role in self.bands] or ["green", "red"]

    @cached_property
    def haze(self) -> Array:
        """Blue less half of red, in which soils and plants are alike and cloud is not (Zhang et al. 2002)."""
        return self.blue - 0.5 * self.bands["red"]

    def mean_of(self, roles: Sequence[str]) -> Array:
        return sum((self.bands[role] for role in roles[1:]), self.bands[roles[0]]) / np.float32(len(roles))


def sample(where: Array, count: int = _SAMPLE) -> Array:
    """Flat indices of about `count` evenly spread pixels of `where`."""
    places = np.flatnonzero(where)
    return places[:: (len(places) // count) | 1]


def cell_size(views: CloudViews, most: int) -> int:
    """The pixels across a cell. A small scene keeps some 32 cells across."""
    size = int(_CELL_METRES / views.pixel_size + 0.3) if views.pixel_size > 0 else 1
    return max(1, min(size, most, min(views.extent.shape) // 32))


def read_cells(views: CloudViews, view: int, bands: Sequence[int], cells: Window, size: int) -> tuple[Array, Array]:
    """The means of `bands` in `cells` of `size` pixels, and the delivered class at each one's middle."""
    window = cells.scaled(size).clipped(views.extent)
    values = views.read(view, window)[list(bands)]
    if size > 1:
        sums = cell_sums(values, window, size)
        whole = window == cells.scaled(size) and not np.isnan(sums).any()
        values = sums / np.float32(size**2) if whole else cell_means(values, window, size)
    return values, _delivered(views, view, window, size)


def _delivered(views: CloudViews, view: int, window: Window, size: int) -> Array:
    classes = views.delivered(view, window)
    if classes is None:
        return np.full(window.cells(size).shape, CLEAR, np.uint8)
    rows, columns = (np.minimum(np.arange(0, length, size) + size // 2, length - 1) for length in window.shape)
    classes = classes[rows][:, columns]
    return np.where(classes == NO_DATA, CLEAR, classes).astype(np.uint8)


def read_overviews(
    views: CloudViews, bands: dict[int, dict[str, int]], size: int, step: int
) -> dict[int, tuple[Array, Array]]:
    """As `read_cells`, for the middle cell of each square of `step` cells, over the whole of each view in `bands`.

    Thinning hides how wide things are, so a last layer holds `Picture.narrow`.
    """
    cells = views.extent.cells(size)
    whole = cells.cells(step)
    overviews = {
        view: (np.empty((len(each) + (step > 1), *whole.shape), np.float32), np.empty(whole.shape, np.uint8))
        for view, each in bands.items()
    }
    side = _READ_SIDE
    while side > _LEAST_READ_SIDE and side**2 * sum(map(len, views.roles)) > _HELD_CELLS:
        side //= 2

    def read(part: Window, view: int) -> None:
        fine, (values, delivered) = part.scaled(step).clipped(cells), overviews[view]
        rows, columns = (np.minimum(np.arange(0, length, step) + step // 2, length - 1) for length in fine.shape)
        means, classes = read_cells(views, view, list(bands[view].values()), fine, size)
        delivered[part.index] = classes[rows][:, columns]
        values[: len(means)][part.index] = means[:, rows][..., columns]
        if step > 1:
            values[-1][part.index] = _narrowness(means[0], means[list(bands[view]).index("red")], rows, columns)

    parts = whole.tiles(max(1, side // (size * step)))
    if views.days is None:
        list(parallel_map(lambda each: read(*each), itertools.product(parts, bands)))
    # Place by place, since one chunk of a cube may hold every date.
    for part in () if views.days is None else parts:
        with views.holding([part.scaled(step * size).clipped(views.extent)]):
            list(parallel_map(functools.partial(read, part), bands))
    return overviews


def _narrowness(blue: Array, red: Array, rows: Array, columns: Array) -> Array:
    def haze(down: int, across: int) -> Array:
        at = np.ix_(np.clip(rows + down, 0, len(blue) - 1), np.clip(columns + across, 0, blue.shape[1] - 1))
        return blue[at] - 0.5 * red[at]

    around = [haze(*shift) for shift in ((0, 0), (-2, -1), (-1, 2), (2, 1), (1, -2))]
    return np.nan_to_num(around[0] - np.fmin.reduce(around))


def picture_of(roles: Sequence[str], values: Array, delivered: Array, gain: float, zero: Array) -> Picture:
    """`values` are overwritten."""
    narrow = values[-1] * np.float32(gain) if len(values) > len(roles) else None
    values = values[: len(roles)]
    finite = np.isfinite(values)
    valid = finite.all(0) & values.any(0)  # An undeclared collar is 0 in every band.
    values -= zero[:, None, None]
    values *= np.float32(gain)
    if not valid.all():
        values[:, ~valid] = 0
    if values.max() > _SATURATED:
        np.copyto(values, values[np.isin(roles, VISIBLE)].min(0), where=values > _SATURATED)
    return Picture(dict(zip(roles, values)), valid, valid | (finite.any(0) & ~finite.all(0)), delivered, narrow)
