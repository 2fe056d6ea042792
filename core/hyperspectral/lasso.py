"""Non-negative LASSO on a large dictionary: LARS on a few atoms per pixel, checked against all of them."""

from __future__ import annotations

import numpy as np

from ..cancellation import checkpoint, chunks
from ..numerics.kernels.vectorised.lars import RIDGE, largest, lars
from ..options.cubes import MOST_MATERIALS
from ..window import Array

TOLERANCE = 0.1
"""The duality gap at which a pixel is done, as a share of its squared residual."""

SMALL_DICTIONARY = MOST_MATERIALS
_FIRST_ATOMS = 12
_NEW_ATOMS = 8
_OUTLINE_AXES = 64
_MOST_ROUNDS = 60
_CHUNK = 256


class Dictionary:
    """(atoms, bands) spectra, of which pixels are taken to be mixtures."""

    def __init__(self, atoms: Array) -> None:
        self.atoms = np.ascontiguousarray(atoms, np.float64)
        # Screening works in float32, so it leaves out what all atoms share, and the data's unit.
        self._centre = self.atoms.mean(0)
        self._unit = float(np.abs(self.atoms - self._centre).max()) or 1.0
        self._centred = np.ascontiguousarray((self.atoms - self._centre).T / self._unit, np.float32)
        self._axes = np.linalg.eigh(self._centred @ self._centred.T)[1][:, -_OUTLINE_AXES:]
        self._outlines = self._axes.T @ self._centred
        self._half_squares = (self._axes @ self._outlines) ** 2 / 2

    def mixtures(
        self, pixels: Array, which: Array, delta: float, weights: Array | None = None, tolerance: float = TOLERANCE
    ) -> Array:
        """The best mixture for the pixels numbered `which` of (bands, pixels) spectra with NaN for dead cells."""
        result = np.empty((len(pixels), len(which)), pixels.dtype)
        for part in chunks(len(which), _CHUNK):
            result[:, part] = self.unmix(pixels[:, which[part]].T, delta, weights, tolerance)[2].T
        return result

    def unmix(
        self, spectra: Array, delta: float, weights: Array | None = None, tolerance: float = TOLERANCE
    ) -> tuple[Array, Array, Array]:
        """Minimise ``|weights * (x @ atoms - spectrum)|`` over x ≥ 0 with ``sum(x) ≤ delta``, on valid cells.

        Returns, for (pixels, bands) `spectra`, the numbers of each pixel's atoms, their abundances, and
        the (pixels, bands) mixtures. With 64 atoms or fewer, all are listed, in order, and `delta` may
        be infinite.
        """
        spectra = np.array(spectra, np.float64, order="C")
        dead = np.isnan(spectra)
        spectra[dead] = 0
        weights = np.where(dead, 0.0, 1.0 if weights is None else weights)
        if len(self.atoms) > SMALL_DICTIONARY:
            return self._screened(spectra, weights, delta, tolerance)
        chosen = np.tile(np.arange(len(self.atoms)), (len(spectra), 1))
        return chosen, *lars(self.atoms, spectra, weights, chosen, np.zeros(chosen.shape), delta)

    def _screened(self, spectra: Array, weights: Array, delta: float, tolerance: float) -> tuple[Array, Array, Array]:
        count, bands = spectra.shape
        widest = bands + 1 + _FIRST_ATOMS + _NEW_ATOMS
        numbers, abundances = np.full((count, widest), -1), np.zeros((count, widest))
        mixtures = np.empty(spectra.shape)
        chosen, start = self._opening(spectra, weights, delta)
        pixels, before = np.arange(count), np.full(count, np.inf)
        negligible = RIDGE * np.square(spectra * weights).sum(1)
        for _ in range(_MOST_ROUNDS):
            checkpoint()
            shares, fitted = lars(self.atoms, spectra, weights, chosen, start, delta)
            chosen, shares = _in_use(chosen, shares)
            size = chosen.shape[1]
            numbers[pixels], abundances[pixels] = -1, 0
            numbers[pixels, :size], abundances[pixels, :size], mixtures[pixels] = chosen, shares, fitted
            residual = (spectra - fitted) * weights
            squares = np.einsum("pb,pb->p", residual, residual)
            residual *= weights
            fresh = largest((residual / self._unit).astype(np.float32) @ self._centred, chosen, _NEW_ATOMS)
            best = np.einsum("pb,pb->p", residual, self.atoms[fresh[:, 0]])
            gap = 2 * (delta * np.maximum(best, 0) - np.einsum("pb,pb->p", residual, fitted))
            # A round that gained nothing has reached the limit of rounding.
            going = (gap > tolerance * squares) & (squares < before) & (squares > negligible[pixels])
            going &= np.count_nonzero(shares, 1) + _NEW_ATOMS <= widest
            if not going.any():
                break
            pixels, spectra, weights, before = pixels[going], spectra[going], weights[going], squares[going]
            chosen = np.column_stack([fresh, chosen])[going]
            start = np.column_stack([np.zeros(fresh.shape), shares])[going]
        return numbers, abundances, mixtures

    def _opening(self, spectra: Array, weights: Array, delta: float) -> tuple[Array, Array]:
        """Atoms and abundances to start from. Any would do, so atoms are ranked by their outlines on a few axes."""
        squared = weights**2
        nearness = self._outline_products(squared * (spectra - self._centre))
        nearness -= squared.mean(0).astype(np.float32) @ self._half_squares
        chosen = largest(nearness, np.full((len(spectra), 1), -1), _FIRST_ATOMS)
        shares, fitted = lars(self.atoms, spectra, weights, chosen, np.zeros(chosen.shape), delta)
        chosen, shares = _in_use(chosen, shares)
        fresh = largest(self._outline_products(squared * (spectra - fitted)), chosen, _NEW_ATOMS)
        return np.column_stack([fresh, chosen]), np.column_stack([np.zeros(fresh.shape), shares])

    def _outline_products(self, spectra: Array) -> Array:
        return (spectra / self._unit).astype(np.float32) @ self._axes @ self._outlines


def _in_use(chosen: Array, shares: Array) -> tuple[Array, Array]:
    """Each pixel's atoms with a share, and those shares, moved to the front. -1 pads the rows."""
    order = np.argsort(shares == 0, 1, kind="stable")[:, : max(1, int(np.count_nonzero(shares, 1).max()))]
    shares = np.take_along_axis(shares, order, 1)
    return np.where(shares > 0, np.take_along_axis(chosen, order, 1), -1), shares
