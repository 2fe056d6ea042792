"""fillseries and importsentinel2 in QGIS."""

import shutil
from pathlib import Path

import numpy as np
import processing
import pytest
from deliveries import SENTINEL2_BANDS, sentinel2_product
from osgeo import gdal
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsGeometry,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingUtils,
    QgsProject,
    QgsVectorLayer,
)
from scipy.io import netcdf_file

from support import CORNER, disc, read, rmse, seasons, write

pytestmark = pytest.mark.usefixtures("plugin")


def imported(source, tmp_path, **parameters):
    output = str(tmp_path / "stack.tif")
    processing.run("rastermend:importsentinel2", {"INPUT": str(source), "OUTPUT": output, **parameters})
    return gdal.Open(output)


@pytest.mark.parametrize("stacked", [False, True])
def test_a_folder_is_filled_and_loaded_with_its_times(tmp_path, stacked):
    truth, days = seasons(np.arange(3), 1, 30, 30), ["2020-01-01", "2020-01-05", "2020-02-01"]
    damaged = truth.copy()
    damaged[1, :, disc((30, 30), 5)] = np.nan
    (tmp_path / "in").mkdir()
    for day, image in [("all", damaged[:, 0])] if stacked else zip(days, damaged):
        write(tmp_path / "in" / f"{day}.tif", image)
    context, project = QgsProcessingContext(), QgsProject()
    context.setProject(project)
    parameters = {"INPUTS": str(tmp_path / "in"), "DATES": ",".join(days), "OUTPUT_FOLDER": str(tmp_path / "out")}
    results = processing.run("rastermend:fillseries", {**parameters, "LOAD": True}, context=context)
    assert results["FILLED_PIXELS"] == disc((30, 30), 5).sum()
    layers = [node.layer() for node in project.layerTreeRoot().findLayers()]
    ranges = [layer.temporalProperties().fixedTemporalRange() for layer in layers]
    assert [each.begin().toString("yyyy-MM-dd") for each in ranges] == days and ranges[0].end() == ranges[1].begin()
    assert all(layer.isValid() and layer.temporalProperties().isActive() for layer in layers)
    assert np.array_equal(read(layers[2].source()), truth[2])
    project.clear()


def test_composites_load_in_true_colour_with_their_periods_and_curves(tmp_path):
    for day, image in zip(("01-05", "01-20", "02-01"), seasons(np.arange(3), 4, 24, 24)):
        write(tmp_path / f"2020-{day}.tif", image)
    context, project = QgsProcessingContext(), QgsProject()
    context.setProject(project)
    wells = QgsVectorLayer("Point?crs=EPSG:32633&field=name:string", "wells", "memory")
    for name in ("north", None):
        well = QgsFeature(wells.fields())
        well.setGeometry(QgsGeometry.fromWkt(f"Point ({CORNER[0] + 45} {CORNER[1] - 75})")), well.setAttributes([name])
        wells.dataProvider().addFeature(well)
    parameters = {"INPUTS": str(tmp_path), "PERIOD": 3, "BAND_ROLES": "blue,green,red,nir", "FIND_CLOUDS": 2}
    results = processing.run(
        "rastermend:composite", {**parameters, "CURVES": wells, "OUTPUT_FOLDER": str(tmp_path / "out")}, context=context
    )
    layers = [node.layer() for node in project.layerTreeRoot().findLayers()]
    ranges = [layer.temporalProperties().fixedTemporalRange() for layer in layers]
    days = [time.toString("MM-dd") for each in ranges for time in (each.begin(), each.end())]
    assert days == ["01-01", "02-01", "02-01", "03-01"] and layers[0].source() == results["OUTPUT"]
    assert layers[1].renderer().usesBands() == [3, 2, 1]
    rows = [line.split(",") for line in Path(results["CURVES_TABLE"]).read_text().splitlines()[1:]]
    assert {row[1] for row in rows} == {"north", ""}
    assert float(rows[0][5]) == pytest.approx(read(results["OUTPUT"])[0, 2, 1], rel=1e-5)
    project.clear()


@pytest.mark.parametrize("level", ["2A", "1C"])
@pytest.mark.parametrize("form", ["folder", "zip", "metadata"])
def test_a_safe_product_keeps_its_values_offset_wavelengths_and_date(tmp_path, level, form):
    folder, values = sentinel2_product(tmp_path, level)
    source = {"folder": folder, "metadata": folder / f"MTD_MSIL{level}.xml"}.get(form)
    source = source or shutil.make_archive(str(tmp_path / "S2B_product"), "zip", tmp_path, folder.name)
    stack = imported(source, tmp_path)
    red = stack.GetRasterBand(3)
    assert (stack.RasterCount, stack.GetGeoTransform()[1], red.GetDescription()) == (10, 10, "Red (B04)")
    assert (red.ReadAsArray() == values["B04"]).all() and (red.GetScale(), red.GetOffset()) == (1e-4, -0.1)
    assert (red.GetMetadataItem("wavelength"), stack.GetMetadataItem("DATE")) == ("503.0", "2023-08-23 09:55:59")
    with pytest.raises(QgsProcessingException, match="importsentinel2"):
        processing.run("rastermend:fillgaps", {"INPUT": str(source), "OUTPUT": "TEMPORARY_OUTPUT"})


