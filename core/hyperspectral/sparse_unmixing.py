"""Cerra's sparse unmixing-based denoising: each pixel as a mixture of smoothed pixels of the same cube."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..cancellation import checkpoint
from ..messages import tr
from ..numerics.blocks import ratio
from ..options.published import require_published
from ..parallel import parallel_map
from ..scenes.restore import restore_array
from ..scenes.scene import ArrayScene, Scene, window_generator
from ..scenes.tile import Model, Prediction, Tile
from ..window import Array, Window
from .components import trustworthy
from .cube import Cube
from .lasso import TOLERANCE, Dictionary

_WINDOW = 32
_DICTIONARY_WINDOWS = 128
_LEAST_LOG_SNR = 0.5
"""The width of the smoothing has the logarithm of the SNR below its fraction, which must stay positive."""
# The floor is the paper's own size. With fewer atoms, the result hangs on whether the draw caught the bright pixels.
_DICTIONARY_SIZES = 3000, 5000
# The duality gap bounds the error of a whole spectrum, so it says less about a single band.
_TOLERANCE_FOR_ONE_BAND = 0.01


def sparse_unmixing(image: Array, mask: Array | None = None, **options: Any) -> Array:
    """Denoise a cube and repair its dead cells by sparse unmixing, leaving out what the mixture does not explain.

    The dictionary is smoothed, which biases finely mixed scenes such as towns: lower `smoothing` there.

    Parameters
    ----------
    image : (bands, rows, columns) array
    mask : (rows, columns) or (bands, rows, columns) bool array, optional
        True where data is missing.
    **options
        See `fit_sparse_unmixing`.

    Returns
    -------
    (bands, rows, columns) float array

    References
    ----------
    Cerra, Bieniarz, Müller, Storch and Reinartz (2015), "Restoration of simulated EnMAP data through
    sparse spectral unmixing", equations 3 to 5.
    """
    scene = ArrayScene(image, mask)
    return restore_array(scene, fit_sparse_unmixing(scene, **options))


def fit_sparse_unmixing(
    scene: Scene,
    *,
    bands: Sequence[int] | None = None,
    denoise: bool = True,
    snr: float | None = None,
    delta: float = 1.0,
    dictionary_size: int | None = None,
    smoothing: float = 1.0,
    weighted: bool = True,
    seed: int = 0,
) -> Model:
    """The model of `sparse_unmixing`.

    Parameters
    ----------
    bands : sequence of int, optional
        The bands to restore, counted from 0. All bands inform them.
    denoise : bool
        False repairs dead cells only, and solves only the pixels that have one.
    snr : float, optional
        The power ratio of signal to noise in every band. By default each band's noise is estimated.
    delta : float
        The bound on the sum of a pixel's abundances.
    dictionary_size : int, optional
        By default 0.3% of the pixels, but from 3,000 to 5,000.
    smoothing : float
        Scales the width of the Gaussian that smooths the dictionary; 0 switches it off.
    weighted : bool
        Solve each of the chosen `bands` apart, weighting all bands by their correlation with it.
        Without chosen bands there is one unweighted solution.
    """
    require_published("sparseunmixing", delta=delta, smoothing=smoothing, dictionary_size=dictionary_size)
    cube = Cube.of(scene, bands, denoise, snr, seed)
    size = dictionary_size or int(np.clip(round(0.003 * scene.census.valid.sum((1, 2)).max()), *_DICTIONARY_SIZES))
    widths = smoothing * np.sqrt(2 / np.log(np.maximum(cube.snr, np.exp(_LEAST_LOG_SNR))))
    dictionary = Dictionary(smoothed_spectra(scene, cube, widths, size, seed))
    weighted = weighted and bands is not None and len(bands) > 0
    tolerance = _TOLERANCE_FOR_ONE_BAND if weighted else TOLERANCE
    deviations = np.sqrt(np.diag(cube.moments.covariance))
    correlations = np.abs(cube.moments.covariance) / np.outer(deviations, deviations)
    problems = [([band], correlations[band]) for band in cube.targets] if weighted else [(cube.targets, None)]

    def predict(tile: Tile) -> Prediction:
        pixels = cube.pixels(tile)
        spectra, known = np.full_like(pixels, np.nan), ~np.isnan(pixels).all(0)
        for targets, weights in problems:
            which = np.flatnonzero(known & cube.needed(tile, cube.used[targets]))
            spectra[np.ix_(targets, which)] = dictionary.mixtures(pixels, which, delta, weights, tolerance)[targets]
        return Prediction(cube.values(tile, spectra))

    details = {
        "dictionary_size": len(dictionary.atoms),
        "weighted": bool(weighted),
        "median_smoothing_pixels": float(np.median(widths)),
    }
    model = cube.model(predict, details)
    if weighted and denoise:
        model.warnings += _dominant_noise(cube, correlations)
    return model


def _dominant_noise(cube: Cube, correlations: Array) -> list[str]:
    """Warn of chosen bands whose noise outweighs that of all others together, for the mixture then fits it."""
    weighted = (correlations * cube.moments.noise) ** 2
    bands = [cube.used[band] + 1 for band in cube.targets if 2 * weighted[band, band] > weighted[band].sum()]
    if not bands:
        return []
    return [
        tr(
            "These bands are so much noisier than the rest that much of their noise will stay: {bands}. "
            "Use restorecube, or switch WEIGHTED off and raise SMOOTHING to 3.",
            bands=", ".join(map(str, bands)),
        )
    ]


def smoothed_spectra(scene: Scene, cube: Cube, widths: Array, count: int, seed: int) -> Array:
    """Up to `count` random pixels as (atoms, used bands), after smoothing each band by a Gaussian of its width."""
    radius = int(3 * widths.max() + 0.5)
    gaussians = np.exp(-0.5 * (np.arange(-radius, radius + 1) / np.maximum(widths, 1e-3)[:, None]) ** 2)
    windows = scene.sample(_WINDOW, _DICTIONARY_WINDOWS, seed, bands=cube.used.tolist())
    valid = scene.census.valid.max(0)
    share = count / max(1, sum(int(valid[window.cells(_WINDOW).index].sum()) for window in windows))

    def spectra_of(window: Window) -> Array:
        tile = scene.read(window, radius, helpers=False)
        image = tile.image[cube.used]
        usable = trustworthy(image[tile.core])
        spectra = _smoothed(image, gaussians)[tile.core][:, usable]
        wanted = int(np.ceil(share * np.count_nonzero(~np.isnan(image[tile.core]).all(0))))
        return spectra[:, window_generator(seed, window).permutation(spectra.shape[1])[:wanted]].T

    spectra = np.concatenate(list(parallel_map(spectra_of, windows)))
    spectra = spectra[np.random.default_rng(seed).permutation(len(spectra))[:count]]
    return cube.moments.subspace().completed(spectra.T).T


def _smoothed(image: Array, gaussians: Array) -> Array:
    """Each band's valid cells averaged with that band's row of weights, down and across. NaN stays NaN."""
    valid, radius = ~np.isnan(image), gaussians.shape[1] // 2
    sums = np.stack([np.where(valid, image, 0), valid]).astype(image.dtype)
    for _ in range(2):
        checkpoint()
        padded, length = np.pad(sums, ((0, 0), (0, 0), (radius, radius), (0, 0))), sums.shape[2]
        sums = np.zeros_like(sums)
        for step, weights in enumerate(gaussians.T.astype(image.dtype)):
            sums += weights[:, None, None] * padded[:, :, step : step + length]
        sums = sums.swapaxes(2, 3)
    return np.where(valid, ratio(sums[0], sums[1]), np.nan)
