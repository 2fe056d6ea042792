"""The options of the published methods for dead detectors."""

from __future__ import annotations

from dataclasses import replace

from ..messages import tr
from .option import Option, choice, integer, named, number, own
from .shared import band_options

# These bound the halo of a tile, and so memory.
MOST_CURVE_WINDOW = 255
MOST_QIR_BLOCK = 400
_MOST_DETECTORS = 4096


def predictors_option(help_text: str = "") -> Option:
    return replace(
        named(band_options(), "PREDICTORS"), help=help_text or tr("By default they are chosen from the data.")
    )


def curve_options() -> list[Option]:
    return [
        predictors_option(tr("One band. By default band 7 for MODIS band 6, and otherwise the best correlated.")),
        integer("DEGREE", tr("Degree of the polynomial"), tr("1 is a line. Higher degrees need more pixels."), (1, 4)),
    ]


def curve_window_options() -> list[Option]:
    return [
        integer(
            "WINDOW",
            tr("First window (pixels)"),
            tr("The odd side of the window before it grows."),
            (3, MOST_CURVE_WINDOW),
        ),
        integer(
            "LARGEST_WINDOW",
            tr("Largest window (pixels)"),
            tr("The odd side at which a window stops growing, and a curve from the whole scene takes over."),
            (3, MOST_CURVE_WINDOW),
        ),
        integer(
            "FEWEST_PIXELS",
            tr("Fewest pixels in a fit (M)"),
            tr("The window grows until it holds this many."),
            (1, None),
        ),
    ]


def isodata_options() -> list[Option]:
    return [
        own(
            "bands",
            "CLASS_BANDS",
            tr("Bands to classify"),
            tr("By default bands 2, 5 and 7 for MODIS band 6, and otherwise the three best correlated."),
        ),
        integer("MOST_CLASSES", tr("Most classes"), tr("ISODATA finds the number itself, up to this."), (1, 100)),
        number(
            "SPLIT_DEVIATION",
            tr("Split classes wider than"),
            tr("A class's deviation in any band, as a share of the scene's."),
            (0, None),
        ),
        number(
            "MERGE_DISTANCE",
            tr("Merge classes closer than"),
            tr("The distance between their centres, in standard deviations of the scene."),
            (0, None),
        ),
        number(
            "SMALLEST_SHARE",
            tr("Smallest class"),
            tr("Classes with a smaller share of the pixels are dropped."),
            (0, 0.5),
        ),
        integer("ITERATIONS", tr("ISODATA iterations"), tr("Splitting and merging take turns."), (1, 1000)),
    ]


def detector_methods() -> dict[str, list[Option]]:
    direction = choice(
        "DIRECTION",
        tr("Each detector records"),
        tr("Rows for a scanner such as MODIS, columns for a push-broom sensor."),
        {"rows": tr("Rows"), "columns": tr("Columns")},
    )
    reference = own(
        "ordinal",
        "REFERENCE_DETECTOR",
        tr("Reference detector"),
        tr("Counted from 1 at the raster's first line. By default the one with the most typical histogram."),
    )
    return {
        "destripe": [
            own(
                "band",
                "BAND",
                tr("Band to destripe"),
                tr("The other bands are copied. By default all are matched."),
                advanced=False,
            ),
            integer(
                "PERIOD",
                tr("Number of detectors"),
                tr("The stripes' period: 20 for MODIS at 500 m, 10 at 1 km."),
                (2, _MOST_DETECTORS),
                advanced=False,
            ),
            replace(direction, advanced=False),
            reference,
        ],
        "globalfit": [
            *curve_options(),
            choice(
                "CURVE",
                tr("Curve"),
                tr("Wang's give MODIS band 6 from band 7, in top-of-atmosphere reflectance."),
                {
                    "fitted": tr("Fitted to this scene"),
                    "wang_cubic": tr("Wang's cubic for snow"),
                    "wang_quadratic": tr("Wang's quadratic for snow"),
                },
            ),
            number(
                "REFLECTANCE_SCALE",
                tr("Reflectance of one stored unit"),
                tr("For Wang's curves, such as 0.0001. By default the raster's own scale and offset are used."),
                (0, None),
            ),
        ],
        "localfit": [
            *curve_options(),
            *curve_window_options(),
            integer(
                "PERIOD",
                tr("Number of detectors"),
                tr("20 for MODIS at 500 m, 10 at 1 km. 1 leaves out the matching, as suits a resampled raster."),
                (1, _MOST_DETECTORS),
            ),
            direction,
            reference,
        ],
        "withinclassglobalfit": [*curve_options(), *isodata_options()],
        "withinclasslocalfit": [
            *curve_options(),
            *curve_window_options(),
            number(
                "TOLERANCE",
                tr("Refinement tolerance"),
                tr("A darker and a brighter pixel must lie this near to the curve, as a share of the pixel's value."),
                (0, None),
            ),
            *isodata_options(),
        ],
        "spectralinpainting": [
            predictors_option(),
            choice(
                "MEASURE",
                tr("Similarity measure"),
                tr("Angle and divergence ignore brightness."),
                {
                    "euclidean": tr("Euclidean distance"),
                    "angle": tr("Spectral angle"),
                    "divergence": tr("Spectral information divergence"),
                },
            ),
            choice(
                "WEIGHTING",
                tr("Weighting"),
                tr("How the similar pixels are combined."),
                {"nearest": tr("Mean of the nearest pixels"), "gaussian": tr("Gaussian weights within a tolerance")},
            ),
            integer(
                "NEIGHBOURS", tr("Nearest pixels (N)"), tr("More pixels give less noise and less contrast."), (1, 1000)
            ),
            integer(
                "BLOCK_SIZE",
                tr("Block size (L)"),
                tr("Similar pixels are sought within blocks this many pixels wide."),
                (2, 1024),
            ),
            number(
                "TOLERANCE",
                tr("Tolerance (ε)"),
                tr("Gaussian weights: the largest distance that counts. By default from the data."),
                (0, None),
            ),
            number(
                "DECAY",
                tr("Decay (h)"),
                tr("Gaussian weights: how fast they fall with distance. By default from the data."),
                (0, None),
            ),
        ],
        "qir": [
            predictors_option(
                tr("By default bands 1, 3, 4, 5 and 7 for MODIS band 6, and otherwise up to ten best correlated.")
            ),
            integer(
                "PATCH_SIZE", tr("Patch size (pixels)"), tr("The odd side of the patch that predicts a pixel."), (1, 11)
            ),
            integer(
                "BLOCK_SIZE",
                tr("Block size (pixels)"),
                tr("Each block has its own fit. One to four steps wide."),
                (10, MOST_QIR_BLOCK),
            ),
            integer(
                "STEP",
                tr("Step between blocks (pixels)"),
                tr("Where blocks overlap, their predictions are averaged."),
                (10, MOST_QIR_BLOCK),
            ),
            number(
                "OUTLIER_LIMIT",
                tr("Outlier limit (σ)"),
                tr("Each block is refitted once without the pixels whose residual is larger."),
                (1, None),
            ),
        ],
    }
