"""The options of fillseries, beside those that it shares with the other methods."""

from __future__ import annotations

from dataclasses import replace

from ..messages import tr
from .option import Option, named
from .shared import (
    area_options,
    cloud_options,
    effort_option,
    extent_option,
    helper_options,
    mask_options,
    run_options,
    texture_option,
)

_NOT_FOR_SERIES = ("SPIKES", "MASK", "FILL_AREA")


def series_options() -> list[Option]:
    shared = [option for option in (*mask_options(), *area_options()) if option.name not in _NOT_FOR_SERIES]
    return [
        Option(
            "MASKS",
            "rasters",
            tr("Masks of the dates"),
            tr(
                "Matched to the images by date. By default, the files beside them with mask, Fmask, SCL or QA_PIXEL "
                "in their names."
            ),
            advanced=False,
        ),
        Option(
            "DATES",
            "dates",
            tr("Dates"),
            tr(
                "Overrides the dates that are found in names and metadata: one for each image in the order given, "
                "such as 2017-08-29,2017-09-08. Or a text file of them, where a line may start with the image's name."
            ),
        ),
        Option(
            "METHOD",
            "choice",
            tr("Method"),
            tr("The plain methods follow each pixel alone through time, and miss what a date's own valid pixels show."),
            "recommended",
            optional=False,
            choices={
                "recommended": tr("Recommended"),
                "linear": tr("Linear interpolation"),
                "whittaker": tr("Whittaker smoothing"),
                "starfm": tr("STARFM (needs a coarse series)"),
                "envelope": tr("Whittaker smoothing, upper envelope"),
                "savgol": tr("Savitzky-Golay, upper envelope (Chen 2004)"),
            },
        ),
        Option(
            "SMOOTHING",
            "number",
            tr("Whittaker's smoothing (lambda)"),
            tr("Larger is smoother. Time is counted in the series' median step. Valid cells change only with SMOOTH."),
            10,
            optional=False,
            lowest=0.001,
            highest=1e6,
        ),
        Option(
            "STEP",
            "integer",
            tr("Regular step (days)"),
            tr("Also writes an image every so many days from the first date, in the folder 'regular'."),
            advanced=False,
            lowest=1,
            highest=3660,
        ),
        Option(
            "FIRST_DATE",
            "dates",
            tr("First day of the regular step"),
            tr("Such as 2020-01-01. By default the day of the first image."),
        ),
        Option(
            "NEW_DATES",
            "dates",
            tr("Further dates to write"),
            tr("Such as 2017-08-29,2017-09-08, or a text file of them. They are written in the folder 'regular'."),
        ),
        *coarse_series_options(),
        *_starfm_options(),
        *index_options(),
        Option(
            "SMOOTH",
            "switch",
            tr("Smooth the observed values too"),
            tr(
                "Replaces them by the method's curve; with the recommended one, by Whittaker's curve through the "
                "filled dates. The report says by how much they changed."
            ),
            False,
        ),
        Option(
            "CURVES",
            "features",
            tr("Points or polygons for curves"),
            tr("Writes each one's mean through time, with its uncertainty, to curves.csv. The report draws some."),
        ),
        *cloud_options(),
        replace(texture_option(), advanced=True),
        Option(
            "OFFSET",
            "number",
            tr("Sentinel-2 offset"),
            tr(
                "Added to the stored values of Sentinel-2 files that declare no offset: -1000 or 0. By default it is "
                "worked out for each date, and a guess is said."
            ),
        ),
        extent_option(),
        *(replace(option, advanced=True) if option.name in ("MASK_KIND", "NODATA") else option for option in shared),
        effort_option(),
        *run_options(),
        Option(
            "OVERWRITE",
            "switch",
            tr("Replace other files"),
            tr("Allows results to replace files of the same name that RasterMend did not make. Inputs never are."),
            False,
        ),
        Option(
            "SCHEDULER",
            "scheduler",
            tr("Dask scheduler"),
            tr("Spreads the blocks over the cluster at this address, or 'local'. Its workers must see the same files."),
        ),
    ]


def coarse_series_options() -> list[Option]:
    return [
        Option(
            "COARSE_SERIES",
            "rasters",
            tr("Coarse images of many dates"),
            tr(
                "Such as daily MODIS, in any layout, grid, bands and units. They show what happened on overcast "
                "dates. Include those of the fine dates, from which the coarse sensor is learnt."
            ),
        ),
        Option(
            "COARSE_DATES",
            "dates",
            tr("Dates of the coarse images"),
            tr("Overrides the dates that are found in the coarse images, as DATES does for the fine ones."),
        ),
        named(helper_options(), "COARSE_FACTOR"),
    ]


def _starfm_options() -> list[Option]:
    return [
        Option(
            "STARFM_WINDOW",
            "integer",
            tr("STARFM's window (pixels)"),
            tr("The odd side of the square in which like pixels are sought."),
            31,
            lowest=1,
            highest=101,
        ),
        Option(
            "STARFM_CLASSES",
            "integer",
            tr("STARFM's number of classes"),
            tr("With more, pixels must be more alike."),
            4,
            lowest=1,
            highest=1000,
        ),
        Option(
            "STARFM_UNCERTAINTY",
            "number",
            tr("STARFM's uncertainty"),
            tr("Of a value of either sensor, in physical units. By default, 4% of each band's standard deviation."),
            lowest=1e-9,
        ),
    ]


def index_options() -> list[Option]:
    return [
        Option(
            "INDEX",
            "choice",
            tr("Index"),
            tr("Writes this index in place of the bands. Clouds are still looked for in all of them."),
            "none",
            advanced=False,
            choices={
                "none": tr("None: all bands"),
                "ndvi": tr("NDVI (vegetation)"),
                "evi": tr("EVI (vegetation)"),
                "ndwi": tr("NDWI (water: green and near infrared)"),
                "ndsi": tr("NDSI (snow)"),
                "nbr": tr("NBR (burns)"),
                "difference": tr("Another normalised difference"),
            },
        ),
        Option(
            "INDEX_BANDS",
            "text",
            tr("Bands of another normalised difference"),
            tr("Two roles or band numbers, such as nir,swir1: the first less the second, over their sum."),
        ),
    ]
