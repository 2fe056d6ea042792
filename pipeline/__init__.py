"""Files: reading, masks, aligning, tiling, writing and reports, on GDAL and without QGIS."""
