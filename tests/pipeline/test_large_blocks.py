"""A cube that is interleaved by pixel has blocks far larger than a tile."""

import os

import numpy as np
import pytest
from osgeo import gdal

from rastermend.core.messages import RasterMendError
from rastermend.core.window import Window
from rastermend.pipeline.rasters.raster import Raster
from support import write


@pytest.mark.parametrize("compression", ["NONE", "DEFLATE"])
def test_a_cube_in_large_blocks_is_read_whole_and_its_truncation_noticed(tmp_path, compression):
    cube = np.random.default_rng(0).integers(0, 9, (70, 40, 300)).astype(np.float32)
    path, options = str(tmp_path / "cube.tif"), ["TILED=YES", "INTERLEAVE=PIXEL", f"COMPRESS={compression}"]
    gdal.Translate(path, write(tmp_path / "plain.tif", cube), creationOptions=options).FlushCache()
    with Raster(path) as raster:
        assert (raster.read_stored(Window(3, 200, 30, 90)) == cube[:, 3:33, 200:290]).all()
        assert raster.read_stored(raster.extent, 4).shape == (70, 10, 75)
    os.truncate(path, os.path.getsize(path) // 2)
    with pytest.raises(RasterMendError, match="truncated"):
        Raster(path)
