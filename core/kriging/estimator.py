"""Fills one tile: trend, local mean, and kriging of what is left."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..numerics.blocks import box_means, cell_sums, interpolated
from ..numerics.patterns import patterns
from ..scenes.tile import Tile
from ..window import Array, Window
from .completion import Completion
from .components import Scaling
from .kriging import Covariance, Neighbours
from .local_mean import CELL, CellValues, LocalMean, blurred
from .surface import Surface
from .texture import Texture

_SURVIVOR_MARGIN = 12
_SURVIVOR_SWEEPS = 3
_GAIN_SIGMA = 8
_GAIN_PRIOR = 8.0  # In pixels' worth of evidence that the trend's detail is right. With few valid pixels the gain is 1.
_COHERENT = 0.6
"""Under this correlation between neighbours, a part of the residual is noise and is not carried into gaps."""
_MOST_GAIN = 1.3
_CALM_DEPTH = 4  # From this depth to twice it, the fill fades into a blur of itself: see `_calm_deep_pixels`.
CALM_REACH = 4


@dataclass
class Decomposed:
    """A standardised tile as `expected` plus `residual`; the residual is (pixels, bands), and 0 where missing."""

    missing: Array
    expected: Array
    residual: Array
    guide: Array | None
    coherence: Array


@dataclass
class Estimator:
    """`errors` is the covariance between the bands' errors, per unit of kriging variance.

    `trend` gives a tile's trend and guide. Its detail counts as far as the valid pixels nearby bear
    it out. But a `sure` one is taken as it is, and `background` is then of what it leaves.
    """

    scaling: Scaling
    covariance: Covariance
    errors: Array
    completion: Completion | None = None
    trend: Callable[[Tile], tuple[Array, Array]] | None = None
    background: CellValues | None = None
    surface: Surface | None = None
    texture: Texture | None = None
    thrifty: bool = False
    sure: bool = False

    @property
    def band_variances(self) -> Array:
        return np.diag(self.errors).astype(np.float32)

    def layers(self, tile: Tile) -> Array:
        """The image, and the trend where the image is valid: what `background` must hold."""
        image = self.scaling.standard(tile.image)
        return image if self.trend is None else np.concatenate([image, self.trend(tile)[0] + 0 * image])

    def decompose(self, tile: Tile) -> Decomposed:
        image, window = self.scaling.standard(tile.image), tile.window
        bands, (trend, guide) = len(image), (None, None) if self.trend is None else self.trend(tile)
        if self.sure:
            image -= trend
        if self.completion is not None:
            image = np.where(np.isnan(image).all(0), np.float32(np.nan), self.completion(image, window))
        missing = np.isnan(image)
        seen = ~missing.all(0)
        np.copyto(image, 0, where=missing)
        lost = ~seen[None] if np.count_nonzero(missing) == bands * np.count_nonzero(~seen) else missing
        mean, present = LocalMean(lost, window, self.background), (~lost).astype(np.float32)
        expected = mean(image, slice(bands))
        image -= expected
        image *= present
        if self.sure:
            expected += trend
        elif (detail := trend) is not None:
            shown = detail * present
            detail -= mean(shown, slice(bands, None))
            gain = _local_gain(image, np.multiply(detail, present, out=shown), seen, window)
            expected += np.multiply(detail, gain, out=detail)
            image -= np.multiply(shown, gain, out=shown)
        residual = np.ascontiguousarray(image.reshape(bands, -1).T)
        coherence = np.ones(window.shape, np.float32) if self.sure else _local_coherence(image, seen, window)
        return Decomposed(missing, expected, residual, guide, coherence)

    def fill(self, tile: Tile, area: Window) -> tuple[Array, Array, Array]:
        """The standardised tile with the holes in `area` filled, the kriging variance, and the residual's energy."""
        parts = self.decompose(tile)
        residual, missing, window = parts.residual, parts.missing, tile.window
        known, empty = ~missing.any(0), missing.all(0)
        energy = _local_energy(residual, ~empty, window) if tile.with_errors or self.texture else np.zeros(0)
        variance = np.zeros(window.shape, np.float32)
        partial = ~known & ~empty & area.grown(_SURVIVOR_MARGIN).marked_in(window)
        if partial.any():
            pixels, present = np.flatnonzero(partial), ~missing[:, partial]
            # First from whole pixels, then from each other, since a band's nearest valid cells are often in these.
            for sources, sweeps in ((known, 1), (known | partial, _SURVIVOR_SWEEPS)):
                matrix, spread = Neighbours(sources, partial, parts.guide, thrifty=self.thrifty).weights(
                    self.covariance
                )
                for _ in range(sweeps):
                    residual[pixels], left = self._conditioned(matrix @ residual, residual[pixels], present)
                variance[partial] += spread * left / 2
            known |= partial
        wanted = empty & tile.gaps.any(0) & area.grown(CALM_REACH * (parts.guide is None)).marked_in(window)
        filled = parts.expected
        sharpening = self.texture.sharpening(tile, filled, known) if self.texture and wanted.any() else np.zeros(0)
        if wanted.any():
            neighbours = Neighbours(known, wanted, parts.guide, thrifty=self.thrifty)
            matrix, variance[wanted] = neighbours.weights(self.covariance)
            residual[np.flatnonzero(wanted)] = matrix @ residual * parts.coherence[wanted, None]
        kriged = residual.T.reshape(filled.shape)
        if wanted.any() and parts.guide is None:
            _calm_deep_pixels(kriged, wanted, neighbours.nearest)
        filled += kriged
        if wanted.any() and self.surface is not None:
            filled[:, wanted] += (
                self.surface.share * (self.splined(tile, filled, known, area, self.surface) - filled)[:, wanted]
            )
        if wanted.any() and self.texture is not None:
            weights = matrix.multiply(parts.coherence[wanted, None])
            missed = self.texture.missed(tile, area, known, wanted, weights, self.surface)
            filled[:, wanted] += missed * np.sqrt(energy[wanted]) + sharpening[:, wanted]
        np.copyto(filled, np.nan, where=~(known | wanted))
        return filled, variance, energy

    def splined(self, tile: Tile, filled: Array, known: Array, area: Window, surface: Surface) -> Array:
        """The trend, plus a spline through what it leaves of the `known` pixels of `filled`."""
        trend = 0 if self.trend is None else self.trend(tile)[0]
        return trend + surface.through(filled - trend, known, tile.window, area)

    def _conditioned(self, kriged: Array, observed: Array, present: Array) -> tuple[Array, Array]:
        """Correct the missing bands by how far kriging missed the surviving ones; also the share of variance left."""
        left = np.ones(len(kriged), np.float32)
        for survives, pixels in patterns(present):
            among, across = self.errors[np.ix_(survives, survives)], self.errors[np.ix_(survives, ~survives)]
            slopes = np.linalg.solve(among + np.diag(1e-3 * np.diag(among) + 1e-12), across)
            values = observed[pixels]
            values[:, ~survives] = kriged[pixels][:, ~survives] + (values - kriged[pixels])[:, survives] @ slopes
            kriged[pixels] = values
            left[pixels] = np.mean(1 - (slopes * across).sum(0) / (np.diag(self.errors)[~survives] + 1e-12))
        return kriged, left


