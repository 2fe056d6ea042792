"""How bright, how hazy and how strange each pixel is, beside the ground that lies far from any hole."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...numerics.blocks import ratio
from ...scenes.tile import Tile
from ...window import Array

BRIGHTNESS, HAZE, STRANGENESS = range(3)
_MOST_BANDS = 8
_FEWEST_PIXELS = 500
_MOST_PIXELS = 40_000
_RIDGE = 0.02


@dataclass
class _Ground:
    """A regression of the bands on a reference, perhaps of no bands, and the scatter that it leaves."""

    centre: Array
    limits: Array
    slopes: Array
    mean: Array
    filters: Array
    """Rows that give brightness and haze, and then the whitened bands, all of unit variance."""

    @classmethod
    def of(cls, values: Array, guides: Array) -> _Ground:
        limits = np.percentile(guides, (1, 99), 1) if len(guides) else np.zeros((2, 0))
        guides = np.clip(guides, *limits[..., None])
        centre, mean = guides.mean(1), values.mean(1)
        x, y = guides - centre[:, None], values - mean[:, None]
        slopes = y @ x.T @ np.linalg.pinv(x @ x.T, 1e-9) if len(x) else np.zeros((len(y), 0))
        deviation = np.where(y.std(1) > 0, y.std(1), 1)
        left = (y - slopes @ x) / deviation[:, None]
        # A reference that explains everything would make rounding look like haze.
        covariance = left @ left.T / left.shape[1] + _RIDGE * np.eye(len(y))
        whitening = np.linalg.inv(np.linalg.cholesky(covariance))
        # Haze adds about as much to every band, which the ground seldom does.
        signed = np.array([np.ones(len(y)), np.linalg.solve(covariance, deviation.min() / deviation)])
        signed /= np.sqrt(np.einsum("ij,jk,ik->i", signed, covariance, signed))[:, None]
        return cls(centre, limits, slopes, mean, np.concatenate([signed, whitening]) / deviation)

    def filtered(self, values: Array, guides: Array) -> Array:
        guides = np.clip(guides, *self.limits[..., None, None]) - self.centre[:, None, None]
        left = values - self.mean[:, None, None] - np.tensordot(self.slopes, guides, 1)
        return np.tensordot(self.filters, left, 1).astype(np.float32)


@dataclass
class Scores:
    """Scores some `bands` of a tile, against the first reference where that has data."""

    bands: list[int]
    alone: _Ground
    guided: _Ground | None
    reference: _Ground | None

    @classmethod
    def of(cls, tiles: Sequence[Tile], far: Sequence[Array], bands: Sequence[int]) -> Scores | None:
        """Learn from the `far` pixels of each tile. None if they are too few."""
        chosen = _some(bands)
        pixels = np.concatenate(
            [np.concatenate([tile.image[chosen], _guides(tile)])[:, cells] for tile, cells in zip(tiles, far)], 1
        )
        pixels = pixels[:, ~np.isnan(pixels[: len(chosen)]).any(0)]
        if pixels.shape[1] < _FEWEST_PIXELS:
            return None
        values, guides = np.split(pixels[:, :: 1 + pixels.shape[1] // _MOST_PIXELS].astype(np.float64), [len(chosen)])
        both = ~np.isnan(guides).any(0)
        alone = _Ground.of(values, guides[:0])
        if not len(guides) or both.sum() < _FEWEST_PIXELS:
            return cls(chosen, alone, None, None)
        values, guides = values[:, both], guides[:, both]
        return cls(chosen, alone, _Ground.of(values, guides), _Ground.of(guides, guides[:0]))

    def controls(self, tile: Tile) -> Array:
        """The brightness of the bands alone, and that of the reference. NaN unless that has data under the holes."""
        values, guides = tile.image[self.bands], _guides(tile)
        holes = tile.gaps[self.bands].all(0)
        if self.reference is None or np.isnan(guides[:, holes]).any(0).mean() > 0.5:
            return np.full((2, *holes.shape), np.nan, np.float32)
        pairs = (self.alone, values), (self.reference, guides)
        return np.array([ground.filtered(image, guides[:0])[BRIGHTNESS] for ground, image in pairs])

    def __call__(self, tile: Tile) -> Array:
        """(3, rows, columns) scores, NaN where a band is missing."""
        from scipy import ndimage

        values, guides = tile.image[self.bands], _guides(tile)
        layers = self.alone.filtered(values, guides[:0])
        if self.guided is not None:
            guided = self.guided.filtered(values, guides)
            layers = np.where(np.isnan(guided), layers, guided)
        known = ~np.isnan(layers[0])
        sums = ndimage.uniform_filter(np.nan_to_num(layers[STRANGENESS:]), (1, 3, 3))
        length = ratio(np.sqrt((sums**2).sum(0)), ndimage.uniform_filter(known.astype(np.float32), 3) * known)
        return np.concatenate([layers[:STRANGENESS], length[None]])


def _some(bands: Sequence[int]) -> list[int]:
    return [bands[place] for place in np.linspace(0, len(bands) - 1, min(len(bands), _MOST_BANDS)).astype(int)]


def _guides(tile: Tile) -> Array:
    if not len(tile.references):
        return tile.image[:0]
    return tile.references[0][_some(range(len(tile.references[0])))]
