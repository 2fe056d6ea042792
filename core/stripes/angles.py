"""Finds the angle of tilted stripes. Parallel lines put their power on one ray of the image's spectrum."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..cancellation import checkpoint
from ..numerics.blocks import ratio
from ..parallel import parallel_map
from ..scenes.scene import Scene
from ..window import Array, Window
from .pattern import Lines
from .transects import Scale, Transects

_SIDE, _WINDOW_CELLS, _MOST_WINDOWS = 256, 4_000_000, 8
_LOWEST_FREQUENCY = 0.1
_STANDS_OUT = 5.5
_SHORTEST_ALONE = 128
"""In a smaller scene, with no other bands to tell, parallel fields look just like tilted stripes."""
_LAYERS, _COMPONENTS = 4, 8


def tilted_lines(scene: Scene, scale: Scale, seed: int) -> tuple[Lines, Array] | None:
    """Roughly, the tilted lines that stand out most in some windows; with the bands that show them best."""
    from scipy.ndimage import median_filter

    extent, bands = scene.layout.extent, len(scale.bands)
    side = scene.layout.tile_size(_SIDE)
    rows, columns = (min(side, each) for each in extent.shape)
    if min(rows, columns) < (32 if bands > 2 else _SHORTEST_ALONE):
        return None
    count = int(np.clip(_WINDOW_CELLS // (rows * columns * bands), 2, _MOST_WINDOWS))
    corners = {
        (min(at.row, extent.rows - rows), min(at.column, extent.columns - columns))
        for at in scene.sample(side, count, seed)
    }
    slopes = np.linspace(-1, 1, 3 * max(rows, columns) | 1)

    def profiles(corner: tuple[int, int]) -> Array:
        image = scale.standard(scene.read(Window(*corner, rows, columns), helpers=False).image)
        across, down = (np.diff(image, 2, axis)[:, ::1, ::1] for axis in (2, 1))
        fields = _surprise(across[:, 1:-1] + down[:, :, 1:-1])
        return np.array([[ray_power(each, 1, slopes) for each in (field, field.T)] for field in fields])

    power = np.sum(list(parallel_map(profiles, sorted(corners))), 0)
    usual = median_filter(power[..., ::4], (1, 1, 15), mode="reflect").repeat(4, -1)[..., : len(slopes)]
    excess = np.log(np.maximum(ratio(power, usual, 1), 0.1))
    excess /= 1.48 * np.median(np.abs(excess), (1, 2), keepdims=True) + 1e-9
    together = excess.mean(0)
    together /= 1.48 * np.median(np.abs(together)) + 1e-9
    # What most bands show comes first, however strong the stripes in a few others are.
    merit = together if together.max() > 2 * _STANDS_OUT else np.maximum(together, excess.max(0))
    by_rows, place = np.unravel_index(merit.argmax(), merit.shape)
    if merit.max() < _STANDS_OUT:
        return None
    lines = replace(Lines.at_angle(90 * int(by_rows), extent.shape), slope=float(slopes[place]))
    best = np.argsort(-excess[:, by_rows, place])[: max(1, np.count_nonzero(excess[:, by_rows, place] > 3))]
    return lines, best[:: -(-len(best) // _LAYERS)]


def sharpened(lines: Lines, transects: Transects, bands: Array | None = None, reach: float | None = None) -> Lines:
    """The `lines` with the slope, within `reach` of theirs, that holds over their whole length."""
    values = transects.values[:, :: 1 + transects.values.size // 8_000_000]
    along = transects.along[:: 1 + transects.values.size // 8_000_000]
    if min(values.shape[:2]) < 8:
        return lines
    reach = reach or 3 / min(_SIDE, lines.length)
    slopes = lines.slope + np.arange(-reach, reach, 0.1 / lines.length)
    fields = _surprise(np.diff(values, 2, 0).T, bands)
    power = np.sum([ray_power(field, along[1] - along[0], slopes, 8) for field in fields], 0)
    top = power > (power.max() + np.median(power)) / 2
    top &= np.abs(slopes - slopes[power.argmax()]) * lines.length < 2
    slope = float(np.average(slopes[top], weights=power[top] - power[top].min() + 1e-9)) if top.any() else lines.slope
    straight = np.abs(slopes).argmin()
    return replace(lines, slope=0.0 if abs(slopes[straight]) * lines.length < 0.1 and top[straight] else slope)


def ray_power(field: Array, spacing: int, slopes: Array, padding: int = 3) -> Array:
    """The power of an (along, across) `field` that is constant on lines of each slope. Its rows lie `spacing` apart."""
    from scipy import fft

    checkpoint()
    frequencies = np.fft.rfftfreq(field.shape[1])
    used = np.flatnonzero(frequencies >= _LOWEST_FREQUENCY)
    length = fft.next_fast_len(padding * len(field))
    spectrum = fft.fft(fft.rfft(field, axis=1)[:, used].T, length, 1)
    power = spectrum.real**2 + spectrum.imag**2
    power /= power.mean(1, keepdims=True) + 1e-20
    places = np.rint(np.outer(frequencies[used] * (spacing * length), slopes)).astype(np.intp) % length
    return np.take_along_axis(power, places, 1).mean(0)


def _surprise(detail: Array, bands: Array | None = None) -> Array:
    """What the other bands do not predict of the detail in `bands`, with rough ground turned down."""
    from scipy.ndimage import uniform_filter

    missing = np.isnan(detail)
    detail = np.where(missing, np.float32(0), detail)
    pixels = detail.reshape(len(detail), -1)
    some = pixels[:, :: 1 + pixels.shape[1] // 20_000].astype(np.float64)
    covariance = some @ some.T
    # With more bands than lines, they would predict each other's stripes too, so only strong components count.
    variances = np.linalg.eigvalsh(covariance)
    ridge = 1e-5 * variances.mean() + 1e-12 + (variances[-_COMPONENTS] if len(some) > _COMPONENTS else 0)
    precision = np.linalg.inv(covariance + ridge * np.eye(len(some)))
    filters = (precision / np.diag(precision)[:, None]).astype(np.float32)
    chosen = slice(None) if bands is None else bands
    fields = (filters[chosen] @ pixels).reshape(-1, *detail.shape[1:]) * ~missing[chosen]
    energy = np.square(fields)
    return fields / np.sqrt(
        np.abs(uniform_filter(energy, (1, 3, 7))) + 0.01 * energy.mean((1, 2), keepdims=True) + 1e-20
    )
