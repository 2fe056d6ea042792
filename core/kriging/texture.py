"""Detail for fills that are to be looked at: the helpers' own, and random detail for what they cannot show."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..messages import tr
from ..numerics.blocks import box_means, ratio
from ..scenes.scene import window_generator
from ..scenes.tile import Tile
from ..window import Array, Window
from .contrast import Contrast
from .surface import TENSIONS, Surface

_REACH = 16
_NOISE_CELL = 64
_MOST_LAYERS = 6


class Texture:
    """A stationary random field like some (bands, rows, columns) `residuals`, over their root mean square.

    With the `trends` that left them, it has a `contrast`, and is thinned where helpers show the ground.
    """

    def __init__(self, residuals: Sequence[Array], seed: int, trends: Sequence[Array] = ()) -> None:
        from scipy.signal import fftconvolve

        self._seed = seed
        self.contrast = Contrast(list(zip(trends, residuals))) if trends else None
        pixels = np.nan_to_num(np.concatenate([each.reshape(len(each), -1) for each in residuals], 1)).astype(
            np.float64
        )
        variances, axes = (each[..., -_MOST_LAYERS:] for each in np.linalg.eigh(pixels @ pixels.T))
        variances = np.maximum(variances, 0)
        self._mixing = (axes * np.sqrt(ratio(variances * len(pixels), variances.sum(), 0))).astype(np.float32)
        products = np.zeros((len(variances) + 1, 2 * _REACH + 1, 2 * _REACH + 1))
        # The spectrum is taken of differences, or a smooth ground's long waves would leak into its short ones.
        for each in residuals:
            for steps in (np.diff(np.tensordot(axes.T, each, 1), 1, axis) for axis in (1, 2)):
                layers = np.concatenate([np.nan_to_num(steps), ~np.isnan(steps[:1])])
                padded = np.pad(layers, ((0, 0), (_REACH, _REACH), (_REACH, _REACH)))
                products += fftconvolve(padded, layers[:, ::-1, ::-1], "valid", (1, 2))
        taper = np.hanning(2 * _REACH + 3)[1:-1]
        covariance = products[:-1] / np.maximum(products[-1], 1) * np.outer(taper, taper)
        gains = 4 * np.sin(np.pi * np.fft.fftfreq(len(taper))) ** 2
        spectrum = np.maximum(np.fft.fft2(np.fft.ifftshift(covariance, (1, 2))).real, 0)
        spectrum /= gains[:, None] + gains + gains[1]
        kernels = np.fft.fftshift(np.fft.ifft2(np.sqrt(spectrum)).real, (1, 2))
        # Waves longer than a kernel are left out, and their variance must not go to the short ones.
        count = sum(np.count_nonzero(~np.isnan(each).all(0)) for each in residuals)
        self._kernels = ratio(kernels, np.sqrt(variances / max(2 * count, 1))[:, None, None], 0).astype(np.float32)

    def shown(self, tile: Tile) -> Array:
        """From 1 where a helper shows the ground to 0 where none does."""
        seen = [~image.lost() for image in tile.helpers.values() if image.factor == 1 or not tile.references]
        if self.contrast is None or not seen:
            return np.zeros(tile.window.shape, np.float32)
        return box_means(np.any(seen, 0)[None].astype(np.float32), 5)[0]

    def sharpening(self, tile: Tile, trend: Array, known: Array) -> Array:
        """What gives the `trend` the ground's contrast in the holes."""
        from scipy import ndimage

        if self.contrast is None:
            return np.zeros_like(trend)
        depth = ndimage.distance_transform_edt(~known) if known.any() else np.full(known.shape, np.inf)
        return self.contrast.restored(trend, depth.astype(np.float32)) * self.shown(tile)

    def missed(
        self, tile: Tile, area: Window, known: Array, wanted: Array, weights: Any, surface: Surface | None
    ) -> Array:
        """Conditional simulation: what kriging `weights` and the `surface` miss of the field where `wanted`."""
        window = tile.window
        field = self(window)
        if self.contrast is not None:
            field += self.shown(tile) * (self.contrast.thinned(field) - field)
        guess = field * known
        guess[:, wanted] = (weights @ field.reshape(len(field), -1).T).T
        if surface is not None:
            guess = replace(surface, tension=max(surface.tension, TENSIONS[1]), wide=None).through(
                guess, known, window, area
            )
        return (field - guess)[:, wanted]

    def __call__(self, window: Window) -> Array:
        """It depends on the place alone, so tiles agree."""
        from scipy.signal import fftconvolve

        wide = Window(window.row + 2**20, window.column + 2**20, *window.shape).grown(_REACH)
        noise = np.empty((len(self._kernels), *wide.shape), np.float32)
        for cell in wide.cells(_NOISE_CELL).scaled(_NOISE_CELL).tiles(_NOISE_CELL):
            drawn = window_generator(self._seed, cell).standard_normal((len(noise), *cell.shape), np.float32)
            noise[cell.clipped(wide).within(wide)] = drawn[cell.clipped(wide).within(cell)]
        return np.tensordot(self._mixing, fftconvolve(noise, self._kernels, "valid", (1, 2)), 1)


def texture_warning(cost: float | None) -> str:
    """`cost` is the error with texture over that without."""
    text = tr("The texture is invented or enhanced. Use it for pictures, not for measuring.")
    return f"{text} {tr('It raises the error (RMSE) by about {share:.0%}.', share=cost - 1)}" if cost else text
