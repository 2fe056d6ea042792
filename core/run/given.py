"""What the user gives a restoration to read, as files or as arrays."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Generic, TypeVar

from ..examine.preparation import Handling
from ..sensors.quality_bands import MaskRule

MOST_COARSE_FACTOR, _COARSER = 256, 0.6

_Given = TypeVar("_Given", bound="Given[Any]")
Layer = TypeVar("Layer")


@dataclass(frozen=True)
class Polygons:
    """Geometries as WKB, and their CRS as WKT; with none, they are in the raster's. `path` is their file."""

    geometries: Sequence[bytes]
    crs: str = ""
    path: str = ""


@dataclass(frozen=True)
class VectorFeatures(Polygons):
    """Geometries of any kind, each with its id in its layer and its name, which may be empty."""

    ids: Sequence[int] = ()
    names: Sequence[str] = ()


def naming_field(fields: Sequence[str]) -> int | None:
    """The one of a layer's fields that names its features."""
    lower = [field.lower() for field in fields]
    return next((lower.index(each) for each in ("name", "label", "nombre", "title", "id") if each in lower), None)


@dataclass(frozen=True)
class Given(Generic[Layer]):
    """A damaged raster, what is to be replaced in it, and its helpers. The fields follow the algorithms' parameters.

    With `fill_all`, every missing pixel is a gap, the collar included. `coarse_factor` is the width
    of a coarse pixel in the input's, if the file does not tell. `mask_kind` is one of `MASK_KINDS`, and `data_kind`
    one of `DATA_KINDS`. With no `mask_grow`, a quality band chooses its own growth and other masks have none.
    `extent` is the part to restore, as xmin, xmax, ymin and ymax in the raster's CRS.
    """

    source: Layer
    mask: Layer | None = None
    mask_values: Sequence[float] = ()
    mask_polygons: Polygons | None = None
    mask_grow: int | None = None
    nodata: float | None = None
    fill_all: bool = False
    references: Sequence[Layer] = ()
    coarse: Layer | None = None
    coarse_factor: int = 0
    classes: Layer | None = None
    mask_kind: str = "values"
    mask_bits: Sequence[float] = ()
    grow_nodata: bool = False
    reference_masks: Sequence[Layer] = ()
    nodata_in_all_bands: bool = False
    exclude: Layer | None = None
    exclude_polygons: Polygons | None = None
    max_hole: int | None = None
    valid_range: Sequence[float] = ()
    data_kind: str = "automatic"
    nodata_tolerance: float | None = None
    extent: Sequence[float] = ()
    effort: str = "automatic"
    mask_threshold: float | None = None
    find_clouds: str = "delivered"
    detector: str = "network"
    band_roles: str = ""
    spikes: str = "keep"

    def with_helper_sorted(self: _Given, pixel_ratio: Callable[[Any], float]) -> _Given:
        """For an input of one band: a lone reference with coarser pixels, as of a second elevation model, is `coarse`.

        As that, it fixes the means of blocks. `pixel_ratio` gives the input's pixel in those of a layer.
        """
        lone = len(self.references) == 1 and self.coarse is None and not self.reference_masks
        if lone and 1 / MOST_COARSE_FACTOR <= pixel_ratio(self.references[0]) < _COARSER:
            return replace(self, references=(), coarse=self.references[0])
        return self

    @property
    def mask_rule(self) -> MaskRule:
        return MaskRule(self.mask_kind, self.mask_values, self.mask_bits, self.mask_threshold)

    @property
    def grows_nodata(self) -> bool:
        """With no mask to grow, `mask_grow` can only be meant for the nodata holes."""
        return self.grow_nodata or (self.mask is None and self.mask_polygons is None and not self.reference_masks)

    def handling(self, paletted: bool) -> Handling:
        return Handling(
            grow=(self.mask_grow or 0) if self.grows_nodata else 0,
            replace_rim=self.mask is not None and self.mask_rule.is_quality_band and self.mask_grow is None,
            has_mask=not self.grows_nodata,
            mask_grown=0 if self.grows_nodata else self.mask_grow or 0,
            max_hole=self.max_hole,
            data_kind="codes" if paletted and self.data_kind == "automatic" else self.data_kind,
            valid_range=self.valid_range,
            spikes=self.spikes,
        )
