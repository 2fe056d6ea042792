"""What a raster's values show of themselves: hard limits, class codes, and a fill value that nobody declared."""

from __future__ import annotations

import numpy as np

from ..parallel import parallel_map
from ..scenes.scene import Scene
from ..window import Array

DATA_KINDS = ("automatic", "continuous", "codes", "angles", "logarithmic", "terrain")
_FEWEST_VALUES = 200
_PILE = 0.005  # The share of the cells at one value that shows a limit or a fill, and is no chance.
_MOST_GUESSED_CODES, _MOST_CONSECUTIVE_CODES = 64, 24
_FILL_VALUES = (-99, -999, -9999, -99999, -999999, 9999, 99999, -128, -32768, -32767)
_ALSO_MEASURED = (0, 127, 255, 32767, 65535)
"""Fill values that saturation and dark ground give too, so they need more evidence."""


def hard_limits(scene: Scene) -> Array:
    """(bands, 2): the lowest and highest that each band can be, infinite where the data shows no limit."""
    scales = scene.layout.scales or [(1.0, 0.0)] * scene.layout.bands
    return np.array([_limits(_known(values), *scale) for values, scale in zip(scene.census.lattice, scales)])


def _limits(values: Array, scale: float, offset: float) -> tuple[float, float]:
    if len(values) < _FEWEST_VALUES or values.min() == values.max():
        return -np.inf, np.inf
    low, high = -saturation_level(-values), saturation_level(values)
    if scale > 0:
        natural = _natural_range(values * scale + offset)
        low, high = max(low, (natural[0] - offset) / scale), min(high, (natural[1] - offset) / scale)
    return low, high


def saturation_level(values: Array) -> float:
    """The highest value if the data piles up there, as it does at saturation."""
    highest = values.max()
    count = np.count_nonzero(values == highest)
    if count < max(_PILE * len(values), 10):
        return np.inf
    return float(highest) if count > np.count_nonzero(values == values[values < highest].max()) else np.inf


def _natural_range(values: Array) -> tuple[float, float]:
    """Amounts are not negative, and indices, shares and percentages that come near their ends stay within them."""
    lowest, highest = values.min(), values.max()
    low, high = 0.0 if 0 <= lowest < highest - lowest else -np.inf, np.inf
    for end in (1.0, 100.0, 10000.0):
        if -end <= lowest and highest <= end:
            # Heights can end just under 100 by chance, so for that the values must crowd there.
            near, least = (0.5, 0) if end == 1 else (0.97, _PILE)
            if np.mean(values > near * end) > least:
                high = end
            if lowest < 0 and (np.mean(values < -near * end) > least or high == end):
                low = -end
            break
    return low, high


def codes_of(scene: Scene) -> list[Array]:
    """The distinct values of each band's sample."""
    return [np.unique(_known(values)) for values in scene.census.lattice]


def holds_codes(scene: Scene) -> bool:
    return len(code_bands(scene)) == scene.layout.bands


def code_bands(scene: Scene) -> list[int]:
    """The bands with a few whole numbers that lie in patches, as classes do and measurements do not."""
    few = [len(np.unique(_known(values[:20_000]))) <= _MOST_GUESSED_CODES for values in scene.census.lattice]
    codes = {band: np.unique(_known(scene.census.lattice[band])) for band in np.flatnonzero(few).tolist()}
    codes = {
        band: each for band, each in codes.items() if 1 < len(each) <= _MOST_GUESSED_CODES and not (each % 1).any()
    }
    windows = scene.sample(64, 24, 0) if codes else []
    images = list(parallel_map(lambda window: scene.read(window, helpers=False).image, windows))
    return [band for band, each in codes.items() if _in_patches([image[band] for image in images], each)]


def _in_patches(images: list[Array], codes: Array) -> bool:
    pairs = np.concatenate(
        [[lines[:-1].ravel(), lines[1:].ravel()] for image in images for lines in (image, image.T)], 1
    )
    ranks = np.searchsorted(codes, pairs[:, ~np.isnan(pairs).any(0)])
    if ranks.shape[1] < _FEWEST_VALUES:
        return False
    steps = np.abs(ranks[0] - ranks[1])
    # Dry ground in a rain map is one large patch, so the commonest value does not count.
    others = ranks[0] != np.bincount(ranks[0]).argmax()
    if not others.any() or np.mean(steps[others] == 0) < 0.5:
        return False
    spacing = np.diff(codes)
    if np.mean(spacing == spacing.min()) < 0.75 or len(codes) == 2:
        return True
    # Evenly spaced values may be terraces of a smooth surface, which only ever meet the next level.
    return len(codes) <= _MOST_CONSECUTIVE_CODES and bool(steps.any()) and bool(np.mean(steps[steps > 0] > 1) > 0.2)


def undeclared_fill(pixels: Array) -> tuple[float, float] | None:
    """A repeated value far from all the others in a (bands, pixels) sample, and its share of the valid cells."""
    pixels = pixels[:: 1 + len(pixels) // 16]
    known = _known(pixels.ravel())
    if len(known) < _FEWEST_VALUES:
        return None
    for value in (known.min(), known.max()):
        has_it = pixels == value
        rest = known[known != value]
        if len(rest) < 20 or rest.min() == rest.max():
            continue
        usual = is_usual_fill(value)
        span = max(np.subtract(*np.percentile(rest, (99.9, 0.1))), 1e-30)
        apart = max(rest.min() - value, value - rest.max()) / span
        if value in _ALSO_MEASURED:
            # These also come of saturation, in a few cells or in some bands only.
            has_it = has_it.all(0) & np.ones_like(has_it)
            found = has_it.mean() > _PILE and (apart > 0.1 or (value != 0 and _white_gaps(pixels, value, 0.2 * span)))
        else:
            found = (usual and apart > 0.1) or (apart > 10 and has_it.sum() >= 5)
        if found:
            return float(value), float(np.count_nonzero(has_it) / len(known))
    return None


def helper_fill(pixels: Array) -> float | None:
    """The same for a helper, where 0 in each of several bands is enough: little is lost if it was a measurement."""
    found = undeclared_fill(pixels)
    if found is None and len(pixels) > 1 and _PILE < np.mean((pixels == 0).all(0)) < 1:
        return 0.0
    return None if found is None else found[0]


def is_usual_fill(value: float | None) -> bool:
    return value is not None and (value in _FILL_VALUES or abs(value) >= 1e9)


def shows_ground(values: Array) -> Array:
    """The pixels of a helper that hold data, and not one of the usual fill values in every band."""
    return ~(np.isnan(values) | np.isin(values, (*_FILL_VALUES, *_ALSO_MEASURED))).all(0)


def filled_with(values: Array, value: float) -> Array:
    """The cells that hold an undeclared fill. A value that can be a measurement counts only in all bands at once."""
    cells: Array = values == value
    return cells & cells.all(0) if value in _ALSO_MEASURED else cells


def _white_gaps(pixels: Array, value: float, near: float) -> bool:
    """Ground that saturates every band is also nearly white in places, and a fill is not."""
    distance = np.abs(pixels - value).max(0)
    count = np.count_nonzero(distance == 0)
    return len(pixels) > 1 and np.count_nonzero(distance <= near) - count < 0.2 * count


def _known(values: Array) -> Array:
    return values[~np.isnan(values)].astype(np.float64)
