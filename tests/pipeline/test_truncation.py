"""A classic NetCDF file's size is worked out from its header."""

import os

import numpy as np
import pytest
from osgeo import gdal
from scipy.io import netcdf_file

from rastermend.core.messages import RasterMendError
from rastermend.pipeline.rasters.raster import Raster
from rastermend.pipeline.rasters.truncation import is_short_netcdf


def written(path, kinds, records, version=1, side=5):
    """The last value is all ones, so that padding can be told from it."""
    with netcdf_file(path, "w", version=version) as file:
        file.title, file.numbers = "odd", np.arange(3, dtype="i2")
        for name, length in (("time", None if records else 3), ("y", side), ("x", side)):
            file.createDimension(name, length)
        for number, kind in enumerate(kinds):
            variable = file.createVariable(f"v{number}", kind, ("time", "y", "x"))
            variable.units = "m"
            variable[:] = np.frombuffer(b"\x11" * 3 * side**2 * np.dtype(kind).itemsize, kind).reshape(3, side, side)
    return str(path)


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize("records", [False, True])
@pytest.mark.parametrize("kinds", ["b", "h", "f", "bh", "dhb"])
def test_the_last_byte_of_the_last_value_is_needed(tmp_path, kinds, records, version):
    path = written(tmp_path / "a.nc", kinds, records, version)
    end = (tmp_path / "a.nc").read_bytes().rindex(b"\x11") + 1
    for size in (end, end - 1, end // 2, 30):
        os.truncate(path, size)
        assert is_short_netcdf(path) == (size < end)


@pytest.mark.skipif(gdal.GetDriverByName("netCDF") is None, reason="needs GDAL's netCDF driver")
def test_a_cut_file_is_refused_by_any_of_its_names(tmp_path):
    path = written(tmp_path / "a.nc", "f", True, side=40)
    names = [path, f'NETCDF:"{path}":v0', str(tmp_path / "a.vrt"), str(tmp_path / "b.vrt")]
    for name, source in zip(names[2:], names):
        gdal.Translate(name, source).FlushCache()
    assert [Raster(name).bands for name in names] == [3] * 4
    os.truncate(path, 12_000)
    for name in names:
        with pytest.raises(RasterMendError, match="shorter than its header"):
            Raster(name)
