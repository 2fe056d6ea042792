"""Random detail with the ground's own spectrum, for fills that are to be looked at."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..messages import tr
from ..numerics.blocks import ratio
from ..scenes.scene import window_generator
from ..window import Array, Window
from .surface import TENSIONS, Surface

_REACH = 16
_NOISE_CELL = 64
_MOST_LAYERS = 6


class Texture:
    """A stationary random field like some (bands, rows, columns) `residuals`, of unit mean square."""

    def __init__(self, residuals: Sequence[Array], seed: int) -> None:
        from scipy.signal import fftconvolve

        self._seed = seed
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
        self._kernels = ratio(kernels, np.sqrt(np.square(kernels).sum((1, 2), keepdims=True)), 0).astype(np.float32)

    def missed(
        self, window: Window, area: Window, known: Array, wanted: Array, weights: Any, surface: Surface | None
    ) -> Array:
        """Conditional simulation: what kriging `weights` and the `surface` miss of the field where `wanted`."""
        field = self(window)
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
    text = tr("The texture is invented. Use it for pictures, not for measuring.")
    return f"{text} {tr('It raises the error (RMSE) by about {share:.0%}.', share=cost - 1)}" if cost else text
