"""Rulloni's method A: low frequencies from a coarse image, high ones from another date."""

from __future__ import annotations

import functools
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..cancellation import checkpoint
from ..numerics.blocks import ratio
from ..numerics.kernels.vectorised.local_lines import ROUNDING
from ..numerics.smooth import smooth_fill
from ..options.published import require_published
from ..parallel import parallel_map
from ..scenes.restore import restore_array
from ..scenes.scene import ArrayScene, Scene
from ..scenes.tile import Model, Prediction, Tile
from ..window import Array, Window
from .helpers import coarse_of, require_coarse, require_references
from .statistics import origin_of, pair_sums

_FEWEST_IN_COLUMN = 10  # A column with fewer common pixels is matched by the statistics of all columns.


def fourier_fusion(
    image: Array, mask: Array, references: Sequence[Array], coarse: Array, *, factor: int | None = None, **options: Any
) -> Array:
    """Fill gaps with the structure of a coarse image of the same date and the detail of another date.

    The coarse image's values are taken as they are, so it must be calibrated like the image.

    Parameters
    ----------
    image : (bands, rows, columns) array
    mask : (rows, columns) or (bands, rows, columns) bool array
        True where data is missing.
    references : sequence of (bands, rows, columns) arrays
        Other dates, tried in order; NaN where missing.
    coarse : (bands, rows / factor, columns / factor) array
        The same date, sharing the image's top left corner; NaN where missing.
    factor : int, optional
        Fine pixels across a coarse one. By default it follows from the shapes.
    **options
        See `fit_fourier_fusion`.

    Returns
    -------
    (bands, rows, columns) float array

    References
    ----------
    Rulloni, Bustos and Flesia (2012), "Large gap imputation in remote sensed imagery of the
    environment", section 2.1.
    """
    scene = ArrayScene(image, mask, references=references, coarse=coarse, factor=factor)
    return restore_array(scene, fit_fourier_fusion(scene, **options))


def fit_fourier_fusion(scene: Scene, *, cutoff: float = 0.5) -> Model:
    """The model of `fourier_fusion`. Where one of the two helpers is missing, the other alone is the fallback.

    Parameters
    ----------
    cutoff : float
        The paper's C: the filter's radius as a share of the Nyquist frequency. A lower one takes
        more from the other date.
    """
    require_references(scene.layout)
    require_coarse(scene.layout)
    require_published("fourierfusion", cutoff=cutoff)
    gains, biases, pooled, signed = _column_lines(scene)
    reach = 32 if cutoff >= 0.4 else 64 if cutoff >= 0.15 else 128
    has_data = scene.census.valid.any((1, 2))

    def predict(tile: Tile) -> Prediction:
        window, kind, coarse = tile.window, tile.image.dtype, coarse_of(tile).expanded()
        columns = slice(window.column, window.right)
        values, fallback = np.full_like(tile.image, np.nan), np.zeros_like(tile.gaps)
        for band in np.flatnonzero(tile.wanted.any((1, 2)) & has_data):
            checkpoint()
            older = np.full(window.shape, np.nan, kind)
            for reference, gain, bias, rough in zip(tile.references, gains, biases, pooled):
                free = np.isnan(older)
                matched = reference[band] * gain[band, columns].astype(kind) + bias[band, columns].astype(kind)
                np.copyto(older, matched, where=free)
                np.copyto(fallback[band], rough[band, columns], where=free)
            # low(coarse) + high(older) = older + low(coarse - older), which takes one filter instead of two.
            difference = (coarse[band] - older).astype(kind, copy=False)
            lone = np.isnan(difference)
            if lone.any():
                difference = smooth_fill(difference, window, lambda cells, _: np.zeros(cells.shape, kind))
                np.copyto(older, coarse[band] - difference, where=np.isnan(older))
                fallback[band] |= lone
            fused = older[tile.core] + _low_pass(difference, window, tile.inner, cutoff, reach)
            values[band][tile.core] = fused if signed else np.abs(fused)
        return Prediction(values, fallback)

    return Model(predict, halo=reach, details={"absolute_value": not signed})


def _column_lines(scene: Scene) -> tuple[Array, Array, Array, bool]:
    """Gains and biases per reference, band and column; which are the whole band's; whether any value is negative."""
    layout = scene.layout
    origin = origin_of(scene.sample_pixels(1000, 0))

    def measure(window: Window) -> tuple[Array, bool]:
        tile = scene.read(window)
        return np.stack([pair_sums(each, tile.image, origin) for each in tile.references], 1), bool(
            (tile.image < 0).any()
        )

    sums, signed, windows = (
        np.zeros((6, len(layout.reference_bands), layout.bands, layout.columns)),
        False,
        scene.tiles(),
    )
    for window, (part, negative) in zip(windows, parallel_map(measure, windows)):
        sums[..., window.column : window.right] += part
        signed |= negative
    pooled = sums[0] < min(_FEWEST_IN_COLUMN, layout.rows)
    count, x, y, xx, yy, _ = np.where(pooled, sums.sum(-1, keepdims=True), sums)
    mean_x, mean_y = ratio(x, count, 0), ratio(y, count, 0)
    spread = xx - x * mean_x
    gain = np.sqrt(ratio(np.abs(yy - y * mean_y), np.where(spread > ROUNDING * xx, spread, 0), 1))
    return gain, mean_y + origin[:, None] - gain * (mean_x + origin[:, None]), pooled, signed


def _low_pass(values: Array, window: Window, inner: Window, cutoff: float, reach: int) -> Array:
    """`values`, which cover `window` and are mirrored at the scene's edges, filtered on `inner`."""
    from scipy import fft

    wide = inner.grown(reach)
    held = wide.clipped(window)
    padding = (held.row - wide.row, wide.bottom - held.bottom), (held.column - wide.column, wide.right - held.right)
    shape = tuple(fft.next_fast_len(side, True) for side in wide.shape)
    spectrum = fft.rfft2(np.pad(values[held.within(window)], padding, "symmetric"), shape)
    spectrum *= _response(shape, cutoff, reach, values.dtype)
    return fft.irfft2(spectrum, shape, overwrite_x=True)[inner.within(wide)]


@functools.lru_cache(maxsize=8)
def _response(shape: tuple[int, int], cutoff: float, reach: int, dtype: np.dtype) -> Array:
    """The ideal filter's response, its kernel faded out between half of `reach` and all of it so that tiles agree."""
    from scipy import fft, special

    down, across = (np.minimum(np.arange(side), side - np.arange(side)) for side in shape)
    distance = np.maximum(np.hypot(down[:, None], across), 1e-9)
    fade = np.cos(np.pi * np.clip(distance / reach - 0.5, 0, 0.5)) ** 2
    kernel = special.j1(np.pi * cutoff * distance) / distance * fade
    return fft.rfft2(kernel / kernel.sum()).real.astype(dtype)
