"""How noise is shared between neighbouring pixels, as it is once a cube has been resampled onto a map."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..cancellation import checkpoint
from ..numerics.blocks import ratio
from ..window import Array
from .subspace import Subspace

_MOST_IMAGES = 12
_LEAST_CORRELATION = 0.05  # Weaker ones are set to 0, so that white noise is treated as white.
_LEAST_VARIANCE = 0.1  # Bounds how far whitening can amplify any pattern of a patch.


@dataclass
class Grain:
    """The noise's (5, 5) autocorrelation, up to two pixels each way."""

    correlation: Array

    @classmethod
    def of(cls, subspace: Subspace, images: Sequence[Array]) -> Grain:
        """Measure it in what `subspace` leaves of (bands, rows, columns) `images`."""
        products, counts = np.zeros((2, 5, 5, len(subspace.mean)))
        for image in images[:: -(-len(images) // _MOST_IMAGES)]:
            checkpoint()
            left = subspace.leftover(image)
            valid, left = (~np.isnan(left)).astype(left.dtype), np.nan_to_num(left)
            rows, columns = image.shape[1:]
            for sums, values in ((products, left), (counts, valid)):
                padded = np.pad(values, ((0, 0), (0, 2), (2, 2)))
                for down, right in np.ndindex(3, 5):
                    moved = padded[:, down : down + rows, right : right + columns]
                    sums[2 + down, right] += np.einsum("brc,brc->b", values, moved)
        covariance = ratio(products, counts, 0)
        # Faint detail is in some bands; resampling is in all.
        correlation = np.median(ratio(covariance, covariance[2, 2], 0), 2)
        correlation[:2] = correlation[:2:-1, ::-1]
        correlation[np.abs(correlation) < _LEAST_CORRELATION] = 0
        correlation[2, 2] = 1
        return cls(correlation)

    @property
    def redundancy(self) -> float:
        """How many pixels are worth one independent one in estimating a covariance."""
        return float((self.correlation**2).sum())

    @property
    def in_patch(self) -> Array:
        """The (9, 9) correlation of the noise in a 3×3 patch."""
        rows, columns = np.divmod(np.arange(9), 3)
        return self.correlation[2 + rows[:, None] - rows, 2 + columns[:, None] - columns]

    def patch_power(self, exponent: float) -> Array:
        """`in_patch` to a power; -1/2 whitens a patch's noise."""
        values, vectors = np.linalg.eigh(self.in_patch)
        return vectors * np.maximum(values, _LEAST_VARIANCE) ** exponent @ vectors.T
