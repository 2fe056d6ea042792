"""Puts images of any units and band count on a common footing."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..window import Array

_FEWEST_PIXELS = 16


@dataclass(frozen=True)
class Scaling:
    """The `bands` that hold data, with their means and deviations."""

    bands: Array
    mean: Array
    deviation: Array

    @classmethod
    def of(cls, pixels: Array, fewest: int = 1) -> Scaling:
        """From (bands, pixels) with NaN; a band needs `fewest` values."""
        bands = np.flatnonzero(np.count_nonzero(~np.isnan(pixels), 1) >= fewest)
        values = pixels[bands].astype(np.float64)
        mean, deviation = np.nanmean(values, 1), np.nanstd(values, 1)
        return cls(bands, mean, np.where(deviation > 1e-12 * np.abs(mean), deviation, 1))

    def standard(self, image: Array) -> Array:
        """The bands of a (bands, ...) array at zero mean and unit deviation, in float32."""
        shape = (-1,) + (1,) * (image.ndim - 1)
        values = image[self.bands]
        values -= self.mean.astype(image.dtype).reshape(shape)
        values /= self.deviation.astype(image.dtype).reshape(shape)
        return values.astype(np.float32, copy=False)


@dataclass(frozen=True)
class Components:
    """An image's leading principal components, of unit total variance."""

    scaling: Scaling
    axes: Array

    @classmethod
    def of(cls, pixels: Array, most: int) -> Components | None:
        """From (bands, pixels) with NaN. None if they are too few or all alike."""
        present = np.count_nonzero(~np.isnan(pixels), 1)
        scaling = Scaling.of(pixels, max(_FEWEST_PIXELS, present.max() // 2))
        standard = scaling.standard(pixels)
        standard = standard[:, ~np.isnan(standard).any(0)]
        if standard.shape[1] < _FEWEST_PIXELS or not standard.any():
            return None
        return cls(scaling, principal_axes(standard, most))

    def __len__(self) -> int:
        return len(self.axes)

    def project(self, image: Array) -> Array:
        """NaN where any band is."""
        return np.tensordot(self.axes, self.scaling.standard(image), 1)


def principal_axes(centred: Array, most: int) -> Array:
    """Rows that project (bands, pixels) onto at most `most` components of unit total variance."""
    variances, axes = np.linalg.eigh(centred.astype(np.float64) @ centred.T / max(centred.shape[1], 1))
    kept = np.argsort(-variances)[: int(np.clip(np.count_nonzero(variances > 1e-9 * variances[-1]), 1, most))]
    return (axes[:, kept].T / np.sqrt(max(variances[kept].sum(), 1e-12))).astype(np.float32)


def pixels_of(images: list[Array], most: int = 100_000) -> Array:
    """An even sample of the pixels of (bands, rows, columns) images, as (bands, pixels)."""
    step = 1 + sum(image[0].size for image in images) // most
    return np.concatenate([image.reshape(len(image), -1)[:, ::step] for image in images], 1)
