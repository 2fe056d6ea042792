"""Stacks bands 1 to 7 of a MODIS file: a Level 1B swath, or a surface reflectance grid."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path

import numpy as np

from ....core.messages import RasterMendError, tr
from ....core.run.advice import listed
from ....core.run.workers import Monitor
from ....core.sensors.table import MODIS_REFLECTANCE
from ....core.window import Array, Window
from ...rasters.description import BandProfile, Profile
from ...rasters.raster import Raster
from ...write.staging import PathLike
from ...write.writer import RasterWriter, reserve_raster
from .delivery import Delivery, open_delivery, provenance, tiling
from .hdf4 import Contents, contents_of
from .modis_geolocation import write_geolocation
from .modis_swath import NODATA, Swath, flag_names, is_swath

_NAMES = ("Red", "NIR", "Blue", "Green", "NIR 2", "SWIR 1", "SWIR 2")
_GRID_FIELD = re.compile(r"sur_refl_b0([1-7])(?:_1)?|Coarse Resolution Surface Reflectance Band ([1-7])")
_PACKING = MODIS_REFLECTANCE.packings["reflectance"]
_GRID_FILL, _GRID_RANGE, _GRID_SCALE = int(_PACKING.fill), (-100, 16000), _PACKING.scale
_QUALITY_FIELD = re.compile(r"(?:sur_refl_qc|QC)_(250|500)m(?:_1)?|Coarse Resolution QA")
_NOISY, _DEAD = 0b0111, 0b1000


def import_modis(
    source: PathLike,
    output: PathLike,
    *,
    mask_noisy: bool = True,
    flags: PathLike | None = None,
    creation_options: Sequence[str] = (),
    monitor: Monitor | None = None,
) -> None:
    """Write the stack of a MOD02HKM, MOD021KM or MOD09 file, or of Aqua's MYD counterpart.

    A swath keeps its rows and columns, and its geolocation is written beside `output`. Its `flags`
    raster says why each missing cell is missing.
    """
    # The HDF4 library serves one thread at a time.
    with open_delivery(source, output, None, monitor, threads=1, family="modis") as delivery:
        contents = contents_of(delivery.source)
        metadata = _metadata(delivery.source, contents, mask_noisy)
        if is_swath(contents):
            swath = Swath(delivery, contents, mask_noisy)
            profile = Profile(swath.grid, np.dtype(np.uint16), _band_profiles(swath.scales, NODATA), {"": metadata})
            flags_path = None if flags is None else reserve_raster(delivery.staging, flags)
            profile.domains["GEOLOCATION"] = write_geolocation(delivery, contents, swath.grid, swath.scan_rows)
            _write_swath(delivery, swath, profile, flags_path, creation_options)
        else:
            if flags is not None:
                raise RasterMendError(tr("Only Level 1B at 500 m or 1 km has flags. Leave FLAGS out."))
            _write_grid(delivery, contents, metadata, mask_noisy, creation_options)


def _metadata(source: Path, contents: Contents, mask_noisy: bool) -> dict[str, str]:
    attributes = contents.attributes
    prefix = (attributes.get("SHORTNAME") or source.name)[:3].upper()
    return provenance(
        "importmodis",
        {"mask_noisy": mask_noisy},
        SENSOR="MODIS",
        PLATFORM={"MOD": "Terra", "MYD": "Aqua"}.get(prefix, ""),
        PRODUCT=attributes.get("LOCALGRANULEID", source.name).removesuffix(".hdf"),
        DATE=attributes.get("RANGEBEGINNINGDATE", ""),
    )


def _band_profiles(scales: dict[int, tuple[float, float]], nodata: int) -> list[BandProfile]:
    return [BandProfile(f"{_NAMES[band - 1]} (B{band})", nodata, *scales[band]) for band in sorted(scales)]


def _write_swath(
    delivery: Delivery, swath: Swath, profile: Profile, flags_path: Path | None, creation_options: Sequence[str]
) -> None:
    workers, names = delivery.workers, flag_names()
    for band, (dead, noisy) in enumerate(zip(swath.dead, swath.noisy), 1):
        if dead.any() or noisy.any():
            workers.monitor.info(
                tr(
                    "Band {band}, rows of each scan: dead {dead}; noisy {noisy}.",
                    band=band,
                    dead=listed(np.flatnonzero(dead)) or "-",
                    noisy=listed(np.flatnonzero(noisy)) or "-",
                )
            )
    workers.stage(0.99, tr("Writing {count} bands.", count=len(profile.bands)))
    size, tiles = tiling(profile.grid, len(profile.bands))
    counts = np.zeros((len(profile.bands), len(names)), np.int64)
    with ExitStack() as stack:
        writers = [stack.enter_context(RasterWriter(delivery.output, profile, creation_options, size))]
        workers.warn(*writers[0].warnings)
        if flags_path is not None:
            bands = [BandProfile(band.name, categories=names) for band in profile.bands]
            writers.append(stack.enter_context(RasterWriter(flags_path, profile.sibling(np.uint8, bands), (), size)))
        for window, layers in zip(tiles, workers.map(swath.read, tiles)):
            for writer, values in zip(writers, layers):
                writer.write(window, values)
            counts += [np.bincount(band.ravel(), minlength=len(names)) for band in layers[1]]
    for band, row in enumerate(counts, 1):
        if row[1:].any():
            found = "; ".join(f"{name}: {count:,}" for name, count in zip(names[1:], row[1:]) if count)
            workers.monitor.info(tr("Band {band}, cells: {counts}.", band=band, counts=found))
    if not counts[:, 0].any():
        delivery.warn_of_empty_stack()


def _write_grid(
    delivery: Delivery, contents: Contents, metadata: dict[str, str], mask_noisy: bool, creation_options: Sequence[str]
) -> None:
    matches = {name: _GRID_FIELD.fullmatch(field) for field, name in contents.grids.items()}
    fields = {int(match[1] or match[2]): name for name, match in matches.items() if match}
    if not fields:
        raise RasterMendError(
            tr(
                "{name} does not hold MODIS bands 1 to 7. Give Level 1B at 500 m or 1 km (MOD02HKM, MOD021KM), "
                "a surface reflectance grid (such as MOD09GA or MOD09A1), or their MYD counterparts.",
                name=delivery.source.name,
            )
        )
    first = delivery.raster(fields[min(fields)])
    rasters = [first, *(delivery.raster(fields[band], first) for band in sorted(fields)[1:])]
    quality, first_bit = _quality_of(delivery, contents, first)

    def read(window: Window) -> Array:
        values = np.concatenate([raster.read_stored(window) for raster in rasters]).astype(np.int16)
        values[(values < _GRID_RANGE[0]) | (values > _GRID_RANGE[1])] = _GRID_FILL
        if quality is not None:
            words = quality.read_stored(window)[0].astype(np.uint32)
            for cells, band in zip(values, sorted(fields)):
                codes = words >> first_bit + 4 * (band - 1) & 15
                cells[(codes == _DEAD) | (mask_noisy & (codes == _NOISY))] = _GRID_FILL
        return values

    # Not the file's scale_factor: some of these products give it as 10000.
    profile = Profile(
        first.grid, np.dtype(np.int16), _band_profiles(dict.fromkeys(fields, (_GRID_SCALE, 0.0)), _GRID_FILL)
    )
    profile.metadata.update(metadata)
    delivery.write(profile, read, creation_options)


def _quality_of(delivery: Delivery, contents: Contents, like: Raster) -> tuple[Raster | None, int]:
    """The field with four bits of quality for each band, and the bit at which those of band 1 start."""
    for field, name in contents.grids.items():
        match = _QUALITY_FIELD.fullmatch(field)
        if match:
            return delivery.raster(name, like), 4 if match[1] == "250" else 2
    delivery.workers.warn(tr("The file has no band quality, so dead and noisy detectors count as valid."))
    return None, 0
