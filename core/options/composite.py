"""The options of composite, beside those that it shares with fillseries."""

from __future__ import annotations

from dataclasses import replace

from ..messages import tr
from .option import Option
from .series import index_options, series_options
from .shared import area_options, cloud_options, mask_options, run_options


def composite_options() -> list[Option]:
    series = series_options()
    later = [each.name for each in (*mask_options(), *area_options(), *run_options())]
    later += ["MASKS", "DATES", "CURVES", "COARSE_SERIES", "COARSE_DATES", "COARSE_FACTOR"]
    later += ["OFFSET", "EXTENT", "EFFORT", "OVERWRITE", "SCHEDULER"]
    return [
        Option(
            "PERIOD",
            "choice",
            tr("One picture for"),
            tr("Seasons start in December, March, June and September; ten-day periods on the 1st, 11th and 21st."),
            "all",
            advanced=False,
            choices={
                "all": tr("All the dates"),
                "years": tr("Each year"),
                "seasons": tr("Each season"),
                "months": tr("Each month"),
                "dekads": tr("Each ten-day period"),
                "days": tr("So many days"),
                "nearest": tr("A given day"),
            },
        ),
        Option(
            "STATISTIC",
            "choice",
            tr("Statistic"),
            tr(
                "The recommended one weighs the filled dates by their certainty, and leaves no seams. The others use "
                "clear observations, and the fill only where there are none. Of a single band or an INDEX, the last "
                "takes the greatest value."
            ),
            "recommended",
            advanced=False,
            choices={
                "recommended": tr("Recommended"),
                "median": tr("Median"),
                "mean": tr("Mean"),
                "medoid": tr("Medoid"),
                "greenest": tr("Greatest NDVI"),
            },
        ),
        Option(
            "FIRST_DATE",
            "dates",
            tr("First date"),
            tr("Such as 2020-06-01. Earlier images only help to fill the others."),
            advanced=False,
        ),
        Option(
            "LAST_DATE",
            "dates",
            tr("Last date"),
            tr("The last day that counts. Later images only help to fill the others."),
            advanced=False,
        ),
        Option(
            "PERIOD_DAYS",
            "integer",
            tr("Days in a period"),
            tr("Makes a picture for every so many days from the first date."),
            lowest=1,
            highest=3660,
        ),
        Option(
            "DAY",
            "dates",
            tr("Given day"),
            tr(
                "Makes one picture for this day. With another STATISTIC than the recommended one, each pixel is its "
                "nearest clear observation."
            ),
        ),
        *index_options(),
        *(replace(option, advanced=True) for option in cloud_options("always")),
        *(replace(option, advanced=True) for option in series if option.name in later),
    ]
