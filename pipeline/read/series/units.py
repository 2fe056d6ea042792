"""Each layer's true scale, offset and nodata. What a file or its documents say beats the table, and that a guess."""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ....core.cancellation import checkpoint
from ....core.messages import RasterMendError, tr
from ....core.sensors import table
from ....core.sensors.offsets import darkest_of, guessed_offsets, offset_by_items, offset_by_name, rules_out_offset
from ....core.sensors.quality_bands import MaskRule
from ....core.sensors.quality_codes import CLEAR
from ....core.series.dates import label_of
from .descriptions import Descriptions
from .granules import Granule
from .layers import SeriesLayer

FILE, DOCUMENT, TABLE, OPTION, GUESS, COUNTS = "file", "document", "table", "option", "guess", "counts"
"""Where a layer's units come from."""
_STORED_FROM = {"reflectance": 2, "index": 2, "temperature": 1000}
"""Floats that are typically larger are stored values that some tool turned into floats."""
_DARKEST_FIRST = ("red", "swir2", "blue", "swir1", "green")


def set_units(granules: Sequence[Granule], descriptions: Descriptions, offset: float | None) -> list[str]:
    """For the granules of one series. `offset` is the user's, for Sentinel-2. Returns warnings."""
    doubts: dict[Granule, list[SeriesLayer]] = {}
    for granule in granules:
        checkpoint()
        open_layers = [layer for layer in granule.layers if _settle(layer, descriptions)]
        if open_layers and not _set_known_offset(granule, open_layers, descriptions, offset):
            doubts[granule] = open_layers
    warnings = _guess_offsets(doubts) if doubts else []
    counts = [granule.name for granule in granules if granule.first.units == COUNTS]
    if counts:
        warnings.append(
            tr(
                "{count} Landsat scene(s), such as {name}, have no MTL file that gives reflectance, so their counts "
                "are used as they are. Keep each scene's MTL file beside its bands.",
                count=len(counts),
                name=counts[0],
            )
        )
    return warnings


def _settle(layer: SeriesLayer, descriptions: Descriptions) -> bool:
    """Returns whether Sentinel-2's offset is still open."""
    file, product = layer.file, table.product_of(*layer.hints)
    band = layer.packed = replace(file.profile.bands[layer.band])
    layer.also_missing = list(file.cube.missing) if file.cube else []
    quantity = {"thermal": "temperature", "index": "index"}.get(layer.role, "reflectance")
    if product is None and layer.sensor is table.SENTINEL2:
        product = table.SENTINEL2_PRODUCT
    usual = product.packings.get(quantity) if product and (layer.role or layer.wavelength) else None
    if file.profile.has_alpha or file.profile.has_mask or file.profile.complex_type:
        return False
    if product is table.BROWSER_PRODUCT and layer.number and file.profile.dtype.kind == "u":
        usual = table.Packing(1 / np.iinfo(file.profile.dtype).max, 0, 0)
    elif usual and not _is_stored(layer, quantity, product):
        usual = None
    if usual is not None:
        if band.nodata is None and np.can_cast(np.min_scalar_type(usual.fill), file.profile.dtype):
            band.nodata = usual.fill
        layer.also_missing += [] if usual.saturated is None else [usual.saturated]
    declared = _declared(layer, descriptions)
    if declared is not None:
        (band.scale, band.offset), layer.units = declared
        if usual is not None and usual.scale < 1 and math.isclose(band.scale * usual.scale, 1):
            band.scale, layer.units = usual.scale, DOCUMENT  # MODIS declares some scales as divisors.
    elif usual is not None:
        band.scale, band.offset = usual.scale, usual.offset
        layer.units = COUNTS if product is table.LANDSAT_LEVEL1 else TABLE
    _keep_flags(layer)
    return declared is None and usual is not None and product is table.SENTINEL2_PRODUCT


def _is_stored(layer: SeriesLayer, quantity: str, product: table.Product | None) -> bool:
    dtype = layer.file.profile.dtype
    if dtype.kind != "f":
        return dtype.itemsize > 1 or product is table.LANDSAT_LEVEL1
    values = np.abs(layer.file.sample(layer.band))
    values = values[values > 0]
    return bool(values.size and np.median(values) > _STORED_FROM[quantity])


