"""Mask rasters and polygons."""

import numpy as np
import pytest
from osgeo import gdal
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsFeature,
    QgsGeometry,
    QgsProcessingException,
    QgsProcessingFeatureSourceDefinition,
    QgsProject,
    QgsRectangle,
    QgsVectorLayer,
)
from scipy import ndimage

import support

TRUTH = np.rint(support.landscape(3, 64, 560)).astype(np.uint8)
GAPS = support.stripes(64, 560)
X, Y = support.CORNER


@pytest.fixture
def replaced(run, tmp_path):
    """The cells that a run on a scene without nodata filled."""
    scene = support.write(tmp_path / "scene.tif", TRUTH)

    def replaced_by(**parameters):
        result = run("neighbourfill", **{"INPUT": scene, **parameters}, FILLED=str(tmp_path / "states.tif"))
        cells = np.isin(support.read(result["FILLED"]), (1, 2))
        assert (support.read(result["OUTPUT"]) == TRUTH)[~cells].all()
        return cells

    return replaced_by


@pytest.fixture
def mask(tmp_path):
    return lambda values, *rest, **more: support.write(tmp_path / "mask.tif", values, *rest, **more)


def box(row, column, rows, columns):
    cells = np.zeros(GAPS.shape, bool)
    cells[row : row + rows, column : column + columns] = True
    corners = X + 30 * column, Y - 30 * (row + rows), X + 30 * (column + columns), Y - 30 * row
    return cells, QgsGeometry.fromRect(QgsRectangle(*corners))


def layer_of(*geometries, crs="EPSG:32633"):
    layer = QgsVectorLayer(f"Polygon?crs={crs}", "clouds", "memory")
    change = QgsCoordinateTransform(QgsCoordinateReferenceSystem("EPSG:32633"), layer.crs(), QgsProject.instance())
    for geometry in geometries:
        feature = QgsFeature()
        if geometry is not None:
            geometry.transform(change)
            feature.setGeometry(geometry)
        layer.dataProvider().addFeature(feature)
    return layer


@pytest.mark.parametrize("nodata", [None, 0, 255])
def test_all_but_zero_is_replaced_whatever_the_masks_nodata(replaced, mask, log, nodata):
    assert (replaced(MASK=mask(GAPS * np.uint8(3), nodata)) == GAPS).all() and not log.warnings


def test_the_masks_own_nodata_is_not_replaced(replaced, mask):
    codes = GAPS.astype(np.float32)
    codes[:, :30], codes[:, 30:60] = np.nan, -1
    assert (replaced(MASK=mask(codes, -1)) == (codes == 1)).all()


def test_masked_values_play_no_part(run, mask, tmp_path):
    clouded = support.write(tmp_path / "clouded.tif", np.where(GAPS, 255, TRUTH).astype(np.uint8))
    cut = support.write(tmp_path / "cut.tif", TRUTH * ~GAPS, 0)
    masked = run("neighbourfill", INPUT=clouded, MASK=mask(GAPS.astype(np.uint8)))
    assert (support.read(masked["OUTPUT"]) == support.read(run("neighbourfill", INPUT=cut)["OUTPUT"])).all()


@pytest.mark.parametrize("nodata", [None, 0])
def test_a_usgs_gap_mask(replaced, mask, log, nodata):
    assert (replaced(MASK=mask(~GAPS * np.uint8(1), nodata), MASK_VALUES="0") == GAPS).all() and not log.warnings


def test_a_usgs_gap_mask_leaves_the_collar_alone(run, mask, tmp_path):
    inside = np.arange(560) >= 60
    source = support.write(tmp_path / "in.tif", TRUTH * (inside & ~GAPS), 0)
    result = run("neighbourfill", INPUT=source, MASK=mask((inside & ~GAPS).astype(np.uint8)), MASK_VALUES="0")
    restored = support.read(result["OUTPUT"])
    assert not restored[..., :60].any() and restored[:, 16:-16, 60:].all()


def test_a_mask_that_covers_nearly_everything_may_be_inverted(replaced, mask, log):
    replaced(MASK=mask(~GAPS * np.uint8(1)))
    assert "may be inverted" in log.warnings[0] and "MASK_VALUES" in log.warnings[0]


def test_a_mask_that_covers_everything_loses_no_data(run, mask, log, tmp_path):
    source = support.write(tmp_path / "in.tif", TRUTH)
    result = run("neighbourfill", INPUT=source, MASK=mask(np.ones_like(TRUTH[0])), REPORT=str(tmp_path / "r.html"))
    assert (support.read(result["OUTPUT"]) == TRUTH).all() and result["UNFILLED_PIXELS"] == GAPS.size
    assert "may be inverted" in log.warnings[0]


def test_a_mask_that_selects_nothing_is_pointed_out(run, mask, log, tmp_path):
    source = support.write(tmp_path / "in.tif", TRUTH * ~GAPS, 0)
    run("neighbourfill", INPUT=source, MASK=mask(np.roll(GAPS, 9, 0) * np.uint8(4)), MASK_VALUES="5")
    assert "MASK_VALUES" in log.warnings[0]


