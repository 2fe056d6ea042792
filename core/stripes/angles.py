"""Finds the angle of tilted stripes. Parallel lines put their power on one ray of the image's spectrum."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..cancellation import checkpoint
from ..numerics.blocks import ratio
from ..parallel import parallel_map
from ..scenes.bands import MOST_BANDS
from ..scenes.scene import Layout, Scene
from ..window import Array, Window
from .pattern import Lines
from .transects import Scale, Transects

_SIDE, _WINDOW_CELLS, _MOST_WINDOWS = 256, 4_000_000, 8
_LOWEST_FREQUENCY = 0.1
"""In cycles to the pixel. Below it a ray holds mostly ground."""
_STANDS_OUT = 5.5
"""In robust deviations, which chance hardly reaches among some hundreds of directions."""
_SHORTEST_ALONE = 128
"""In a smaller scene, with no other bands to tell, parallel fields look just like tilted stripes."""
_LAYERS, _COMPONENTS = 4, 8
_PEAK = 30
"""Times the median power around it. By chance, the highest of a window's 33,000 frequencies has about 15."""
_FEWEST_WAVES, _MOST_RIPPLES = 6, 2
"""A peak with fewer waves to a window has too few frequencies around it to be compared with."""


@dataclass(frozen=True)
class Tilt:
    """Rough `lines`, and the `bands` that show them best. Ripples have one `frequency` across them."""

    lines: Lines
    bands: Array
    reach: float
    frequency: float | None = None

    def reaches(self, lines: Lines) -> bool:
        return bool(abs((lines.angle - self.lines.angle + 90) % 180 - 90) < np.degrees(self.reach))


