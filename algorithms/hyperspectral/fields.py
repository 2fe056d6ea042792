"""The parameters that the hyperspectral algorithms share."""

from __future__ import annotations

from ...core.messages import tr
from ..parameters import Field, bands, number, switch


def cube_fields() -> list[Field]:
    return [
        bands("BANDS", tr("Bands to restore"), tr("By default all. The other bands inform them and stay as they are.")),
        switch(
            "DENOISE",
            tr("Remove noise"),
            tr("Switch it off to repair dead cells only and keep every valid cell as it is."),
        ),
        switch(
            "FIND_DEAD_COLUMNS",
            tr("Find dead, stuck and hot columns"),
            tr(
                "Also repairs defective columns that no mask declares, and lists them in the report. "
                "The cube must be in the sensor's geometry, not map-projected."
            ),
        ),
        number(
            "SNR",
            tr("Signal-to-noise ratio"),
            tr("A power ratio for all bands: 100 is 20 dB. By default each band's noise is estimated."),
            0.001,
            1e12,
        ).advanced(),
    ]
