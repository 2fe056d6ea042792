"""Finds isolated spikes and pits: cells that nothing around them shares.

Optics spread a real point, such as a boat, over its neighbours and its other bands, and ground bends. So a cell is a
spike only if it stands out far more than the band's cells usually do, and far more than its own neighbours disagree.
In a cube the same is asked of the differences between neighbouring bands, where ground cancels and faint spikes show.

The factors were chosen on real scenes, so that their roofs, boats and small clouds pass.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..messages import listed_runs, tr
from ..parallel import parallel_map
from ..scenes.amendments import StoredMask
from ..scenes.bands import MOST_BANDS
from ..scenes.scene import Scene
from ..window import Array, Window

SPIKE_CHOICES = ("keep", "replace", "ground")
_UNUSUAL = 6
"""Times the 95th percentile of the band's jumps. That is 12 deviations of plain noise."""
_SHARP = 6
"""Times the disagreement of the neighbours, to which optics give about a sixth of a point's light."""
_SHARED, _SHARPER = 0.15, 4
"""A point that the other bands show with this share of its jump has a spectrum, and must be so much sharper."""
_CUBE_BANDS = 20
"""From so many on, neighbouring bands are nearly alike."""
_SAMPLE_CELLS, _FEWEST_JUMPS = 500_000, 100
_PROBED_CELLS, _TERRAIN_TILE = 2_000_000, 16_000_000
"""A search of a large scene takes seconds, so a probe must show spikes first. One band is searched up to a tile."""
_FEW = 5
"""Most real images have a stray cell or two, which nobody sees."""
_LISTED = 100
_AROUND = np.array([(0, 1), (1, 0), (1, 1), (1, -1), (0, -1), (-1, 0), (-1, -1), (-1, 1)])


@dataclass
class Spikes:
    """`largest` has the band, row, column, jump and value of those that stand out most, the largest first.

    `ranges` is (bands, 2): the lowest and the highest of the other cells.
    """

    mask: StoredMask
    pixels: int
    largest: Array
    ranges: Array
    replaced: bool = False

    @property
    def count(self) -> int:
        return int(self.mask.counts.sum())

    @property
    def bands(self) -> Array:
        return np.flatnonzero(self.mask.counts.any((1, 2)))

    @property
    def many(self) -> bool:
        return self.pixels >= _FEW

    @property
    def noticed(self) -> bool:
        """Whether a user would come upon them: in the picture, in a hillshade, or in a band's range."""
        (low, high), values = self.ranges[self.largest[:, 0].astype(int)].T, self.largest[:, 4]
        return self.many or len(self.ranges) == 1 or bool((np.abs(values - (low + high) / 2) > high - low).any())

    def told(self) -> str:
        band, row, column, jump, _ = self.largest[0]
        return tr(
            "{count:,} isolated spike(s) or pit(s) lie in band(s) {bands}. The largest stands out by {jump}, at row "
            "{row}, column {column} of band {band}.",
            count=self.count,
            bands=listed_runs(self.bands + 1),
            jump=f"{abs(jump):,.0f}" if abs(jump) >= 100 else f"{abs(jump):.3g}",
            row=int(row) + 1,
            column=int(column) + 1,
            band=int(band) + 1,
        )


def find_spikes(
    scene: Scene, skipped: Sequence[int] = (), logarithmic: Sequence[int] = (), *, thorough: bool = False
) -> Spikes | None:
    """In all bands but the `skipped`. Unless `thorough`, a few spikes in a large scene may be missed."""
    layout = scene.layout
    bands = np.setdiff1d(np.flatnonzero(scene.census.valid.any((1, 2))), [*skipped, *layout.bad_bands])
    if not len(bands) or min(layout.rows, layout.columns) < 3:
        return None
    search = _Search(scene, bands, np.isin(bands, logarithmic))
    cells = len(bands) * layout.rows * layout.columns
    if not thorough and cells > (_TERRAIN_TILE if len(bands) == 1 else 2 * _PROBED_CELLS):
        probes = parallel_map(lambda window: search.at(window)[1].any(), search.sample(_PROBED_CELLS, 2))
        if not any(list(probes)):
            return None
    mask = StoredMask(scene)

    def look(window: Window) -> tuple[Array, Array, int]:
        image, jumps = search.at(window)
        found = jumps != 0
        mask.put(window, found)
        at = np.unravel_index(np.flatnonzero(found), found.shape)
        listed = np.column_stack([at[0], at[1] + window.row, at[2] + window.column, jumps[at], image[at]])
        image[at] = np.nan
        ends = np.array([extreme.reduce(image, (1, 2)) for extreme in (np.fmin, np.fmax)])
        return _largest(listed), ends, np.count_nonzero(found.any(0))

    listed, ends, pixels = zip(*parallel_map(look, mask.windows))
    ranges = np.column_stack([np.fmin.reduce(ends)[0], np.fmax.reduce(ends)[1]])
    return Spikes(mask, sum(pixels), _largest(np.concatenate(listed)), ranges) if mask else None


def _largest(listed: Array) -> Array:
    return listed[np.argsort(-np.abs(listed[:, 3]), kind="stable")[:_LISTED]]


