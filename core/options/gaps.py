"""The options of the published methods for gaps."""

from __future__ import annotations

from ..messages import tr
from .option import Option, integer, number, own

MOST_WINDOW = 201  # Bounds the halo of a tile, and so memory.


def growing_window_options() -> list[Option]:
    return [
        integer(
            "WINDOW", tr("First window (pixels)"), tr("The odd side of the window before it grows."), (3, MOST_WINDOW)
        ),
        integer(
            "LARGEST_WINDOW",
            tr("Largest window (pixels)"),
            tr("The odd side at which it stops growing. A larger one reaches into wider holes, and is slower."),
            (3, MOST_WINDOW),
        ),
    ]


def gap_methods() -> dict[str, list[Option]]:
    return {
        "neighbourfill": [
            own(
                "switch",
                "NEAREST",
                tr("Use existing values only"),
                tr("Takes the neighbour nearest in value to the mean, so that no new value is invented."),
            )
        ],
        "histogrammatch": [
            *growing_window_options(),
            integer(
                "MIN_COMMON",
                tr("Fewest common pixels"),
                tr("The window grows until so many pixels are valid in both images."),
                (2, None),
            ),
            number(
                "MAX_GAIN",
                tr("Largest gain"),
                tr("A gain beyond this or its inverse gives way to the ratio of standard deviations, and that to 1."),
                (1, None),
            ),
        ],
        "nspi": [
            integer(
                "CLASS_COUNT",
                tr("Kinds of land cover"),
                tr("About how many there are. With more, pixels must be more alike to count as similar."),
                (1, None),
            ),
            integer(
                "MIN_SIMILAR", tr("Similar pixels to find"), tr("The window grows until it holds this many."), (1, None)
            ),
            *growing_window_options(),
        ],
        "fourierfusion": [
            number(
                "CUTOFF",
                tr("Filter radius (C)"),
                tr("A share of the highest frequency. 0.2 keeps more of the other date's texture, 0.8 more change."),
                (0.02, 1),
            )
        ],
        "blockregression": [
            integer(
                "MIN_BLOCKS",
                tr("Fewest blocks without gaps"),
                tr("With fewer whole coarse pixels than this, each position is fitted on its own valid pixels."),
                (2, None),
            )
        ],
        "classmapfill": [
            integer("CLASS_COUNT", tr("Classes"), tr("How many k-means finds, if you give no class map."), (2, 255)),
            own(
                "switch",
                "ENHANCE",
                tr("Relabel isolated pixels first"),
                tr("On is the paper's method C, and off its method C1, which it found better."),
            ),
            integer(
                "MARGIN",
                tr("Width of the mixture (pixels)"),
                tr("Values are mixed from the class's nearest pixels and from those up to this much farther."),
                (0, 16),
            ),
        ],
    }
