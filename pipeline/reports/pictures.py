"""Small pictures of a scene, gathered tile by tile."""

from __future__ import annotations

import struct
import zlib
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from ...core.messages import tr
from ...core.numerics.smooth import self_filled
from ...core.scenes.scene import Scene
from ...core.window import Array, Window
from . import markup
from .markup import Html

if TYPE_CHECKING:
    from ..rasters.description import BandProfile

STATE_COLOURS = ((222, 226, 230), (0, 114, 178), (230, 159, 0), (200, 30, 60))
"""Valid, filled, by fallback, left."""
RAMP = ((30, 20, 80), (130, 40, 130), (220, 80, 80), (250, 170, 50), (250, 245, 170))
_OVERVIEW_SIDE, _CROP_SIDE = 600, 128
_STEEP_SLOPE = 0.6
_TRUE_COLOUR_NM = (655, 560, 480)


class Canvas:
    """Some channels of a `window` of the scene, thinned to a picture's size. Threads may paste at once."""

    def __init__(self, window: Window, channels: int) -> None:
        self.window = window
        # An odd step does not lock on to detector periods, which would show only dead rows or none.
        self._step = next(
            step for step in range(-(-max(window.shape) // _OVERVIEW_SIDE), 10**6) if step % 2 and step % 5
        )
        self.values = np.full((channels, *(-(-side // self._step) for side in window.shape)), np.nan, np.float32)

    def paste(self, window: Window, channels: Sequence[Array]) -> None:
        """Take what is needed from the `channels` of one tile."""
        part, step = window.clipped(self.window), self._step
        if not min(part.shape):
            return
        row, column = -((self.window.row - part.row) // step), -((self.window.column - part.column) // step)
        top, left = self.window.row + row * step - part.row, self.window.column + column * step - part.column
        for target, values in zip(self.values, channels):
            thinned = values[part.within(window)][top::step, left::step]
            target[row : row + thinned.shape[0], column : column + thinned.shape[1]] = thinned


def overview_and_zoom(extent: Window, crop: Window, channels: int) -> list[Canvas]:
    """A scene that is no larger than the crop needs no zoom."""
    return [Canvas(window, channels) for window in dict.fromkeys((extent, crop))]


def telling_crop(scene: Scene, bands: Sequence[int], size: int = _CROP_SIDE) -> Window:
    """A window with both gaps and detail."""

    def interest(window: Window) -> float:
        tile = scene.read(window, helpers=False)
        values, share = tile.image[bands[0]], tile.gaps[list(bands)].mean()
        values = values[~np.isnan(values)]
        spread = np.subtract(*np.percentile(values, (80, 20))) if values.size else 0
        return float(spread * values.size * (min(share, 0.3) + 1e-3))

    size = scene.layout.tile_size(size)
    return max(
        scene.sample(size, 12, 0, bands=bands, near_gaps=True), key=interest, default=scene.layout.extent.tiles(size)[0]
    )


def wavelengths_nm(bands: Sequence[BandProfile]) -> Array | None:
    from ..rasters.description import wavelengths_of  # The report of an array needs no GDAL.

    values = wavelengths_of(bands)
    return np.array(values) if values else None


def display_bands(profiles: Sequence[BandProfile], among: Sequence[int]) -> list[int]:
    """Red, green and blue from the bands `among`, as near true colour as is known; or one band for grey."""
    among = list(among) or [0]
    if len(among) < 3:
        return among[:1]
    wavelengths = wavelengths_nm([profiles[band] for band in among])
    if wavelengths is not None:
        chosen = [among[int(np.abs(wavelengths - target).argmin())] for target in _TRUE_COLOUR_NM]
        if len(set(chosen)) == 3:
            return chosen
    if len(profiles) == 3:
        return among
    return among[2::-1] if len(among) <= 16 else [among[len(among) * share // 16] for share in (8, 4, 1)]


def bands_by_roles(roles: Sequence[str], bands: int) -> list[int]:
    """True colour, or else false colour, or else as `display_bands` chooses with nothing to go by."""
    for wanted in (("red", "green", "blue"), ("nir", "red", "green"), ("swir1", "nir", "red")):
        if set(wanted) <= set(roles):
            return [list(roles).index(role) for role in wanted]
    return [0] if bands < 3 else [0, 1, 2] if bands == 3 else [2, 1, 0]


def stretch_of(values: Array) -> Array:
    """(channels, 2): the 2nd and 98th percentiles."""
    known = [channel[np.isfinite(channel)] for channel in values]
    return np.array([np.percentile(channel, (2, 98)) if channel.size else (0, 1) for channel in known], np.float64)


def stretched(values: Array, stretch: Array) -> Array:
    """One or three channels as RGB bytes; missing cells are black."""
    low, high = stretch.T[:, :, None, None]
    shares = np.clip((values - low) / np.where(high > low, high - low, 1), 0, 1)
    return np.broadcast_to(np.nan_to_num(12 + 243 * shares).astype(np.uint8), (3, *values.shape[1:]))


def hillshades(images: Sequence[Array], aspect: float) -> list[Array]:
    """(1, rows, columns) heights as RGB bytes, lit from the upper left; missing cells are black.

    The units of height are seldom known, so all are steepened until the last one's relief shows well.
    """
    slopes = [np.gradient(np.pad(self_filled(each)[0].astype(np.float64), 1, "edge"), aspect, 1) for each in images]
    steepness = np.hypot(*slopes[-1])
    steepness = steepness[steepness > 0]
    scale = _STEEP_SLOPE / np.percentile(steepness, 90) if steepness.size else 1
    lit = [
        (0.5**0.5 + 0.5 * scale * (down + across)) / np.sqrt(1 + scale**2 * (down**2 + across**2))
        for down, across in slopes
    ]
    return [stretched(light[None, 1:-1, 1:-1] + 0 * each, np.array([[0, 1]])) for light, each in zip(lit, images)]


def ramped(values: Array, highest: float) -> Array:
    """Values from 0 to `highest` in the colours of `RAMP`; missing cells are grey."""
    shares = np.nan_to_num(values / (highest or 1))
    colours = [np.interp(shares, np.linspace(0, 1, len(RAMP)), channel) for channel in zip(*RAMP)]
    return np.where(np.isnan(values), np.reshape(STATE_COLOURS[0], (3, 1, 1)), colours).astype(np.uint8)


def ramp_legend(highest: float, missing: str) -> Html:
    """The key to `ramped`."""
    labels = [f"{value:.3g}" if value < 999 else f"{value:,.0f}" for value in np.linspace(0, highest, len(RAMP))]
    labels[-1] = "≥ " + labels[-1]
    return markup.legend([*zip(RAMP, labels), (STATE_COLOURS[0], missing)])


def coded(states: Array) -> Array:
    """The FILLED layer's codes in their colours; the outside is white."""
    palette = np.array([*STATE_COLOURS, (255, 255, 255)], np.uint8)
    return np.moveaxis(palette[np.minimum(np.nan_to_num(states, nan=255), 4).astype(np.intp)], -1, 0)


def outlined(rgb: Array, window: Window, areas: Sequence[Window]) -> Array:
    """A picture of `window` with a frame around each of the `areas`."""
    rgb, scale = rgb.copy(), rgb.shape[1] / window.rows
    for area in (area for area in areas if area.overlaps(window)):
        place = (area.row - window.row, area.column - window.column, *area.shape)
        inner, whole = Window(*(round(value * scale) for value in place)), Window(0, 0, *rgb.shape[1:])
        frame = np.zeros(whole.shape, bool)
        frame[inner.grown(1 + max(whole.shape) // 300).clipped(whole).index] = True
        frame[inner.clipped(whole).index] = False
        rgb[:, frame] = np.reshape(STATE_COLOURS[2], (3, 1))
    return rgb


def png(rgb: Array) -> bytes:
    def chunk(name: bytes, data: bytes) -> bytes:
        return struct.pack(">I", len(data)) + name + data + struct.pack(">I", zlib.crc32(name + data))

    _, rows, columns = rgb.shape
    lines = np.pad(np.moveaxis(rgb, 0, -1).reshape(rows, -1), ((0, 0), (1, 0)))
    header = struct.pack(">IIBBBBB", columns, rows, 8, 2, 0, 0, 0)
    return (
        b"\x89PNG\r\n\x1a\n"
        + chunk(b"IHDR", header)
        + chunk(b"IDAT", zlib.compress(lines.tobytes(), 3))
        + chunk(b"IEND", b"")
    )


def pictures(captioned: Sequence[tuple[str, Array]], across: int = 3) -> Html:
    """RGB arrays side by side, with captions."""
    shown = [(caption, _image(rgb, across, caption)) for caption, rgb in captioned]
    return markup.gallery(shown, across, "pictures")


def before_and_after(pair: Sequence[Array], caption: str = "", across: int = 1) -> Html:
    """As wide as one of so many pictures `across`."""
    sides = tr("Left: before. Right: after. Drag the slider.")
    images = _image(pair[0], across, tr("Before")), _image(pair[1], across, tr("After"))
    return markup.slider(*images, f"{caption}. {sides}" if caption else sides)


def _image(rgb: Array, across: int, description: str) -> Html:
    rows, columns = rgb.shape[1:]
    width = max(8, min(markup.PAGE_WIDTH // across - 6, 600 * columns // rows))
    # Viewers blur what they enlarge, so pixels are repeated here.
    times = min(8, -(-width // columns))
    return markup.image(png(rgb.repeat(times, 1).repeat(times, 2)), "png", width, description)
