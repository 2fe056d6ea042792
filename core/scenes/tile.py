"""What a method is given, and what it gives back."""

from __future__ import annotations

import copy
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..messages import tr
from ..numerics.blocks import repeated
from ..window import Array, Window


class Helper(NamedTuple):
    """Names a helper image: the `kind` of parameter that gave it, and its `number` among those, from 0.

    Code that treats all helpers alike goes through `Tile.helpers` and `Layout.helpers`, and so serves any new kind.
    """

    kind: str
    number: int = 0

    @property
    def title(self) -> str:
        return tr("The coarse image") if self == COARSE else tr("Reference {number}", number=self.number + 1)

    @property
    def parameter(self) -> str:
        return "COARSE" if self == COARSE else f"REFERENCES {self.number + 1}"


COARSE = Helper("coarse")


@dataclass
class Coarse:
    """The pixels of a coarse image that cover a tile, NaN where missing.

    Each is `factor` fine pixels wide. `shift` is how far the coarse grid starts above and left of
    the scene's corner, in fine pixels.
    """

    values: Array
    factor: int
    shift: tuple[int, int]
    tile: Window

    @property
    def window(self) -> Window:
        """The tile, in fine pixels counted from the coarse grid's corner."""
        return Window(self.tile.row + self.shift[0], self.tile.column + self.shift[1], *self.tile.shape)

    @property
    def cells(self) -> Window:
        return self.window.cells(self.factor)

    def expanded(self, values: Array | None = None) -> Array:
        """The coarse image, or other `values` on its grid, repeated onto the tile's pixels."""
        values = self.values if values is None else values
        return values if self.factor == 1 else repeated(values, self.cells, self.factor, self.window)

    def lost(self) -> Array:
        """The tile's pixels at which a band is missing."""
        return self.expanded(np.isnan(self.values).any(0))


@dataclass
class Tile:
    """A piece of a scene with its halo. Floating point, and NaN wherever a cell is not valid.

    The arrays cover `window`; results are needed on `inner` only. `gaps` marks the missing cells
    that are inside the image. Among them, `rim` cells are valid but contaminated, so they are neither used nor
    replaced. `left` cells are no gaps only because the user chose to leave their holes. Standard errors are wanted
    only `with_errors`.
    """

    window: Window
    inner: Window
    image: Array
    gaps: Array
    references: Sequence[Array] = ()
    coarse: Coarse | None = None
    classes: Array | None = None
    rim: Array | None = None
    left: Array | None = None
    with_errors: bool = True

    @property
    def core(self) -> tuple[Any, slice, slice]:
        """Cuts the halo off an array."""
        return self.inner.within(self.window)

    @cached_property
    def wanted(self) -> Array:
        """The gaps, less those in the halo and the rim."""
        wanted = np.zeros_like(self.gaps)
        wanted[self.core] = self.gaps[self.core] if self.rim is None else (self.gaps > self.rim)[self.core]
        return wanted

    @property
    def helpers(self) -> dict[Helper, Coarse]:
        """Every helper image in one form: a reference's pixels are one pixel wide."""
        images = {
            Helper("references", n): Coarse(each, 1, (0, 0), self.window) for n, each in enumerate(self.references)
        }
        return images if self.coarse is None else {**images, COARSE: self.coarse}

    def with_helpers(self, helpers: Mapping[Helper, Coarse]) -> Tile:
        references = [image.values for helper, image in helpers.items() if helper != COARSE]
        return self.changed(references=references, coarse=helpers.get(COARSE))

    def changed(self, **fields: Any) -> Tile:
        """A copy with other values in some fields, which may include `wanted`."""
        tile = copy.copy(self)
        if "gaps" in fields:
            vars(tile).pop("wanted", None)
        vars(tile).update(fields)
        return tile


@dataclass
class Prediction:
    """A model's bands over a tile's whole window. NaN leaves a gap to the spatial fallback.

    `fallback` marks cells that the method filled by a fallback of its own, `error` is a standard
    error before calibration, and `layers` holds further outputs by name.
    """

    values: Array
    fallback: Array | None = None
    error: Array | None = None
    layers: dict[str, Array] = field(default_factory=dict)


@dataclass
class Model:
    """A method fitted to one scene.

    Attributes
    ----------
    predict : callable
        Restores one tile. It is called from several threads at once.
    halo : int
        Pixels of context that `predict` needs around a tile.
    bands : sequence of int, optional
        The bands it restores, counted from 0. All by default.
    tile_size : int
        The preferred side of a tile, a multiple of 16.
    rewrites : bool
        Whether valid cells are replaced too, as in denoising.
    smooth_fallback : bool
        False for class codes, which must not be interpolated.
    layers : dict
        The band names of each further output.
    noise : (bands,) array, optional
        Deviation of the noise in each band, for methods that estimate it.
    stripes : (2, bands) array, optional
        For all of the scene's bands, the RMSE of their stripes before and after, for methods that estimate it.
    details : dict
        What was learnt or chosen, as plain values for the report.
    warnings, notes : list of str
        What the user should know about this fit, and lines for the log.
    limits : (bands, 2) array, optional
        For all of the scene's bands, the range that results are clipped to.
    codes : sequence of arrays, optional
        For all of the scene's bands, the sorted values that results are rounded to.
    """

    predict: Callable[[Tile], Prediction]
    halo: int = 0
    bands: Sequence[int] | None = None
    tile_size: int = 512
    rewrites: bool = False
    smooth_fallback: bool = True
    layers: dict[str, list[str]] = field(default_factory=dict)
    noise: Array | None = None
    details: dict[str, Any] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    limits: Array | None = None
    codes: Sequence[Array] | None = None
    stripes: Array | None = None
    notes: list[str] = field(default_factory=list)

    def select(self, per_band: Array) -> Array:
        """The restored bands of an array that has all of the scene's."""
        return per_band if self.bands is None else per_band[list(self.bands)]
