"""The sample scene that ships with the plugin."""

from __future__ import annotations

from pathlib import Path

from ..rasters.description import Profile
from ..rasters.raster import Raster
from ..write.staging import PathLike, Staging
from ..write.writer import RasterWriter, reserve_raster

SAMPLE = Path(__file__).resolve().parents[2] / "sample" / "olinda.tif"
_BANDS = (("Blue", 485), ("Green", 560), ("Red", 660), ("NIR", 835), ("SWIR 1", 1650), ("SWIR 2", 2220))


def copy_sample(output: PathLike) -> None:
    """Write the scene with its bands' names and wavelengths."""
    with Raster(SAMPLE) as raster, Staging(raster.files) as staging:
        profile = named_profile(raster)
        with RasterWriter(reserve_raster(staging, output), profile) as writer:
            writer.write(raster.grid.extent, raster.read_stored(raster.grid.extent))


def named_profile(sample: Raster) -> Profile:
    for band, (name, wavelength) in zip(sample.profile.bands, _BANDS):
        band.name = name
        band.metadata.update(wavelength=str(wavelength), wavelength_units="Nanometers")
    return sample.profile
