"""The parameters that several dead-detector algorithms share."""

from __future__ import annotations

from ...core.messages import tr
from .. import common
from ..parameters import Field, bands, choice, integer, number, ordinal, raster_output


def curve_fields() -> list[Field]:
    return [
        common.predictors(tr("One band. By default band 7 for MODIS band 6, and otherwise the best correlated.")),
        integer(
            "DEGREE", tr("Degree of the polynomial"), tr("1 is a line. Higher degrees need more pixels."), 1, 4
        ).advanced(),
    ]


def window_fields() -> list[Field]:
    fields = [
        integer("WINDOW", tr("First window (pixels)"), tr("The odd side of the window before it grows."), 3, 255),
        integer(
            "LARGEST_WINDOW",
            tr("Largest window (pixels)"),
            tr("The odd side at which a window stops growing, and a curve from the whole scene takes over."),
            3,
            255,
        ),
        integer("FEWEST_PIXELS", tr("Fewest pixels in a fit (M)"), tr("The window grows until it holds this many."), 1),
    ]
    return [field.advanced() for field in fields]


def direction() -> Field:
    return choice(
        "DIRECTION",
        tr("Each detector records"),
        tr("Rows for a scanner such as MODIS, columns for a push-broom sensor."),
        {"rows": tr("Rows"), "columns": tr("Columns")},
    )


def reference_detector() -> Field:
    return ordinal(
        "REFERENCE_DETECTOR",
        tr("Reference detector"),
        tr("Counted from 1 at the raster's first line. By default the one with the most typical histogram."),
    ).advanced()


def class_fields() -> list[Field]:
    fields = [
        bands(
            "CLASS_BANDS",
            tr("Bands to classify"),
            tr("By default bands 2, 5 and 7 for MODIS band 6, and otherwise the three best correlated."),
        ),
        integer("MOST_CLASSES", tr("Most classes"), tr("ISODATA finds the number itself, up to this."), 1, 100),
        number(
            "SPLIT_DEVIATION",
            tr("Split classes wider than"),
            tr("A class's deviation in any band, as a share of the scene's."),
            0,
        ),
        number(
            "MERGE_DISTANCE",
            tr("Merge classes closer than"),
            tr("The distance between their centres, in standard deviations of the scene."),
            0,
        ),
        number(
            "SMALLEST_SHARE",
            tr("Smallest class"),
            tr("Classes with a smaller share of the pixels are dropped."),
            0,
            0.5,
        ),
        integer("ITERATIONS", tr("ISODATA iterations"), tr("Splitting and merging take turns."), 1, 1000),
    ]
    return [field.advanced() for field in fields]


def classes_output() -> Field:
    return raster_output(
        "CLASSES", tr("Classes"), tr("The class map that was used. ISODATA's classes count from 1."), optional=True
    )
