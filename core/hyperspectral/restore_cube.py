"""The recommended method for cubes: the signal subspace, filtered in clusters of similar patches."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..parallel import parallel_map
from ..scenes.restore import restore_array
from ..scenes.scene import ArrayScene, Scene
from ..scenes.tile import Model, Prediction, Tile
from ..window import Array, Window
from .components import IMPUTATION_HALO, CubeImputer, trustworthy, with_faint_axes
from .cube import Cube
from .grain import Grain
from .hole_errors import HoleErrors
from .holes import with_holes_kriged
from .patch_filter import FILTER_HALO, PatchFilter
from .subspace import Subspace

_HALO = IMPUTATION_HALO + FILTER_HALO
_WINDOW = 32
_MOST_WINDOWS = 48
_SAMPLE_CELLS = 12_000_000
_MOST_FILTERED = 48  # Bounds the time. Weaker components are shrunk pixel by pixel.
_DEAD_CELL_DOUBT = 1.2
"""A real band has detail of its own, which passes for noise and which no other band can supply."""
_RARE = 2.0
"""A pixel is rare if the filter would take more than this many times the noise's variance from it."""


def restore_cube(image: Array, mask: Array | None = None, **options: Any) -> Array:
    """Denoise a cube and repair its dead cells, from all bands of each pixel and of its neighbours.

    Noise that many bands share, such as haze or stripes, is taken for signal.

    Parameters
    ----------
    image : (bands, rows, columns) array
    mask : (rows, columns) or (bands, rows, columns) bool array, optional
        True where data is missing.
    **options
        See `fit_restore_cube`.

    Returns
    -------
    (bands, rows, columns) float array
    """
    scene = ArrayScene(image, mask)
    return restore_array(scene, fit_restore_cube(scene, **options))


def fit_restore_cube(
    scene: Scene, *, bands: Sequence[int] | None = None, denoise: bool = True, snr: float | None = None, seed: int = 0
) -> Model:
    """The model of `restore_cube`. Its errors are standard errors against the noise-free signal.

    Parameters
    ----------
    bands : sequence of int, optional
        The bands to restore, counted from 0. All bands inform them.
    denoise : bool
        False repairs dead cells only.
    snr : float, optional
        The power ratio of signal to noise in every band. By default each band's noise is estimated.
    """
    cube = Cube.of(scene, bands, denoise, snr, seed)
    count = int(np.clip(_SAMPLE_CELLS // (len(cube.used) * _WINDOW**2), 4, _MOST_WINDOWS))
    windows = scene.sample(_WINDOW, count, seed, bands=cube.used.tolist())

    def read(window: Window) -> tuple[Array, Array]:
        tile = scene.read(window, 1, helpers=False)
        image, usable = tile.image[cube.used], np.zeros(tile.window.shape, bool)
        usable[tile.core] = trustworthy(image[tile.core])
        return image, usable

    images, usable = zip(*parallel_map(read, windows))
    grain = Grain.of(cube.moments.subspace(), images)
    cube.moments.worth /= grain.redundancy
    subspace = with_faint_axes(cube.moments.subspace(), images, grain)
    imputer = CubeImputer(subspace, images)
    holes = HoleErrors(images, np.diag(cube.moments.covariance), _HALO)
    # The images make room for the patches.
    images = tuple(parallel_map(lambda image: imputer.scores(image)[0][:, :, :_MOST_FILTERED], images))
    patch_filter = PatchFilter(images, usable, grain, seed, scene.map)
    predict = _Predictor(cube, subspace, imputer, patch_filter, holes)
    details = {
        "components": subspace.rank,
        "clusters": patch_filter.clusters,
        "neighbour_noise_correlation": round(float(max(grain.correlation[2, 3], grain.correlation[3, 2])), 2),
    }
    model = cube.model(predict, details, halo=_HALO)
    return with_holes_kriged(scene, model, seed) if scene.census.gaps[cube.used].min(0).any() else model


class _Predictor:
    def __init__(
        self, cube: Cube, subspace: Subspace, imputer: CubeImputer, patch_filter: PatchFilter, holes: HoleErrors
    ) -> None:
        self._holes = holes
        self._cube, self._subspace, self._imputer, self._filter = cube, subspace, imputer, patch_filter
        self._noise = subspace.noise.astype(np.float32)[:, None]
        self._squared_loadings = (subspace.loadings**2).astype(np.float32)
        # The axes are uncertain, and some signal lies off them.
        unseen = subspace.rank / cube.moments.worth + subspace.faint_share(cube.moments.worth)
        self._floor = np.float32(unseen) * self._noise**2

    def __call__(self, tile: Tile) -> Prediction:
        pixels = self._cube.pixels(tile)
        image = pixels.reshape(-1, *tile.window.shape)
        known = ~np.isnan(image).all(0)
        scores, variance = self._imputer.scores(image)
        raw, filtered, doubt = (each.reshape(known.size, -1).T for each in (scores, *self._denoised(scores, known)))
        spectra = self._subspace.spectra(filtered.astype(pixels.dtype))
        if not tile.with_errors:
            self._spare_rare_pixels(pixels, raw, spectra, None)
            spectra[:, ~known.ravel()] = np.nan
            return Prediction(self._cube.values(tile, spectra))
        variance += self._squared_loadings @ doubt
        variance += self._floor
        np.multiply(variance, _DEAD_CELL_DOUBT, out=variance, where=np.isnan(pixels))
        self._spare_rare_pixels(pixels, raw, spectra, variance)
        if not known.all():
            spectra[:, ~known.ravel()] = np.nan
            variance[:, ~known.ravel()] = self._holes.variances(known)
        return Prediction(self._cube.values(tile, spectra), error=self._cube.errors(tile, np.sqrt(variance)))

    def _denoised(self, scores: Array, known: Array) -> tuple[Array, Array]:
        """Scores and their error variances. To bound the time, the weakest components are shrunk pixel by pixel."""
        variances = self._subspace.variances.astype(scores.dtype)
        gains, strong = variances / (variances + 1), np.s_[:, :, :_MOST_FILTERED]
        # With unit noise, a Wiener filter's error variance equals its gain.
        denoised, doubt = scores * gains, np.tile(gains, (*known.shape, 1))
        denoised[strong], doubt[strong] = self._filter(scores[strong], known)
        return denoised, doubt

    def _spare_rare_pixels(self, pixels: Array, scores: Array, spectra: Array, variance: Array | None) -> None:
        """Give back part of what was removed where it is too much to be noise: a material that the sample lacks."""
        removed = pixels - spectra
        removed /= self._noise
        squares = np.square(removed, out=removed)
        dead = np.isnan(squares)
        np.copyto(squares, 0, where=dead)
        count = np.maximum(len(pixels) - dead.sum(0), 1)
        # One wild band is a spike, not a material.
        level = (squares.sum(0) - squares.max(0)) / count
        limit = np.maximum(_RARE, 1 + 5 * np.sqrt(2 / count))
        rare = np.flatnonzero(level > limit)
        share, dead = 1 - limit[rare] / level[rare], dead[:, rare]
        own = np.where(dead, self._subspace.spectra(scores[:, rare].astype(pixels.dtype)), pixels[:, rare])
        spectra[:, rare] += share * (own - spectra[:, rare])
        if variance is not None:
            signal = level[rare] - 1
            variance[:, rare] += self._noise**2 * np.where(dead, signal, share**2 + (1 - share) ** 2 * signal)