def _declared(layer: SeriesLayer, descriptions: Descriptions) -> tuple[tuple[float, float], str] | None:
    file, own = layer.file, (layer.packed.scale, layer.packed.offset)
    if own != (1, 0):
        return own, DOCUMENT if file.source.declared else FILE
    if file.profile.dtype.kind == "f" or file.bands > 1:
        return None
    item, mtl = descriptions.item_of(file), descriptions.mtl_of(file)
    if item is not None and (packing := item.packing_of(file.path.stem)):
        return packing, DOCUMENT
    with suppress(RasterMendError):  # The oldest MTL files give no reflectance, and none lists every file.
        if mtl is not None and (band := mtl.band_in(file.path.name, thermal=layer.role == "thermal")):
            return (band.scale, band.offset), DOCUMENT
    return None


def _keep_flags(layer: SeriesLayer) -> None:
    """CF's flag_values that lie beyond all measurements bound the valid range, where none is declared."""
    items = layer.packed.metadata
    if "flag_values" not in items or any(key.startswith("valid_") for key in items):
        return
    with suppress(ValueError):
        flags = np.array(items["flag_values"].strip("{}").replace(",", " ").split(), float)
        values = layer.file.sample(layer.band)
        values = values[np.isfinite(values) & ~np.isin(values, flags)]
        if values.size:
            above, below = flags[flags > values.max()], flags[flags < values.min()]
            ends = {"valid_max": above.min() - 0.5} if above.size else {}
            ends.update({"valid_min": below.max() + 0.5} if below.size else {})
            layer.packed.metadata = {**items, **{key: str(end) for key, end in ends.items()}}


def _set_known_offset(
    granule: Granule, layers: list[SeriesLayer], descriptions: Descriptions, given: float | None
) -> bool:
    first = layers[0]
    item, product = descriptions.item_of(first.file), descriptions.product_of(first.file)
    said = (item and item.offset, offset_by_items(first.file.profile.metadata), offset_by_name(*first.hints))
    told = next((each for each in said if each is not None), None)
    offsets = product.offsets if product is not None and (item is None or told is None) else {}
    if given is None and told is None and not offsets:
        return False
    # Some archives take the offset out of their GeoTIFFs, and pass on ESA's metadata as it was.
    doubted = first.file.path.suffix.lower() != ".jp2" and (told or any(offsets.values()))
    absent = given is None and bool(doubted) and rules_out_offset(_darkest(granule, layers)[0])
    for layer in layers:
        stored = 0 if absent else offsets.get(layer.number, told or 0) if given is None else given
        layer.packed.scale = 1 / product.quantification if product else layer.packed.scale
        layer.packed.offset = stored * layer.packed.scale
        layer.units = GUESS if absent else DOCUMENT if given is None else OPTION
    return True


def _guess_offsets(doubts: dict[Granule, list[SeriesLayer]]) -> list[str]:
    darkest, masked = zip(*(_darkest(granule, layers) for granule, layers in doubts.items()))
    offsets = guessed_offsets([granule.time for granule in doubts], darkest, masked)
    for layers, offset in zip(doubts.values(), offsets):
        for layer in layers:
            layer.packed.offset, layer.units = offset * layer.packed.scale, GUESS
    shifted = sorted(granule.time for granule, offset in zip(doubts, offsets) if offset and granule.time)
    if shifted:
        return [
            tr(
                "The Sentinel-2 files declare no offset. By their dates and darkest values, it is taken to be -1000 "
                "for {count} of {total}, from {date} on, and 0 for the rest. If this is wrong, set OFFSET.",
                count=len(shifted),
                total=len(doubts),
                date=label_of(shifted[0])[:10],
            )
        ]
    if any(map(rules_out_offset, darkest)):
        return []
    return [
        tr(
            "The Sentinel-2 files declare no offset, and no pixel is dark enough to rule one out. By their dates it "
            "is taken to be 0. If they were reprocessed, set OFFSET to -1000."
        )
    ]


def _darkest(granule: Granule, layers: list[SeriesLayer]) -> tuple[list[float], bool]:
    """Of the clear cells, and whether a quality band told which those are."""
    chosen = [layer for role in _DARKEST_FIRST for layer in layers if layer.role == role][:3] or layers[:3]
    pictures = [chosen[0].file.sample(chosen[0].band)]
    pictures += [layer.file.sample(layer.band, pictures[0].shape) for layer in chosen[1:]]  # type: ignore[arg-type]
    mask = granule.mask.first if granule.mask else None
    if mask is None or not mask.mask_kind:
        return darkest_of(pictures), False
    codes = mask.file.sample(mask.band, pictures[0].shape)  # type: ignore[arg-type]
    clear = MaskRule(mask.mask_kind).classes(codes[None], mask.name)[0] == CLEAR
    return darkest_of(picture[clear] for picture in pictures), True
