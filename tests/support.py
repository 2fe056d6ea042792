"""Small scenes and files for tests."""

from pathlib import Path

import numpy as np
from osgeo import gdal, gdal_array, osr
from scipy import ndimage

ROOT = Path(__file__).resolve().parent.parent
SAMPLE = ROOT / "sample" / "olinda.tif"
STORED = ROOT / "tests" / "release_1_0"
"""What release 1.0 offered and wrote."""
CORNER = (400_000, 5_000_000)


def landscape(bands=4, rows=96, columns=96, seed=0, noise=1.0):
    """Fields with sharp edges and a smooth texture, between about 20 and 220."""
    generator = np.random.default_rng(seed)
    texture = ndimage.gaussian_filter(generator.normal(size=(3, rows, columns)), (0, 4, 4))
    texture /= texture.std()
    spectra = generator.uniform(60, 180, (3, bands))
    image = np.moveaxis(spectra[texture.argmax(0)], -1, 0) + np.tensordot(
        generator.normal(0, 4, (bands, 3)), texture, 1
    )
    return image + noise * generator.normal(size=image.shape)


def seasons(days, bands, rows, columns):
    """(dates, bands, rows, columns): three landscapes that wax and wane, with each date's own level and noise."""
    generator = np.random.default_rng(0)
    scenes = np.array([landscape(bands, rows, columns, seed) for seed in range(3)])
    shares = (
        1 + 0.5 * np.sin(np.add.outer(np.asarray(days) / 25, [0, 2, 4])) + generator.normal(0, 0.05, (len(days), 3))
    )
    series = np.tensordot(shares / 3, scenes, 1) + generator.normal(0, 3, (len(days), 1, 1, 1))
    return (series + generator.normal(0, 0.5, series.shape)).astype(np.float32)


def stripes(rows, columns, width=5, period=24):
    row, column = np.ogrid[:rows, :columns]
    return (row + column // 5 + 9) % period < width


def clouds(shape, share, size, seed=0):
    """Ragged patches that cover a `share` of an image."""
    generator = np.random.default_rng(seed)
    field = sum(ndimage.gaussian_filter(generator.normal(size=shape), size / 3**step) / 6**step for step in range(3))
    return field > np.quantile(field, 1 - share)


def disc(shape, radius):
    row, column = np.ogrid[: shape[0], : shape[1]]
    return np.hypot(row - shape[0] // 2, column - shape[1] // 2) < radius


def with_rim(image, holes, width=4, strength=0.5, towards=None):
    """The image drawn `towards` a value, by default a cloud's, beside the holes; and the pixels so changed."""
    towards = image.mean((1, 2), keepdims=True) + 8 * image.std((1, 2), keepdims=True) if towards is None else towards
    opacity = strength * np.clip(1 - ndimage.distance_transform_edt(~holes) / (width + 0.5), 0, 1)
    return (image + opacity * (towards - image)).astype(image.dtype), (opacity > 0) & ~holes


def rmse(values, truth, cells=...):
    return float(np.sqrt(np.mean((np.asarray(values, float) - truth)[cells] ** 2)))


def read(path):
    dataset = gdal.Open(str(path))
    return dataset.ReadAsArray().reshape(-1, dataset.RasterYSize, dataset.RasterXSize)


def write(path, values, nodata=None, *, pixel=30, epsg=32633, transform=None, options=(), palette=None, edit=None):
    """Write a GeoTIFF and return its path as text. `edit` may change the open dataset."""
    values = np.asarray(values)
    values = values.reshape(-1, *values.shape[-2:])
    kind = gdal_array.NumericTypeCodeToGDALTypeCode(values.dtype.type)
    options = list(options) or ["PHOTOMETRIC=MINISBLACK" if palette is None else "PHOTOMETRIC=PALETTE"]
    if values.dtype == np.int8 and not hasattr(gdal, "GDT_Int8"):
        kind, options, values = gdal.GDT_Byte, [*options, "PIXELTYPE=SIGNEDBYTE"], values.view(np.uint8)
    dataset = gdal.GetDriverByName("GTiff").Create(str(path), *values.shape[:0:-1], len(values), kind, options)
    dataset.SetGeoTransform(transform or (CORNER[0], pixel, 0, CORNER[1], 0, -pixel))
    if epsg:
        crs = osr.SpatialReference()
        crs.ImportFromEPSG(epsg)
        dataset.SetProjection(crs.ExportToWkt())
    if palette is not None:
        dataset.GetRasterBand(1).SetColorTable(palette)
    for number, band in enumerate(values, 1):
        if nodata is not None:
            dataset.GetRasterBand(number).SetNoDataValue(float(nodata))
        dataset.GetRasterBand(number).WriteArray(band)
    if edit:
        edit(dataset)
    dataset.FlushCache()
    return str(path)


def hills(side):
    """Heights that rise from a branching net of streams, which all reach the edge."""
    generator, streams = np.random.default_rng(0), np.pad(np.zeros((side - 2,) * 2, bool), 1, constant_values=True)
    beds = np.zeros((side, side))
    for _ in range(side * side // 130):
        distance, nearest = ndimage.distance_transform_edt(~streams, return_indices=True)
        source = np.array(divmod((distance * generator.random(distance.shape)).argmax(), side))
        mouth = nearest[:, source[0], source[1]]
        steps = int(distance[tuple(source)]) + 1
        rows, columns = np.rint(np.linspace(mouth, source, steps + 1)).astype(int).T
        streams[rows, columns], beds[rows, columns] = True, beds[tuple(mouth)] + 1.5 * np.arange(steps + 1)
    heights = np.where(streams, beds, np.inf)
    for _ in range(16):
        heights = ndimage.grey_erosion(heights, structure=-12 * np.hypot(*np.mgrid[-1:2, -1:2]))
    return 300 + ndimage.gaussian_filter(heights, 0.8)
