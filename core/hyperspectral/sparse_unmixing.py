"""Cerra's sparse unmixing-based denoising: each pixel as a mixture of smoothed pixels of the same cube."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..blocks import padded_to, ratio
from ..cancellation import checkpoint
from ..messages import require_range
from ..restore import restore_array
from ..scene import ArrayScene, Scene, window_generator
from ..tile import Model, Prediction, Tile
from ..window import Array, Window
from .cube import Cube
from .lasso import Dictionary

_DICTIONARY_WINDOWS = 128
_LEAST_LOG_SNR = 0.5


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
        By default 0.3% of the pixels, but from 1,000 to 5,000.
    smoothing : float
        Scales the width of the Gaussian that smooths the dictionary; 0 switches it off.
    weighted : bool
        Solve each of the chosen `bands` apart, weighting all bands by their correlation with it.
        Without chosen bands there is one unweighted solution.
    """
    require_range("delta", delta, 1e-3, 1000)
    require_range("smoothing", smoothing, 0, 5)
    if dictionary_size is not None:
        require_range("dictionary_size", dictionary_size, 1, 20_000)
    cube = Cube.of(scene, bands, denoise, snr, seed)
    size = dictionary_size or int(np.clip(round(0.003 * scene.census.valid.sum((1, 2)).max()), 1000, 5000))
    widths = smoothing * np.sqrt(2 / np.log(np.maximum(cube.snr, np.exp(_LEAST_LOG_SNR))))
    dictionary = Dictionary(smoothed_spectra(scene, cube, widths, size, seed))
    weighted = weighted and bands is not None and len(bands) > 0
    deviations = np.sqrt(np.diag(cube.moments.covariance))
    correlations = np.abs(cube.moments.covariance) / np.outer(deviations, deviations)
    problems = [([band], correlations[band]) for band in cube.targets] if weighted else [(cube.targets, None)]

    def predict(tile: Tile) -> Prediction:
        pixels = cube.pixels(tile)
        spectra, known = np.full_like(pixels, np.nan), ~np.isnan(pixels).all(0)
        for targets, weights in problems:
            which = np.flatnonzero(known & cube.needed(tile, cube.used[targets]))
            spectra[np.ix_(targets, which)] = dictionary.mixtures(pixels, which, delta, weights)[targets]
        return Prediction(cube.values(tile, spectra))

    details = {
        "dictionary_size": len(dictionary.atoms),
        "weighted": bool(weighted),
        "median_smoothing_pixels": float(np.median(widths)),
    }
    return cube.model(predict, details)


def smoothed_spectra(scene: Scene, cube: Cube, widths: Array, count: int, seed: int) -> Array:
    """Up to `count` random pixels as (atoms, used bands), after smoothing each band by a Gaussian of its width."""
    radius = int(3 * widths.max() + 0.5)
    line = np.exp(-0.5 * (np.arange(-radius, radius + 1) / np.maximum(widths, 1e-3)[:, None]) ** 2)
    gaussians = line[:, :, None] * line[:, None, :]
    windows = scene.sample(32, _DICTIONARY_WINDOWS, seed, bands=cube.used.tolist())
    valid = scene.census.valid.max(0)
    share = count / max(1, sum(int(valid[window.cells(32).index].sum()) for window in windows))

    def spectra_of(window: Window) -> Array:
        tile = scene.read(window, radius, helpers=False)
        present = (~np.isnan(tile.image[tile.core][cube.used])).sum(0)
        # A pixel with under half the bands of the fullest would be mostly guessed.
        places = np.argwhere(2 * present > present.max())
        places = window_generator(seed, window).permutation(places)[: int(np.ceil(share * np.count_nonzero(present)))]
        image = padded_to(tile.image[cube.used], tile.window, window.grown(radius), np.nan)
        spectra = np.empty((len(places), len(image)))
        for spectrum, (row, column) in zip(spectra, places):
            checkpoint()
            patch = image[:, row : row + 2 * radius + 1, column : column + 2 * radius + 1]
            dead = np.isnan(patch)
            weights = np.where(dead, 0, gaussians)
            spectrum[:] = ratio((weights * np.where(dead, 0, patch)).sum((1, 2)), weights.sum((1, 2)))
            spectrum[dead[:, radius, radius]] = np.nan
        return spectra

    spectra = np.concatenate(list(scene.map(spectra_of, windows)))
    spectra = spectra[np.random.default_rng(seed).permutation(len(spectra))[:count]]
    return cube.moments.subspace().completed(spectra.T).T