def find_tilts(scene: Scene, scale: Scale, seed: int) -> list[Tilt]:
    """The ripples and the ray that stand out in some windows."""
    extent, bands = scene.layout.extent, len(scale.bands)
    # The tiles of a scene in several batches are heavy, so its windows are smaller.
    side = Layout(min(scene.layout.bands, 2 * MOST_BANDS), *extent.shape).tile_size(_SIDE)
    rows, columns = (min(side, each) for each in extent.shape)
    if min(rows, columns) < (32 if bands > 2 else _SHORTEST_ALONE):
        return []
    count = int(np.clip(_WINDOW_CELLS // (rows * columns * bands), 2, _MOST_WINDOWS))
    corners = {
        (min(at.row, extent.rows - rows), min(at.column, extent.columns - columns))
        for at in scene.sample(side, count, seed)
    }
    slopes = np.linspace(-1, 1, 3 * max(rows, columns) | 1)
    some = np.arange(bands)[:: -(-bands // _COMPONENTS)]

    def spectra(corner: tuple[int, int]) -> tuple[Array, Array]:
        image = scale.read(scene, Window(*corner, rows, columns))
        fields = _surprise(np.diff(image[:, 1:-1], 2, 2) + np.diff(image[:, :, 1:-1], 2, 1))
        rays = np.array([[ray_power(each, 1, slopes) for each in (field, field.T)] for field in fields])
        return rays, np.array([_spectrum(band) for band in image[some]])

    rays, power = (np.sum(each, 0) for each in zip(*parallel_map(spectra, sorted(corners))))
    tilts = _ripples(power, some, extent.shape)
    ray = _ray(rays, slopes, extent.shape)
    if ray is None:
        return tilts
    # A ray's high frequencies give the finer angle. Strong ripples leave false rays, so they are removed first.
    same = [each for each in tilts if each.reaches(ray.lines)]
    return [ray, *(each for each in tilts if each is not same[0])] if same else [*tilts, ray]


def _ray(power: Array, slopes: Array, shape: tuple[int, int]) -> Tilt | None:
    from scipy.ndimage import median_filter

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
    lines = replace(Lines.at_angle(90 * int(by_rows), shape), slope=float(slopes[place]))
    best = np.argsort(-excess[:, by_rows, place])[: max(1, np.count_nonzero(excess[:, by_rows, place] > 3))]
    return Tilt(lines, best[:: -(-len(best) // _LAYERS)], 3 / min(_SIDE, lines.length))


def _spectrum(band: Array) -> Array:
    """Of the band's curvature, which is clipped so that a few bright targets do not drown the rest."""
    from scipy import fft

    detail = np.diff(band[1:-1], 2, 1) + np.diff(band[:, 1:-1], 2, 0)
    known = np.abs(detail[~np.isnan(detail)])
    limit = (np.percentile(known, 95) if len(known) else 0) + 1e-12
    taper = np.outer(*map(np.hanning, detail.shape))
    return np.abs(fft.fft2((np.nan_to_num(detail / limit).clip(-1, 1) * taper).astype(np.float32))) ** 2


def _ripples(power: Array, bands: Array, shape: tuple[int, int]) -> list[Tilt]:
    """A ripple's power lies in one peak, which the mean along its ray would hide."""
    from scipy.ndimage import uniform_filter

    # A geometric mean is hardly raised by the peak itself. That of a periodogram is 0.81 of its median.
    logs = np.log(power + 1e-12)
    excess = logs - uniform_filter(logs, (1, 11, 11), mode="wrap") + np.log(0.81)
    down, across = np.meshgrid(*map(np.fft.fftfreq, power.shape[1:]), indexing="ij")
    side = min(power.shape[1:])
    # The columns and the rows are tried anyway, and the edges of a window put their power there.
    tilted = (np.hypot(down, across) * side >= _FEWEST_WAVES) & (np.minimum(abs(down), abs(across)) * side > 0.5)
    peaks = tilted & (across > 0) & (excess.max(0) > np.log(_PEAK))
    tilts: list[Tilt] = []
    for row, column in np.argwhere(peaks)[np.argsort(-excess.max(0)[peaks])]:
        wave = down[row, column], across[row, column]
        frequency = float(max(np.abs(wave)))
        lines = Lines.at_angle(float(np.degrees(np.arctan2(*wave))), shape)
        if len(tilts) < _MOST_RIPPLES and not any(each.reaches(lines) for each in tilts):
            best = bands[[excess[:, row, column].argmax()]]
            tilts.append(Tilt(lines, best, 3 / side / frequency, frequency))
    return tilts


def sharpened(tilt: Tilt, transects: Transects) -> Lines:
    """The lines with the slope, within the tilt's reach, that holds over their whole length."""
    lines, every = tilt.lines, 1 + transects.values.size // 8_000_000
    values, along = transects.values[:, ::every], transects.along[::every]
    if min(values.shape[:2]) < 8:
        return lines
    slopes = lines.slope + np.arange(-tilt.reach, tilt.reach, 0.1 / lines.length)
    if tilt.frequency is None:
        some = np.union1d(tilt.bands, np.arange(0, values.shape[2], 1 + values.shape[2] // (4 * _COMPONENTS)))
        fields, lobe = _surprise(np.diff(values[..., some], 2, 0).T, np.searchsorted(some, tilt.bands)), 2.0
        power = np.sum([ray_power(field, along[1] - along[0], slopes, 8) for field in fields], 0)
    else:
        field, lobe = np.nan_to_num(np.diff(values[..., tilt.bands[0]], 1, 0).T), 2 / tilt.frequency
        power = _ripple_power(field, along, slopes, tilt.frequency, tilt.reach * tilt.frequency / 2)
    top = power > (power.max() + np.median(power)) / 2
    top &= np.abs(slopes - slopes[power.argmax()]) * lines.length < lobe
    slope = float(np.average(slopes[top], weights=power[top] - power[top].min() + 1e-9)) if top.any() else lines.slope
    straight = np.abs(slopes).argmin()
    return replace(lines, slope=0.0 if abs(slopes[straight]) * lines.length < 0.1 and top[straight] else slope)


def _ripple_power(field: Array, along: Array, slopes: Array, near: float, reach: float) -> Array:
    """As `ray_power`, at the one frequency that is strongest within `reach` of `near`."""
    frequencies = np.arange(near - reach, near + reach, 1 / 16 / field.shape[1])
    rows = field @ np.exp(-2j * np.pi * np.outer(np.arange(field.shape[1]), frequencies)).astype(np.complex64)
    best = np.abs(np.fft.fft(rows, 4 * len(rows), 0)).max(0).argmax()
    return np.array([abs(np.exp(-2j * np.pi * frequencies[best] * slope * along) @ rows[:, best]) for slope in slopes])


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
