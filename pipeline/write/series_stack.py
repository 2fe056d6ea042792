"""One raster with a band for each date and band of a series' outputs, which a model's next step can take."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from html import escape
from pathlib import Path

import numpy as np
from osgeo import gdal, gdal_array

from ...core.messages import RasterMendError, tr
from ...core.series.dates import label_of
from ..rasters.description import Profile
from ..rasters.gdal_calls import gdal_errors
from ..rasters.grid import Grid
from ..rasters.source import PathLike
from .companions import LAYER_ITEM, record_in
from .staging import Staging

STACK_NAME = "stack.vrt"
_BAND_END = "</VRTRasterBand>"


@dataclass(frozen=True)
class StackedBand:
    """The `band`, counted from 0, of the raster with this `profile` that GDAL will know by the `name`."""

    time: datetime
    name: str
    band: int
    profile: Profile


def write_stack(
    staging: Staging, path: PathLike, bands: Sequence[StackedBand], grid: Grid | None = None, *, overwrite: bool = False
) -> None:
    """A VRT, which holds no pixels, so it can be written before the rasters are. It moves with their folder.

    Its `grid`, by default the first raster's, must share the pixels of each.
    """
    path = Path(path)
    if path.exists() and not overwrite and record_in(path).get(LAYER_ITEM) != "STACK":
        raise RasterMendError(
            tr("{path} exists, and is no earlier result. Move it, or choose another folder.", path=path)
        )
    staged, grid = staging.reserve(path), grid or bands[0].profile.grid
    profile = Profile(grid, np.result_type(*{each.profile.joined().dtype for each in bands}), [])
    counts, turns = Counter(each.time for each in bands), Counter[datetime]()
    for each in bands:
        own, date = each.profile.joined().bands[each.band], label_of(each.time)
        turns[each.time] += 1
        name = own.name or f"band{turns[each.time]}" * (counts[each.time] > 1)
        title = name if name.startswith(date) else f"{date} {name}".strip()
        profile.bands.append(
            replace(own, name=title, colour=gdal.GCI_Undefined, metadata={**own.metadata, "DATE": date})
        )
    record = {key: value for key, value in bands[0].profile.metadata.items() if key.startswith("RASTERMEND_")}
    profile.metadata.update({**record, LAYER_ITEM: "STACK"})
    signed_bytes = profile.dtype == np.int8 and not hasattr(gdal, "GDT_Int8")
    kind = gdal.GDT_Byte if signed_bytes else gdal_array.NumericTypeCodeToGDALTypeCode(profile.dtype.type)
    with gdal_errors(tr("Cannot write {name}. Check the free disk space and the creation options.", name=path.name)):
        dataset = gdal.GetDriverByName("VRT").Create("", grid.columns, grid.rows, len(bands), kind)
        profile.apply_to(dataset)
        for number in range(len(bands) * signed_bytes):
            dataset.GetRasterBand(number + 1).SetMetadataItem("PIXELTYPE", "SIGNEDBYTE", "IMAGE_STRUCTURE")
        *starts, end = dataset.GetMetadata("xml:VRT")[0].split(_BAND_END)
    # GDAL would open each source as it is added, and they are not in their places yet.
    sources = [_source(each, grid, path.parent) for each in bands]
    staged.write_text("".join(start + source + _BAND_END for start, source in zip(starts, sources)) + end, "utf-8")


def _source(band: StackedBand, grid: Grid, folder: Path) -> str:
    own, relative = band.profile.grid, os.path.isabs(band.name)
    row, column = (0, 0) if own == grid else own.offset_in(grid) or (None, None)
    if row is None:
        raise RasterMendError(tr("Cannot align {name} with the input. Check the CRS of both.", name=band.name))
    name = Path(os.path.relpath(band.name, folder)).as_posix() if relative else band.name
    size = f'xSize="{own.columns}" ySize="{own.rows}"'
    return (
        f'  <SimpleSource><SourceFilename relativeToVRT="{relative:d}">{escape(name, quote=False)}</SourceFilename>'
        f'<SourceBand>{band.band + 1}</SourceBand><SrcRect xOff="0" yOff="0" {size}/>'
        f'<DstRect xOff="{column}" yOff="{row}" {size}/></SimpleSource>\n  '
    )
