"""The sparseunmixing algorithm."""

from __future__ import annotations

from ...core.messages import tr
from ..parameters import Field, integer, number, switch
from ..restoration import Restoration
from .fields import cube_fields


class SparseUnmixing(Restoration):
    algorithm_id = "sparseunmixing"

    def displayName(self) -> str:
        return tr("Denoise a cube from its own spectra (sparse unmixing)")

    def help_text(self) -> str:
        return tr(
            "Rebuilds each pixel as a mixture of a few smoothed pixels of the same cube, which removes noise and "
            "repairs dead cells.\n"
            "Choose it to follow Cerra and others (2015), on scenes with large uniform areas. It is the slowest "
            "method for cubes, and each chosen band is solved apart. In towns and other finely mixed scenes the "
            "smoothing dims small bright objects: lower the smoothing or raise δ there."
        )

    def options(self) -> list[Field]:
        own = [
            number(
                "DELTA",
                tr("Largest sum of abundances (δ)"),
                tr("Above 1, a pixel may be brighter than every spectrum in the dictionary."),
                0.001,
                1000,
            ),
            integer(
                "DICTIONARY_SIZE",
                tr("Spectra in the dictionary"),
                tr("More are slower and more accurate. By default 0.3% of the pixels, from 3,000 to 5,000."),
                1,
                20_000,
            ),
            number(
                "SMOOTHING",
                tr("Smoothing of the dictionary"),
                tr("Scales the width of the Gaussian: 1 is the paper's, 0 is none. Lower it for towns."),
                0,
                5,
            ),
            switch(
                "WEIGHTED",
                tr("Weight bands by correlation"),
                tr("Applies to chosen bands only. Switch it off to solve once for all of them."),
            ),
        ]
        return [*cube_fields(), *(field.advanced() for field in own)]