def _calm_deep_pixels(kriged: Array, wanted: Array, depths: Array) -> None:
    """Far neighbours are taken from a sparse lattice, whose pattern would show in the fill."""
    share = np.clip(depths / _CALM_DEPTH - 1, 0, 1)
    if share.any():
        smooth = box_means(box_means(np.ascontiguousarray(kriged), 5), 5)
        shares = np.zeros(wanted.shape, np.float32)
        shares[wanted] = share
        smooth -= kriged
        kriged += np.multiply(smooth, shares, out=smooth)


def _local_gain(image: Array, detail: Array, valid: Array, window: Window) -> Array:
    """How much of the trend's detail the valid pixels nearby bear out: none under a cloud in a reference."""
    products = [np.einsum("brc,brc->rc", *pair) for pair in ((image, detail), (detail, detail), (image, image))]
    agreement, strength, energy, count = blurred(cell_sums(np.array([*products, valid]), window, CELL), _GAIN_SIGMA)
    # The evidence is weighed against the image's own variation, so it counts as much on calm water as in a town.
    prior = _GAIN_PRIOR * (energy + 1e-3 * len(image)) / (count + 1e-3)
    return interpolated(
        np.clip((agreement + prior) / (strength + prior), 0, _MOST_GAIN), window.cells(CELL), CELL, window
    )


def _local_coherence(image: Array, valid: Array, window: Window) -> Array:
    """1 where neighbours resemble each other, falling to 0 where the residual is mere noise, as on open water."""
    pairs = np.zeros((2, *window.shape), np.float32)
    pairs[0, :, 1:] = np.einsum("brc,brc->rc", image[..., 1:], image[..., :-1])
    pairs[1, :, 1:] = np.einsum("brc,brc->rc", image[..., 1:], image[..., 1:]) * valid[:, :-1]
    alike, energy = blurred(cell_sums(pairs, window, CELL), _GAIN_SIGMA) + np.float32(1e-9)
    return interpolated(np.clip(alike / energy / _COHERENT, 0, 1), window.cells(CELL), CELL, window)


def _local_energy(residual: Array, valid: Array, window: Window) -> Array:
    """The mean square of the residual nearby, at two scales."""
    squares = np.einsum("pb,pb->p", residual, residual).reshape(window.shape) / residual.shape[1]
    sums = cell_sums(np.array([squares, valid], np.float32), window, CELL)
    near = blurred(sums, 4) + 0.3 * blurred(sums, 16) + 1e-3 * sums.mean((1, 2), keepdims=True)
    return interpolated(near[0] / (near[1] + 1e-12), window.cells(CELL), CELL, window)
