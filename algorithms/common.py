"""The parameters that many algorithms share."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from qgis.core import Qgis

from ..core.messages import tr
from ..pipeline.file_scene import Inputs
from ..pipeline.workers import Resources
from . import layers
from .parameters import Field, band, bands, choice, integer, number, numbers, text


def damaged_input() -> Field:
    return layers.raster(
        "INPUT", tr("Damaged raster"), tr("The raster to restore, with all its bands. Its nodata cells are the gaps.")
    )


def nodata() -> Field:
    help_text = tr("A further value that means missing, such as 0 in a Landsat file that declares no nodata.")
    return number("NODATA", tr("Value that marks gaps"), help_text).optional()


def mask_fields() -> list[Field]:
    """What is to be replaced, beside nodata."""
    return [
        nodata(),
        layers.raster(
            "MASK",
            tr("Mask of cells to replace"),
            tr("A raster such as a cloud mask, with one band or one for each band of the input."),
        ).optional(),
        numbers(
            "MASK_VALUES",
            tr("Mask values to replace"),
            tr("Such as 2,4 for shadow and cloud in Fmask, or 0 for a USGS gap mask. By default, all but 0."),
        ).optional(),
        layers.polygons(
            "MASK_POLYGONS",
            tr("Polygons to replace"),
            tr("Pixels whose centres lie in these polygons are replaced in all bands."),
        ).advanced(),
        integer(
            "MASK_GROW",
            tr("Grow the mask by (pixels)"),
            tr("Widens the mask and the polygons, to take in the thin edges of clouds."),
            0,
            200,
        )
        .default(0)
        .advanced(),
        choice(
            "FILL_AREA",
            tr("Area to fill"),
            tr(
                "By default a scene keeps its collar and a clipped scene its outline. Choose every pixel if clouds "
                "reach the edge."
            ),
            {False: tr("Gaps inside the image"), True: tr("Every missing pixel")},
        ).advanced(),
    ]


def references() -> Field:
    help_text = tr(
        "Images of the same area on other dates, best first. They are aligned as needed, and may have gaps of their "
        "own."
    )
    return layers.rasters("REFERENCES", tr("Images of other dates"), help_text)


def coarse() -> Field:
    return layers.raster(
        "COARSE",
        tr("Coarse image of the same date"),
        tr("An image with larger pixels, such as MODIS for Landsat. It is aligned as needed."),
    )


def coarse_factor() -> Field:
    help_text = tr(
        "Set this if the coarse image was already resampled to a finer grid. By default it follows from the pixel "
        "sizes."
    )
    return (
        integer("COARSE_FACTOR", tr("Width of a coarse pixel (input pixels)"), help_text, 1, 256).optional().advanced()
    )


def class_map() -> Field:
    help_text = tr(
        "Your own classification, with a whole number for each class. By default the classes are found in the data."
    )
    return layers.raster("CLASS_MAP", tr("Class map"), help_text).optional().advanced()


def damaged_band() -> Field:
    return band("BAND", tr("Band to restore"), tr("The band with dead detectors, such as band 6 of Aqua MODIS."))


def predictors(help_text: str = "") -> Field:
    return bands(
        "PREDICTORS", tr("Bands to learn from"), help_text or tr("By default they are chosen from the data.")
    ).advanced()


def seed() -> Field:
    return integer("SEED", tr("Random seed"), tr("The same input and seed give the same output.")).default(0).advanced()


def creation_options() -> Field:
    help_text = tr(
        "GDAL's options, such as COMPRESS=LZW|TILED=YES. By default a GeoTIFF is tiled, compressed and a BigTIFF "
        "when needed."
    )
    field = text("CREATION_OPTIONS", tr("Creation options"), help_text).optional().advanced()
    if Qgis.QGIS_VERSION_INT >= 34000:
        field.definition.setMetadata({"widget_wrapper": {"widget_type": "rasteroptions"}})
    return field


def resource_fields() -> list[Field]:
    return [
        integer("THREADS", tr("Threads"), tr("0 uses every core. The result is the same."), 0, 256)
        .default(0)
        .advanced(),
        integer(
            "MEMORY", tr("Memory budget (MB)"), tr("Limits the tiles worked on at once. The result is the same."), 256
        )
        .default(Resources().memory_mb)
        .advanced(),
    ]


def resources_of(values: dict[str, Any]) -> Resources:
    return Resources(values["THREADS"], values["MEMORY"])


def creation_options_of(values: dict[str, Any]) -> Sequence[str]:
    return (values["CREATION_OPTIONS"] or "").replace("|", " ").split()


def inputs_of(values: dict[str, Any]) -> Inputs:
    return Inputs(
        values["INPUT"],
        mask=values["MASK"],
        mask_values=values["MASK_VALUES"] or (),
        mask_polygons=values["MASK_POLYGONS"],
        mask_grow=values["MASK_GROW"],
        nodata=values["NODATA"],
        fill_all=values["FILL_AREA"],
        references=values.get("REFERENCES") or (),
        coarse=values.get("COARSE"),
        coarse_factor=values.get("COARSE_FACTOR") or 0,
        classes=values.get("CLASS_MAP"),
    )