class _Search:
    """Learns from a sample how far the cells of `bands` usually jump. Those marked in `logs` are taken as ratios."""

    def __init__(self, scene: Scene, bands: Array, logs: Array) -> None:
        self._scene, self._bands, self._logs = scene, bands, logs
        self._saturated = np.full((len(bands), 1, 1), np.nan)
        images = list(parallel_map(lambda window: scene.read(window, helpers=False).image, self.sample(_SAMPLE_CELLS)))
        # Saturated cells lie in patches, whose fringes break up into single ones.
        highest = np.fmax.reduce([np.fmax.reduce(image, (1, 2)) for image in images])[bands, None, None]
        tops = [image[bands] == highest for image in images]
        patches = np.any([(top[..., 2:] & top[..., 1:-1] & top[..., :-2]).any((1, 2)) for top in tops], 0)
        self._saturated = np.where(patches[:, None, None], highest, np.nan)
        self._limits = [_UNUSUAL * _usual_jumps(layers) for layers in zip(*map(self._layers, images))]

    def sample(self, cells: int, scale: int = 1) -> list[Window]:
        side = self._scene.layout.tile_size(scale * (64 if len(self._bands) < _CUBE_BANDS else 32))
        fewest = 4 if len(self._bands) <= 2 * MOST_BANDS else 1  # Beyond that, four windows outgrow the least MEMORY.
        return self._scene.sample(side, max(fewest, min(64, cells // (len(self._bands) * side**2))), scale)

    def at(self, window: Window) -> tuple[Array, Array]:
        """The image there, and how far each of its spikes stands out; 0 in the other cells."""
        tile = self._scene.read(window, 1, helpers=False)
        own, *steps = map(_jumps, self._layers(tile.image), self._limits)
        for step in steps:
            # A spike is a step up from the band before it, and a step down to the next.
            np.copyto(own, step, where=(step * np.roll(step, 1, 0) < 0) & (own == 0))
        values = tile.image[self._bands[self._logs]]
        own[self._logs] = np.nan_to_num(-values * np.expm1(-own[self._logs]))
        jumps = np.zeros(tile.image.shape, np.float32)
        jumps[self._bands] = own
        return tile.image[tile.core], jumps[tile.core]

    def _layers(self, image: Array) -> list[Array]:
        values = image[self._bands]
        if not np.isnan(self._saturated).all():
            np.copyto(values, np.nan, where=values == self._saturated)
        values[self._logs] = np.log(np.where(values[self._logs] > 0, values[self._logs], np.nan))
        return [values, values - np.roll(values, -1, 0)] if len(values) >= _CUBE_BANDS else [values]


def _usual_jumps(images: Sequence[Array]) -> Array:
    """Per band, the 95th percentile of how far a cell lies from the mean of two beside it, the rougher way."""
    usual = np.zeros(len(images[0]))
    for axis in (1, 2):
        jumps = np.concatenate([np.abs(np.diff(image, 2, axis)).reshape(len(image), -1) / 2 for image in images], 1)
        # Flat areas, such as dry ground in a rain map, say nothing of how rough the rest is.
        known = (band[band > 0] for band in jumps[:, :: 1 + jumps.shape[1] // 50_000])
        usual = np.fmax(usual, [_high(band) if len(band) >= _FEWEST_JUMPS else np.nan for band in known])
    return np.where(usual > 0, usual, np.inf)


def _high(values: Array) -> float:
    place = int(0.95 * len(values))
    return float(np.partition(values, place)[place])


def _jumps(values: Array, limits: Array) -> Array:
    """How far each spike of a (bands, rows, columns) image stands out; 0 in the other cells."""
    padded = np.pad(values, ((0, 0), (1, 1), (1, 1)), constant_values=np.nan)
    steps = np.diff(padded[:, 1:-1])
    np.copyto(steps, 0, where=np.isnan(steps))
    band, row, column = np.nonzero(np.abs(np.diff(steps)) > limits[:, None, None].astype(values.dtype))

    def around(band: Array, row: Array, column: Array) -> Array:
        return padded[band, row + 1 + _AROUND[:, :1], column + 1 + _AROUND[:, 1:]] - values[band, row, column]

    rises = around(band, row, column)
    sign = -np.sign(np.nansum(np.sign(rises), 0))
    below = -rises * sign
    # One neighbour may be a spike too. A line has two such neighbours.
    level = np.sort(below, 0)[2]
    twins = below < level / 2
    below[twins] = np.nan
    height, disagreement = _plane_fit(below)
    # Fewer neighbours agree more easily.
    least = _SHARP * disagreement * np.maximum(1 + twins.sum(0), 5 / np.maximum((~np.isnan(below)).sum(0) - 3, 1))
    # A plane through few neighbours tilts towards a spike among them, so their own level must agree with it.
    spiky = np.flatnonzero((height > np.maximum(limits[band], least)) & (level > height / 2) & (twins.sum(0) < 2))
    others = [(band[spiky] + step) % len(values) for step in (1, -1, 2, -2)[: len(values) - 1]]
    if others:
        shown = [np.abs(_plane_fit(around(each, row[spiky], column[spiky]))[0]) / limits[each] for each in others]
        shared = np.median(np.nan_to_num(shown), 0) > _SHARED * height[spiky] / limits[band[spiky]]
        spiky = spiky[~shared | (height[spiky] > _SHARPER * least[spiky])]
    jumps = np.zeros(values.shape, np.float32)
    jumps[band[spiky], row[spiky], column[spiky]] = (sign * height)[spiky]
    return jumps


def _plane_fit(around: Array) -> tuple[Array, Array]:
    """The level at the centre of the plane through (8, cells) neighbours, and the range of their misfits.

    NaN where there are too few to leave a misfit.
    """
    known, terms = ~np.isnan(around), np.column_stack([np.ones(len(_AROUND)), _AROUND])
    normal = (known.T @ (terms[:, :, None] * terms[:, None]).reshape(-1, 9)).reshape(-1, 3, 3) + 1e-9 * np.eye(3)
    plane = np.linalg.solve(normal, (np.nan_to_num(around).T @ terms)[..., None])[..., 0]
    misfits = around - terms @ plane.T
    return np.where(known.sum(0) > 3, plane[:, 0], np.nan), np.fmax.reduce(misfits) - np.fmin.reduce(misfits)
