"""Spectral inpainting: copy from the pixels that look alike in the other bands."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..cancellation import chunks
from ..numerics.blocks import ratio
from ..numerics.kernels.vectorised.nearest_spectra import as_measure, mean_of_nearest, weighted_mean_within
from ..numerics.patterns import patterns
from ..options.published import require_published
from ..scenes.restore import restore_array
from ..scenes.scene import ArrayScene, Scene
from ..scenes.tile import Model, Prediction, Tile
from ..window import Array, Window
from .predictors import BandSample, band_numbers

MEASURES = ("euclidean", "angle", "divergence")
WEIGHTINGS = ("nearest", "gaussian")
_TIE_BREAK = 1e-5  # Of a spectrum's size: enough to order equal donors, too little to reorder others.


def spectral_inpainting(image: Array, mask: Array, band: int, **options: Any) -> Array:
    """Restore one band from the spectrally nearest valid pixels within blocks.

    It invents no values, but copies the donors' noise.

    Parameters
    ----------
    image : (bands, rows, columns) array
    mask : (bands, rows, columns) bool array
        True where data is missing.
    band : int
        The band to restore, counted from 0.
    **options
        See `fit_spectral_inpainting`.

    Returns
    -------
    (bands, rows, columns) float array

    References
    ----------
    The Télécom ParisTech letter on spectral inpainting of Aqua MODIS band 6 (2011), equations 10 to 13.
    """
    scene = ArrayScene(image, mask)
    return restore_array(scene, fit_spectral_inpainting(scene, band=band, **options))


def fit_spectral_inpainting(
    scene: Scene,
    *,
    band: int,
    predictors: Sequence[int] | None = None,
    measure: str = "euclidean",
    weighting: str = "nearest",
    neighbours: int = 1,
    block_size: int = 128,
    tolerance: float | None = None,
    decay: float | None = None,
    seed: int = 0,
) -> Model:
    """The model of `spectral_inpainting`.

    Parameters
    ----------
    predictors : sequence of int, optional
        The bands that are compared. A pixel with holes in them is compared on the rest.
    measure : {"euclidean", "angle", "divergence"}
    weighting : {"nearest", "gaussian"}
        The mean of the `neighbours` nearest (N), or the weighted mean of all within `tolerance`.
        A pixel with none within it falls back to the former.
    block_size : int
        The side L of the blocks that are searched.
    tolerance, decay : float, optional
        The paper's epsilon and h. By default they follow from typical distances in the scene.
    """
    require_published(
        "spectralinpainting",
        measure=measure,
        weighting=weighting,
        neighbours=neighbours,
        block_size=block_size,
        tolerance=tolerance,
    )
    sample = BandSample.of(scene, band, seed)
    bands = sample.choose(predictors, (3, 4, 5, 7), scene.layout.bands)
    kind = MEASURES.index(measure)
    details: dict[str, Any] = {"predictors": band_numbers(bands)}
    gaussian, extent = None, scene.layout.extent
    if weighting == "gaussian":
        typical = _typical_distance(sample.pixels[bands], kind, block_size, seed)
        gaussian = (float(tolerance or 5 * typical), float(decay or np.sqrt(typical / 2)))
        details.update(tolerance=gaussian[0], decay=gaussian[1])

    def predict(tile: Tile) -> Prediction:
        values = tile.image[[band]]
        fallback = np.zeros(values.shape, bool)
        for cell in tile.inner.cells(block_size).scaled(block_size).tiles(block_size):
            # A leftover block at the scene's edge has too few donors, so it reaches back to the full size.
            row, column = (
                max(0, min(start, size - block_size)) for start, size in zip((cell.row, cell.column), extent.shape)
            )
            searched = Window(row, column, block_size, block_size).clipped(tile.window)
            block = searched.within(tile.window)
            wanted = tile.wanted[band][block].copy()
            wanted[: max(0, cell.row - searched.row)] = wanted[:, : max(0, cell.column - searched.column)] = False
            if wanted.any():
                spectra, target = tile.image[block][bands], tile.image[band][block]
                values[0][block][wanted], fallback[0][block][wanted] = _inpaint(
                    spectra, target, wanted, kind, neighbours, gaussian
                )
        return Prediction(values, fallback)

    size = scene.layout.tile_size()
    aligned = size % block_size == 0 and not any(side > size and 0 < side % size < block_size for side in extent.shape)
    return Model(predict, halo=0 if aligned else block_size - 1, bands=[band], details=details)


def _inpaint(
    spectra: Array, target: Array, wanted: Array, kind: int, neighbours: int, gaussian: tuple[float, float] | None
) -> tuple[Array, Array]:
    """Values for the wanted pixels of one block, and which of them needed the fallback."""
    queries, valid = spectra[:, wanted], ~np.isnan(target)
    candidates, candidate_values = spectra[:, valid], target[valid].astype(np.float64)
    result = np.full(queries.shape[1], np.nan)
    fallback = np.zeros(len(result), bool)
    for present, members in patterns(~np.isnan(queries)):
        usable = ~np.isnan(candidates[present]).any(0)
        if not (present.any() and usable.any()):
            continue
        donor_u, donor_v = _coordinates(candidates[present][:, usable], kind)
        values = candidate_values[usable]
        # One more axis, on which donors lie ever so slightly further in row order, settles ties alike in both kernels.
        order = np.sqrt(np.arange(len(values)) / len(values)) * _TIE_BREAK * (np.abs(donor_u).mean() or 1)
        donor_u[:, -1] = donor_v[:, -1] = order
        for part in chunks(len(members), 500_000_000 // donor_u.size):
            these = members[part]
            u, v = _coordinates(queries[present][:, these], kind)
            if gaussian is not None:
                result[these] = weighted_mean_within(donor_u, donor_v, values, u, v, kind, *gaussian)
                fallback[these] = lonely = np.isnan(result[these])
                these, u, v = these[lonely], u[lonely], v[lonely]
            if len(these):
                result[these] = mean_of_nearest(donor_u, donor_v, values, u, v, min(neighbours, len(values)))
    return result, fallback


def _coordinates(spectra: Array, kind: int) -> tuple[Array, Array]:
    """(bands, pixels) spectra as the kernels' (u, v), with a spare axis of zeros."""
    u = v = spectra.astype(np.float64)
    if kind == 1:
        u = v = ratio(u, np.linalg.norm(u, axis=0), 0)
    elif kind == 2:
        # The divergence is defined for positive spectra only.
        positive = np.maximum(u, 1e-9 * np.abs(u).max(0) + 1e-100)
        u = positive / positive.sum(0)
        v = np.log(u)
    pair = np.zeros((2, u.shape[1], len(u) + 1))
    pair[0, :, :-1], pair[1, :, :-1] = u.T, v.T
    return pair[0], pair[1]


def _typical_distance(spectra: Array, kind: int, block_size: int, seed: int) -> float:
    """The mean measure from a pixel to its nearest other among about as many as a block holds."""
    spectra = spectra[:, ~np.isnan(spectra).any(0)]
    if spectra.shape[1] < 2:
        return 1.0
    drawn = np.random.default_rng(seed).permutation(spectra.shape[1])[: max(2, block_size**2 // 3)]
    u, v = _coordinates(spectra[:, drawn], kind)
    divergences = [((u - u[pixel]) * (v - v[pixel])).sum(1) for pixel in range(min(200, len(u)))]
    return float(as_measure(np.partition(divergences, 1, axis=1)[:, 1], kind).mean()) or 1e-12
