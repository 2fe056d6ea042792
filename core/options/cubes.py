"""The options of the published methods for hyperspectral cubes."""

from __future__ import annotations

from ..messages import tr
from .option import Option, choice, integer, number, own
from .shared import cube_options

MOST_MATERIALS = 64  # Up to so many spectra are solved for all at once, as abundances need.


def cube_methods() -> dict[str, list[Option]]:
    return {
        "sparseunmixing": [
            *cube_options(),
            number(
                "DELTA",
                tr("Largest sum of abundances (δ)"),
                tr("Above 1, a pixel may be brighter than every spectrum in the dictionary."),
                (0.001, 1000),
            ),
            integer(
                "DICTIONARY_SIZE",
                tr("Spectra in the dictionary"),
                tr("More are slower and more accurate. By default 0.3% of the pixels, from 3,000 to 5,000."),
                (1, 20_000),
            ),
            number(
                "SMOOTHING",
                tr("Smoothing of the dictionary"),
                tr("Scales the width of the Gaussian: 1 is the paper's, 0 is none. Lower it for towns."),
                (0, 5),
            ),
            own(
                "switch",
                "WEIGHTED",
                tr("Weight bands by correlation"),
                tr("Applies to chosen bands only. Switch it off to solve once for all of them."),
            ),
        ],
        "unmixingdenoise": [
            *cube_options(),
            integer(
                "ENDMEMBERS",
                tr("Number of materials"),
                tr("How many pure spectra to find. By default HySime decides."),
                (1, MOST_MATERIALS),
            ),
            own(
                "table",
                "SPECTRA",
                tr("Your own spectra"),
                tr(
                    "A text or CSV table with a line for each band and a column for each material, in the raster's "
                    "stored units. A column headed 'wavelength' is skipped."
                ),
            ),
        ],
        "mnf": [
            *cube_options(),
            integer(
                "COMPONENTS",
                tr("Components to keep"),
                tr("Fewer remove more noise and more detail. By default, all that stand out from the noise."),
                (1, None),
            ),
        ],
        "classicdenoise": [
            choice(
                "METHOD",
                tr("Method"),
                tr("The first three work on each band alone."),
                {
                    "gaussian": tr("Gaussian filter"),
                    "wiener": tr("Wiener filter"),
                    "tv": tr("Total variation"),
                    "nlm": tr("3-D non-local means (slow)"),
                    "bm4d": tr("BM4D (slow)"),
                },
                advanced=False,
            ),
            *(option for option in cube_options() if option.name in ("BANDS", "SNR")),
            number(
                "STRENGTH",
                tr("Strength"),
                tr("Scales the noise that the filter assumes, or the Gaussian's width."),
                (0.1, 5),
            ),
        ],
        "classicinpaint": [
            choice(
                "METHOD",
                tr("Method"),
                tr("Spatial interpolation and L0TV work on each band alone."),
                {
                    "spatial": tr("Spatial interpolation"),
                    "spectral": tr("Spectral interpolation"),
                    "pde": tr("Laplace's equation (PDE)"),
                    "dct": tr("Garcia's DCT (slow)"),
                    "l0tv": tr("L0 total variation (slow)"),
                },
                advanced=False,
            )
        ],
    }
