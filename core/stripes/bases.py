"""The shapes that each kind of stripe can take across the lines, as sparse (places, coefficients) matrices."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..window import Array
from .pattern import Lines

Sparse = Any


def stepped(basis: Sparse, phases: int) -> Sparse:
    """What each coefficient adds to the step from a place to the one a pixel further."""
    return (basis[phases:] - basis[:-phases]).tocsr()


def each_line(lines: Lines, sharp: bool = False, every: int = 2) -> Sparse:
    """Tilted lines were resampled: by a smooth kernel, or if `sharp` by nearest neighbour.

    A smooth one has a coefficient at `every` so many places.
    """
    from scipy import sparse

    if not lines.slope:
        return sparse.identity(lines.places, format="csr")
    reach = np.arange(-3 * lines.phases, 3 * lines.phases + 1)
    pixels = reach / lines.phases / np.hypot(1, lines.slope)
    kernel = (
        np.clip((0.5 - np.abs(pixels)) * lines.phases + 0.5, 0, 1) if sharp else np.sinc(pixels) * np.sinc(pixels / 3)
    )
    every = 1 if sharp else every
    kernel *= np.sqrt(every / np.square(kernel).sum())
    used = np.abs(kernel) > 1e-9
    return sparse.diags(kernel[used], reach[used], (lines.places,) * 2, "csc")[:, ::every].tocsr()


def wide_lines(lines: Lines, width: float) -> Sparse:
    """Gaussians with a deviation of `width` pixels, one to each such width and a half."""
    from scipy import sparse

    every, reach = round(1.5 * width * lines.phases), np.arange(-3 * width * lines.phases, 3 * width * lines.phases + 1)
    kernel = np.exp(-0.5 * (reach / width / lines.phases) ** 2)
    kernel *= np.sqrt(every / np.square(kernel).sum())
    inside = np.abs(reach) < lines.places
    return sparse.diags(kernel[inside], reach[inside].astype(int), (lines.places,) * 2, "csc")[:, ::every].tocsr()


def detectors(lines: Lines, period: float) -> tuple[Sparse, Array]:
    """The waves of a `period` in pixels, which need not be whole; and the harmonic of each, from 0."""
    from scipy import sparse

    turns = np.arange(lines.places)[:, None] / lines.phases * np.arange(1, int(period / 2 + 1e-6) + 1) / period
    waves = np.concatenate([np.cos(2 * np.pi * turns), np.sin(2 * np.pi * turns)], 1)
    sizes = np.sqrt(np.square(waves).mean(0))
    waves = waves[:, sizes > 1e-6] / sizes[sizes > 1e-6]
    return sparse.csr_matrix(waves / np.sqrt(waves.shape[1])), np.flatnonzero(sizes > 1e-6) % turns.shape[1]


def scans(lines: Lines, period: float, edge: float) -> Sparse:
    """One level for each scan. An `edge` lies between two of them; both are in pixels."""
    from scipy import sparse

    position = (np.arange(lines.places) / lines.phases - edge) / period
    nearest = np.rint(position).astype(int)
    share = np.clip((position - nearest) * period + 0.5, 0, 1)
    places, after = np.arange(lines.places), nearest - nearest[0] + 1
    basis = sparse.csr_matrix((np.append(share, 1 - share), (np.tile(places, 2), np.append(after, after - 1))))
    basis.eliminate_zeros()
    return basis[:, np.flatnonzero(basis.getnnz(0))]
