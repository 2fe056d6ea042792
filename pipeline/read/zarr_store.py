"""Lists the dates and bands of a Zarr store, each as a raster of its own."""

from __future__ import annotations

import itertools
import os
from collections.abc import Sequence

from ...core.messages import RasterMendError, tr
from ...core.series.dates import label_of
from ..rasters.addresses import is_address, public, safe_name
from ..rasters.gdal_calls import gdal_errors
from ..rasters.remote import fetched
from ..rasters.source import Source
from ..rasters.zarr_arrays import ZarrName, ZarrStore, attributes_of
from .stac import with_quality_band


def zarr_sources(name: str, chosen: Sequence[str] = ()) -> list[Source]:
    """Those of the `chosen` arrays, or of all that have a dimension of time and are no further layer of ours."""
    if is_address(name):
        return fetched([name], lambda: _listed(name, chosen))
    problem = tr(
        "Cannot read {name}. It may be incomplete, or of a newer Zarr format than this GDAL's: write it with "
        "zarr_format=2.",
        name=name,
    )
    with gdal_errors(problem):
        return _listed(os.path.abspath(name), chosen)


def _listed(name: str, chosen: Sequence[str]) -> list[Source]:
    store, folder, sources = ZarrStore(name), Source(name).place, []
    images = store.images
    for missing in sorted(set(chosen) - set(images)):
        raise RasterMendError(
            tr(
                "{name} has no '{part}'. Choose from: {parts}.",
                name=public(name),
                part=missing,
                parts=", ".join(images),
            )
        )
    for image in with_quality_band(chosen, images) if chosen else images:
        array = store.root.OpenMDArray(image)
        if image not in chosen and "RASTERMEND_LAYER" in attributes_of(array):
            continue
        axes = array.GetDimensions()[:-2]
        clock = next((place for place, axis in enumerate(axes) if store.times(axis.GetName())), None)
        if clock is None:
            continue
        times = store.times(axes[clock].GetName())
        labels = [store.values(axis.GetName()) or range(1, axis.GetSize() + 1) for axis in axes]
        for indices in itertools.product(*(range(axis.GetSize()) for axis in axes)):
            time = times[indices[clock]]
            if time is None:
                raise RasterMendError(tr("Cannot read the dates of {name}. Check their units.", name=public(name)))
            bands = [str(labels[place][index]) for place, index in enumerate(indices) if place != clock]
            bands = [f"band{band}" if band.isdecimal() else band for band in bands]
            when = (
                time.strftime("%Y-%m-%dT%H%M%S")
                if len({each and each.date() for each in times}) < len(times)
                else time.date()
            )
            file = safe_name("_".join([str(when), image, *bands]) + ".tif")
            path = str(ZarrName(name, image, indices))
            sources.append(Source(path, time=time, metadata={"DATE": label_of(time)}, listed_as=str(folder / file)))
    if not sources:
        raise RasterMendError(tr("{name} has no array with the dimensions time, y and x.", name=public(name)))
    return sources
