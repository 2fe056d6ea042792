"""A damaged image and its helpers, read a tile at a time from arrays or from files."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ..messages import RasterMendError, tr
from ..numerics.blocks import cell_sums
from ..numerics.smooth import Background
from ..parallel import Item as Item
from ..parallel import Result as Result
from ..parallel import parallel_map
from ..window import Array, Window
from .tile import COARSE, Coarse, Helper, Tile

CENSUS_CELL = 32
THRIFTY_PIXELS = 2_000_000
"""Beyond this a full fit takes more than a few seconds, and speed starts to matter more than its last per cent."""
EFFORTS = ("automatic", "full", "quick")
_FEWEST_WINDOWS = 16
_MOST_TILE_CELLS = 5_000_000  # Bounds a thread's memory. It is no option, since results would then vary with it.
_LATTICE_CELLS = 1_000_000


@dataclass(frozen=True)
class Layout:
    """What is known of a scene without reading a pixel."""

    bands: int
    rows: int
    columns: int
    reference_bands: Sequence[int] = ()
    coarse_bands: int = 0
    coarse_factor: int = 1
    has_classes: bool = False
    bad_bands: Sequence[int] = ()
    scales: Sequence[tuple[float, float]] = ()
    """Scale and offset from stored to physical values, per band, where declared."""
    is_modis: bool = False
    """Whether the file names MODIS as its sensor."""
    wavelengths: Sequence[float] = ()
    """In nanometres, if every band has one."""
    aspect: float = 1.0
    """A pixel's height on the ground, over its width."""
    wraps: bool = False
    """Whether the last column adjoins the first, as on a global grid."""
    turns: Sequence[float] = ()
    """If some bands are angles: for each band a full circle in stored units, or 0."""
    is_terrain: bool = False
    """Whether the one band holds heights."""
    effort: str = "automatic"
    """One of `EFFORTS`."""
    data_kind: str = "automatic"
    """What the user said that the values are."""

    @property
    def extent(self) -> Window:
        return Window(0, 0, self.rows, self.columns)

    @property
    def thrifty(self) -> bool:
        """Whether the recommended methods give up a little accuracy for half the time."""
        return self.effort == "quick" or (self.effort == "automatic" and self.rows * self.columns > THRIFTY_PIXELS)

    @property
    def helpers(self) -> dict[Helper, int]:
        """Each helper image's number of bands."""
        references = {Helper("references", number): bands for number, bands in enumerate(self.reference_bands)}
        return {**references, COARSE: self.coarse_bands} if self.coarse_bands else references

    def with_helpers(self, helpers: Mapping[Helper, int]) -> Layout:
        references = [bands for helper, bands in helpers.items() if helper != COARSE]
        return replace(self, reference_bands=references, coarse_bands=helpers.get(COARSE, 0))

    @property
    def lattice_step(self) -> int:
        """Odd and no multiple of 5, so that it does not lock on to the period of detectors."""
        least = max(1, int(np.ceil(np.sqrt(self.bands * self.rows * self.columns / _LATTICE_CELLS))))
        return next(step for step in range(least, least + 5) if step % 2 and step % 5)

    def on_lattice(self, values: Array, window: Window) -> Array:
        """The (bands, pixels) of the census's lattice among `values`, which cover `window`."""
        step = self.lattice_step
        return values[:, -window.row % step :: step, -window.column % step :: step].reshape(len(values), -1)

    def tile_size(self, preferred: int = 512) -> int:
        """The side of a tile. It depends on the band count alone, so results never vary with the machine."""
        bands = max(self.bands, sum(self.helpers.values()) // 2)
        size = preferred
        while size > 32 and size * size * bands > _MOST_TILE_CELLS:
            size = 1 << ((size - 1).bit_length() - 1)
        return size


@dataclass
class Census:
    """Valid and gap cells per band in squares of `CENSUS_CELL` pixels. Gap counts may be approximate.

    `lattice` is a (bands, pixels) sample from every `Layout.lattice_step` rows and columns, NaN where not valid.
    """

    valid: Array
    gaps: Array
    lattice: Array = field(default_factory=lambda: np.zeros((0, 0)))


class Scene(ABC):
    """What a method's ``fit`` learns from. Its samples are cut to `sample_share`, to make a second fit cheap."""

    layout: Layout
    sample_share: float = 1
    map = staticmethod(parallel_map)

    @abstractmethod
    def read(self, inner: Window, halo: int = 0, *, helpers: bool = True) -> Tile:
        """The tile at `inner`, with as much of its halo as the scene has."""

    def tiles(self, preferred: int = 512) -> list[Window]:
        return self.layout.extent.tiles(self.layout.tile_size(preferred))

    @cached_property
    def census(self) -> Census:
        extent = self.layout.extent
        tile = self.read(extent, helpers=False)
        valid, gaps = (cell_sums(cells, extent, CENSUS_CELL) for cells in (~np.isnan(tile.image), tile.gaps))
        return Census(valid, gaps, self.layout.on_lattice(tile.image, extent).copy())

    @cached_property
    def background(self) -> Background:
        """A smooth, coarse picture of the whole scene, for holes that are larger than a halo."""
        return Background(self, lambda window: self.read(window, helpers=False).image)

    def counts(self, per_cell: Array, size: int) -> Array:
        """A (rows, columns) census count summed over each window of ``extent.tiles(size)``."""
        return cell_sums(per_cell.astype(np.int64), Window(0, 0, *per_cell.shape), size // CENSUS_CELL).ravel()

    def sample(
        self, size: int, count: int, seed: int, *, bands: Sequence[int] | None = None, near_gaps: bool = False
    ) -> list[Window]:
        """Up to `count` windows with valid cells, spread over the scene; all of them if there are no more.

        `size` is a multiple of `CENSUS_CELL`. With `near_gaps`, windows are drawn in proportion to
        their gaps, so that what is measured in them is typical of the damage.
        """
        count = max(min(count, _FEWEST_WINDOWS), int(count * self.sample_share))
        chosen = slice(None) if bands is None else list(bands)
        weights = self.counts(self.census.valid[chosen].sum(0), size)
        gaps = self.counts(self.census.gaps[chosen].sum(0), size)
        if near_gaps and (gaps * weights).any():
            weights = gaps * (weights > 0)
        windows = self.layout.extent.tiles(size)
        return [windows[number] for number in spread(weights, count, seed)]

    def sample_pixels(self, limit: int, seed: int, *, bands: Sequence[int] | None = None) -> Array:
        """About `limit` pixels from all over the scene as (bands, pixels), each valid in one of `bands`."""
        layout = self.layout
        size = 32 if layout.bands > 32 else 64
        windows = self.sample(size, max(48, limit // size**2), seed, bands=bands)
        each = max(1, limit // max(1, len(windows)))
        whole = layout.rows * layout.columns <= limit

        def pixels_of(window: Window) -> Array:
            pixels = self.read(window, helpers=False).image.reshape(layout.bands, -1)
            useful = np.flatnonzero(~np.isnan(pixels if bands is None else pixels[list(bands)]).all(0))
            if not whole and len(useful) > each:
                useful = np.sort(window_generator(seed, window).choice(useful, each, replace=False))
            return pixels[:, useful]

        return np.concatenate([np.empty((layout.bands, 0), np.float32), *parallel_map(pixels_of, windows)], 1)


def window_generator(seed: int, window: Window) -> np.random.Generator:
    """Random numbers that depend on the place, not on the order in which threads get there."""
    return np.random.default_rng([seed, window.row, window.column])


def spread(weights: Array, count: int, seed: int) -> Array:
    """Up to `count` indices of positive weights: one by weight from each equal share of the total."""
    candidates = np.flatnonzero(weights > 0)
    if len(candidates) <= count:
        return candidates
    total = np.cumsum(weights, dtype=np.float64)
    marks = (np.arange(count) + np.random.default_rng(seed).random(count)) * total[-1] / count
    return np.unique(np.searchsorted(total, marks, side="right"))


def working_type(stored: np.dtype) -> type:
    """The smallest float type that holds every value of `stored`."""
    return np.float32 if np.can_cast(stored, np.float32) else np.float64


def as_image(values: Array, name: str, size: tuple[int, ...] | None = None) -> Array:
    """A floating-point copy of a real (bands, rows, columns) array, with NaN for masked and infinite values."""
    if np.ndim(values) != 3 or not np.size(values) or np.asarray(values).dtype.kind not in "buif":
        raise RasterMendError(
            tr(
                "{name} must be a real array of (bands, rows, columns), but is {dtype} with shape {shape}.",
                name=name,
                dtype=np.asarray(values).dtype,
                shape=np.shape(values),
            )
        )
    if size is not None:
        require_shape(name, np.shape(values)[1:], size)
    image: Array = np.array(values, working_type(np.asarray(values).dtype), order="C")
    image[np.ma.getmaskarray(values) | np.isinf(image)] = np.nan
    return image


def require_shape(name: str, shape: tuple[int, ...], *allowed: tuple[int, ...]) -> None:
    if shape not in allowed:
        raise RasterMendError(
            tr("{name} has shape {shape}, but {expected} is needed.", name=name, shape=shape, expected=allowed[0])
        )


class ArrayScene(Scene):
    """A scene held in memory. Every masked or NaN cell is a gap; helpers mark theirs with NaN."""

    def __init__(
        self,
        image: Array,
        mask: Array | None = None,
        *,
        references: Sequence[Array] = (),
        coarse: Array | None = None,
        factor: int | None = None,
        classes: Array | None = None,
    ) -> None:
        self.image = as_image(image, "image")
        bands, rows, columns = self.image.shape
        if mask is not None:
            require_shape("mask", np.shape(mask), self.image.shape, (rows, columns), (1, rows, columns))
            self.image[np.broadcast_to(np.asarray(mask, bool), self.image.shape)] = np.nan
        self.references = [as_image(each, "reference", (rows, columns)) for each in references]
        self.classes = (
            None if classes is None else as_image(np.asanyarray(classes)[None], "classes", (rows, columns))[0]
        )
        self.layout = Layout(
            bands, rows, columns, [len(each) for each in self.references], has_classes=classes is not None
        )
        self.coarse = None if coarse is None else as_image(coarse, "coarse")
        if self.coarse is not None:
            factor = factor or -(-max(rows, columns) // max(self.coarse.shape[1:]))
            self.layout = replace(self.layout, coarse_bands=len(self.coarse), coarse_factor=factor)
            require_shape("coarse", self.coarse.shape[1:], self.layout.extent.cells(factor).shape)

    def read(self, inner: Window, halo: int = 0, *, helpers: bool = True) -> Tile:
        window = inner.grown(halo).clipped(self.layout.extent)
        image = self.image[window.index].copy()
        tile = Tile(window, inner, image, np.isnan(image))
        if helpers:
            tile.references = [each[window.index].copy() for each in self.references]
            tile.classes = None if self.classes is None else self.classes[window.index].copy()
            if self.coarse is not None:
                factor = self.layout.coarse_factor
                tile.coarse = Coarse(self.coarse[window.cells(factor).index].copy(), factor, (0, 0), window)
        return tile