@pytest.mark.parametrize("typed", ["2,4", "2;4", " 2, 4 ", "2 4", "[2, 4]", "4.0,2"])
def test_chosen_codes(replaced, mask, typed):
    codes = (np.arange(GAPS.size).reshape(GAPS.shape) // 3 % 5).astype(np.uint8)
    assert (replaced(MASK=mask(codes), MASK_VALUES=typed) == np.isin(codes, (2, 4))).all()


def test_a_mask_per_band(replaced, mask):
    cells = np.stack([GAPS, np.zeros_like(GAPS), np.roll(GAPS, 7, 0)])
    assert (replaced(MASK=mask(cells.astype(np.uint8))) == cells).all()


def test_a_masked_cloud_at_the_edge_is_filled(replaced, mask):
    cells = box(0, 0, 50, 90)[0]
    assert (replaced(MASK=mask(cells.astype(np.uint8))) == cells).all()


def test_growing_reaches_across_tiles(replaced, mask):
    cells = box(30, 510, 2, 2)[0] | box(0, 0, 1, 1)[0]
    grown = ndimage.binary_dilation(cells, np.ones((7, 7)))
    assert (replaced(MASK=mask(cells.astype(np.uint8)), MASK_GROW=3) == grown).all()


def test_a_coarser_mask_of_part_of_the_scene(replaced, mask):
    part = mask(np.array([[0, 4], [0, 0]], np.uint8), transform=(X + 30 * 490, 300, 0, Y - 30 * 20, 0, -300))
    assert (replaced(MASK=part) == box(20, 500, 10, 10)[0]).all()


def test_a_mask_in_another_crs(replaced, mask, tmp_path):
    cells = box(10, 490, 30, 40)[0]
    gdal.Warp(str(tmp_path / "warped.tif"), mask(cells * np.uint8(4)), dstSRS="EPSG:4326", xRes=1e-4, yRes=1e-4)
    assert (replaced(MASK=str(tmp_path / "warped.tif"), MASK_VALUES="4") == cells).all()


@pytest.mark.parametrize("crs", ["EPSG:32633", "EPSG:4326", "EPSG:3035"])
def test_polygons_in_any_crs(replaced, crs):
    (first, one), (second, other) = box(5, 10, 8, 20), box(30, 500, 10, 30)
    assert (replaced(MASK_POLYGONS=layer_of(one, None, other, crs=crs)) == first | second).all()


def test_polygons_that_cannot_be_projected_are_passed_over(replaced):
    cells, geometry = box(5, 10, 8, 20)
    layer, feature = layer_of(geometry, crs="EPSG:4326"), QgsFeature()
    feature.setGeometry(QgsGeometry.fromRect(QgsRectangle(104, -1, 106, 1)))
    layer.dataProvider().addFeature(feature)
    assert (replaced(MASK_POLYGONS=layer) == cells).all()


def test_a_drawn_polygon_that_crosses_itself(replaced):
    corners = ", ".join(f"{X + 30 * x} {Y - 30 * y}" for x, y in [(0, 0), (40, 40), (40, 0), (0, 40), (0, 0)])
    cells = replaced(MASK_POLYGONS=layer_of(QgsGeometry.fromWkt(f"POLYGON(({corners}))")))
    assert cells[:, 20, [3, 36]].all() and not cells[:, [3, 36], 20].any()


def test_selected_polygons_only(replaced, qgis_new_project):
    (first, one), (_, other) = box(5, 10, 8, 20), box(30, 500, 10, 30)
    layer = QgsProject.instance().addMapLayer(layer_of(one, other))
    layer.selectByIds([1])
    assert (replaced(MASK_POLYGONS=QgsProcessingFeatureSourceDefinition(layer.id(), True)) == first).all()


def test_polygons_on_a_rotated_grid(replaced, tmp_path):
    quarter_turn = support.write(tmp_path / "turned.tif", TRUTH, transform=(X, 0, 30, Y, -30, 0))
    assert (replaced(INPUT=quarter_turn, MASK_POLYGONS=layer_of(box(5, 10, 8, 20)[1])) == box(10, 5, 20, 8)[0]).all()


def test_nodata_mask_and_polygons_add_up(run, mask, tmp_path):
    (first, geometry), second = box(5, 10, 8, 20), box(30, 500, 10, 30)[0]
    result = run(
        "neighbourfill",
        INPUT=support.write(tmp_path / "in.tif", TRUTH * ~GAPS, 0),
        MASK=mask(second.astype(np.uint8)),
        MASK_POLYGONS=layer_of(geometry),
    )
    assert result["FILLED_PIXELS"] == (GAPS | first | second).sum()


def test_unusable_masks_are_refused(replaced, mask):
    with pytest.raises(QgsProcessingException, match=r"2 bands\. Give one band, or one for each"):
        replaced(MASK=mask(TRUTH[:2]))
    with pytest.raises(QgsProcessingException, match=r"MASK_VALUES is 'cloud'\. Give numbers"):
        replaced(MASK=mask(TRUTH[0]), MASK_VALUES="cloud")
    with pytest.raises(QgsProcessingException, match="No polygon or point overlaps"):
        replaced(MASK_POLYGONS=layer_of(box(900, 900, 5, 5)[1]))


def test_a_polygon_that_holds_no_pixel_is_warned_of(replaced, log):
    layer, feature = QgsVectorLayer("Polygon?crs=EPSG:32633", "speck", "memory"), QgsFeature()
    feature.setGeometry(QgsGeometry.fromRect(QgsRectangle(X + 301, Y - 305, X + 305, Y - 301)))
    layer.dataProvider().addFeatures([feature])
    assert not replaced(MASK_POLYGONS=layer).any()
    assert any("selects no cell" in warning for warning in log.warnings)
