"""SSIM and Wang and Bovik's Q in sliding windows."""

from __future__ import annotations

import numpy as np

from ..window import Array

_MEAN_CONSTANT, _CONTRAST_CONSTANT = 0.01, 0.03
_ROUNDING, _TINY = 1e-13, 1e-300


def window_sums(values: Array, size: int) -> Array:
    """Sums over the `size` × `size` windows of the last two axes, each at its top left cell.

    The last ``size - 1`` rows and columns mean nothing. Leaving them in keeps every step contiguous, and so fast.
    """
    runs, sums = values.ravel(), np.zeros(values.size, values.dtype)
    for stride in (values.shape[-1], 1):
        count, start, parts = len(runs) - (size - 1) * stride, 0, []
        # Runs of 1, 2, 4... cells make up any size. Unlike a running sum, this carries no rounding along.
        for bit in range(size.bit_length()):
            if bit:
                runs = runs[: -(stride << bit - 1)] + runs[stride << bit - 1 :]
            if size >> bit & 1:
                parts.append(runs[start : start + count])
                start += stride << bit
        runs = sums[:count] if stride == 1 else np.empty(count, values.dtype)
        np.add(parts[0], parts[1] if len(parts) > 1 else 0, out=runs)
        for part in parts[2:]:
            runs += part
    return sums.reshape(values.shape)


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
    whole = np.s_[:, : truth.shape[1] - size + 1, : truth.shape[2] - size + 1]
    if not error.any():
        return np.ones(truth.shape)[whole], np.ones(truth.shape)[whole]
    count = float(size * size) if valid.all() else np.maximum(window_sums(valid.astype(np.float64), size), 2.0)
    # In terms of the images' sum and difference, four sums suffice and equal windows give exactly 1.
    both = truth + truth
    both += error
    level, shift, contrast, distortion = (window_sums(each, size) for each in (both, error, both**2, error**2))
    level *= level
    shift *= shift
    # Two flat windows leave only rounding here, which must not pass for contrast.
    contrast *= count * (1 + _ROUNDING)
    contrast -= level
    distortion *= count
    distortion -= shift
    contrast += distortion
    contrast += _TINY
    level += shift
    level += _TINY
    span = 2 * np.square(data_range)[:, None, None]
    constants = _MEAN_CONSTANT**2 * span * count**2, _CONTRAST_CONSTANT**2 * span * count * (count - 1)
    ssim = _likeness(shift, level + constants[0])
    ssim *= _likeness(distortion, contrast + constants[1])
    q = _likeness(shift, level)
    q *= _likeness(distortion, contrast)
    return ssim[whole], q[whole]


def _likeness(difference: Array, total: Array) -> Array:
    """``1 - 2 * difference / total``, written over `total`."""
    np.divide(difference, total, out=total)
    total *= -2
    total += 1
    return total
