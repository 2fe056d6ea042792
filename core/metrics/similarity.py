"""SSIM and Wang and Bovik's Q in sliding windows."""

from __future__ import annotations

import numpy as np

from ..window import Array

_MEAN_CONSTANT, _CONTRAST_CONSTANT = 0.01, 0.03
_ROUNDING = 1e-13


def window_sums(values: Array, size: int) -> Array:
    """Sums over every whole `size` × `size` window of the last two axes, which shrink by ``size - 1``."""
    for axis in (-2, -1):
        runs = np.moveaxis(values, axis, 0)
        count, start, parts = len(runs) - size + 1, 0, []
        # Runs of 1, 2, 4... cells make up any size. Unlike a running sum, this carries no rounding along.
        for bit in range(size.bit_length()):
            if bit:
                runs = runs[: -(1 << bit - 1)] + runs[1 << bit - 1 :]
            if size >> bit & 1:
                parts.append(runs[start : start + count])
                start += 1 << bit
        values = np.moveaxis(sum(parts[1:], parts[0]), 0, axis)
    return values


def similarity_maps(truth: Array, error: Array, valid: Array, data_range: Array, size: int = 7) -> tuple[Array, Array]:
    """SSIM and Q of ``truth + error`` against `truth`, from the valid cells of every whole window.

    Parameters
    ----------
    truth, error : (bands, rows, columns) float64 arrays
        Both are 0 where a cell is not `valid`.
    data_range : (bands,) array
        The span of each band's values, which scales SSIM's two constants.

    Returns
    -------
    ssim, q : (bands, rows - size + 1, columns - size + 1) arrays
        A factor of 0 over 0, as in two flat windows, counts as 1.

    References
    ----------
    Wang and Bovik (2002), A universal image quality index. Wang et al. (2004), Image quality assessment.
    """
    count = float(size * size) if valid.all() else np.maximum(window_sums(valid.astype(np.float32), size), 2.0)
    # In terms of the images' sum and difference, four sums suffice and equal windows give exactly 1.
    both = truth + truth + error
    level, shift = (window_sums(each, size) ** 2 for each in (both, error))
    contrast, distortion = (window_sums(each * each, size) * count for each in (both, error))
    noise = _ROUNDING * contrast + np.finfo(float).tiny
    distortion -= shift
    contrast -= level
    contrast += distortion
    level += shift
    shift *= 2
    distortion *= 2
    span = 2 * np.square(data_range)[:, None, None]
    ssim = (1 - shift / (level + (_MEAN_CONSTANT**2 * span * count**2 + np.finfo(float).tiny))) * (
        1 - distortion / (contrast + noise + _CONTRAST_CONSTANT**2 * span * count * (count - 1))
    )
    return ssim, (1 - shift / (level + noise)) * (1 - distortion / (contrast + noise))