def test_twenty_metres_reflectance_and_clouds(tmp_path):
    folder, values = sentinel2_product(tmp_path, "2A", baseline="03.01")
    stack = imported(folder, tmp_path, RESOLUTION=1, REFLECTANCE=True, MASK_CLOUDS=True).ReadAsArray()
    clear = values["SCL"] == 4
    assert (np.isnan(stack) == ~clear).all() and np.allclose(stack[8][clear], values["B11"][clear] / 1e4)
    assert np.allclose(stack[6][clear], values["B08"].reshape(20, 2, 20, 2).mean((1, 3))[clear] / 1e4, atol=1e-5)
    assert len(stack) == len(SENTINEL2_BANDS)


@pytest.mark.parametrize(("darkest", "given", "offset"), [(200, None, 0), (1200, None, -0.1), (1200, 0, 0)])
def test_a_folder_of_geotiffs(tmp_path, darkest, given, offset):
    folder = tmp_path / "S2A_31UFU_20230701_0_L2A"
    folder.mkdir()
    for name in ("B04", "nir"):
        write(folder / f"{name}.tif", np.arange(darkest, darkest + 400, dtype=np.uint16).reshape(1, 20, 20), pixel=10)
    stack = imported(folder / "B04.tif", tmp_path, OFFSET=given)
    band = stack.GetRasterBand(2)
    assert (band.GetDescription(), band.GetOffset() or 0, stack.GetMetadataItem("DATE")) == (
        "NIR (B08)",
        offset,
        "2023-07-01",
    )
    with pytest.raises(QgsProcessingException, match="has no SCL band"):
        imported(folder, tmp_path, MASK_CLOUDS=True)


def test_an_extent_in_another_crs_and_one_in_none(tmp_path):
    (tmp_path / "in").mkdir()
    for day, image in zip(["2020-01-01", "2020-01-05"], seasons(np.arange(2), 1, 60, 60)):
        source = write(tmp_path / "in" / f"{day}.tif", image)
    part = gdal.Warp(
        "", gdal.Translate("", source, format="MEM", srcWin=[20, 20, 10, 10]), format="MEM", dstSRS="EPSG:4326"
    )
    left, width, _, top, _, height = part.GetGeoTransform()
    extent = f"{left},{left + width * part.RasterXSize},{top + height * part.RasterYSize},{top} [EPSG:4326]"
    parameters = {"INPUTS": str(tmp_path / "in"), "EXTENT": extent, "OUTPUT_FOLDER": str(tmp_path / "out")}
    processing.run("rastermend:fillseries", parameters)
    written = read(tmp_path / "out" / "2020-01-05.tif")
    assert all(10 <= side <= 14 for side in written.shape[1:]) and image[0, 25, 25] in written
    context, project = QgsProcessingContext(), QgsProject()
    project.setCrs(QgsCoordinateReferenceSystem("EPSG:4326"))
    context.setProject(project)
    left, width, _, top, _, height = gdal.Open(source).GetGeoTransform()
    parameters["EXTENT"] = f"{left},{left + 7 * width},{top + 9 * height},{top}"
    processing.run("rastermend:fillseries", parameters, context=context)
    assert (read(tmp_path / "out" / "2020-01-05.tif") == image[:, :9, :7]).all()


def test_a_netcdf_file_that_processing_holds_as_a_mesh_is_read_and_diagnosed(tmp_path):
    if gdal.GetDriverByName("netCDF") is None:
        pytest.skip("this GDAL has no NetCDF driver")
    path, cloud = str(tmp_path / "cube.nc"), np.array([disc((9, 9), 3 * step) for step in (0, 1, 0)])
    with netcdf_file(path, "w") as file:
        for name, size, units in (("time", 3, "days since 2020-01-01"), ("y", 9, "m"), ("x", 9, "m")):
            file.createDimension(name, size)
            axis = file.createVariable(name, "d", (name,))
            axis[:], axis.units = np.arange(size), units
        for name, values in (("red", 9 * seasons(np.arange(3), 1, 9, 9)[:, 0]), ("SCL", 4 + 5 * cloud)):
            file.createVariable(name, "h", ("time", "y", "x"))[:] = values
    context = QgsProcessingContext()
    QgsProcessingUtils.mapLayerFromString(path, context)
    parameters = {"INPUTS": [path], "FIND_CLOUDS": 2, "MASK_GROW": 0, "OUTPUT_FOLDER": str(tmp_path / "out")}
    assert processing.run("rastermend:fillseries", parameters, context=context)["FILLED_PIXELS"] == cloud.sum()
    for given in ({"INPUT": path}, {"FOLDER": str(tmp_path)}):
        assert "3 of the dates have a mask" in processing.run("rastermend:diagnose", given)["SUMMARY"]


def test_the_dialogs_folder_stands_for_the_list_of_images(run, tmp_path):
    dates = run("sampleseries", OUTPUT_FOLDER=str(tmp_path / "dates"), TRUTH=str(tmp_path / "truth.tif"))
    settings = {"FIND_CLOUDS": 1, "DETECTOR": 1, "EFFORT": 2, "OUTPUT_FOLDER": str(tmp_path / "clean")}
    run("fillseries", FOLDER=dates["OUTPUT_FOLDER"], **settings)
    cloudy, clean = (read(tmp_path / name / "olinda_simulated_2023-06-25.tif") for name in ("dates", "clean"))
    assert rmse(clean, read(dates["TRUTH"])) < 0.1 * rmse(cloudy, read(dates["TRUTH"]))
    with pytest.raises(QgsProcessingException, match="Give INPUTS or FOLDER"):
        run("fillseries", **settings)
