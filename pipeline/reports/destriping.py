"""The part of a restoration's report that is about removed stripes."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...core.check.verdict import FAIR, GOOD
from ...core.messages import tr
from ...core.stripes.remove_stripes import kind_names
from ...core.window import Array
from . import markup
from .markup import Html
from .pictures import pictures, stretched
from .wording import rounded


def stripes_section(figures: dict[str, Any], removed: Sequence[Array]) -> list[Html]:
    """`removed` holds one band's overview, and its zoom if there is one."""
    stripes = figures["stripes"]
    if not stripes["striped_bands"]:
        note = tr(
            "Stripes that are very faint or very wide, or that curve, are not found. If you see some, give ANGLE."
        )
        return [markup.paragraph(note)]
    known = np.abs(np.concatenate([each[np.isfinite(each)] for each in removed]))
    limit = float(np.percentile(known[known > 0], 98)) if known.any() else 1.0
    titles = (tr("What was removed"), tr("What was removed, zoomed"))
    views = [(title, stretched(each[None], np.array([[-limit, limit]]))) for title, each in zip(titles, removed)]
    found = [
        [kind_names()[kind["kind"]], round(each["angle"], 2), kind["period"], len(kind["bands"])]
        for each in figures["fitted"]["stripes"]
        for kind in each["kinds"]
    ]
    measures = [
        [tr("ICV of even areas, before"), stripes["icv_before"]],
        [tr("ICV of even areas, after"), stripes["icv_after"]],
        [tr("Noise-reduction ratio"), stripes["noise_reduction"]],
    ]
    bands = [
        [band, *(stripes[name][band - 1] for name in ("rmse_before", "rmse_after"))]
        for band in stripes["striped_bands"]
    ]
    return [
        markup.heading(tr("What was removed")),
        pictures(views),
        markup.paragraph(
            tr(
                "From black at -{limit} to white at {limit}. It should show lines, and no more than a trace of the "
                "ground.",
                limit=rounded(limit),
            ),
            "note",
        ),
        markup.table([tr("Kind of stripe"), tr("Angle (°)"), tr("Period (pixels)"), tr("Bands")], found),
        markup.heading(tr("How far to trust it")),
        markup.paragraph(
            tr(
                "What is left is the larger of the fit's own estimate and the streaks that the result still shows. It "
                "leaves out stripes so wide that they look like ground. Leaving up to {good:.0%} is good, up to "
                "{fair:.0%} fair, and more is poor.",
                good=GOOD,
                fair=FAIR,
            )
        ),
        markup.folded(markup.table([tr("Band"), tr("RMSE of the stripes"), tr("RMSE left")], bands), len(bands)),
        Html("<br>"),
        markup.table([tr("Band {band}", band=stripes["measured_band"]), tr("Value")], measures),
        markup.paragraph(
            tr(
                "ICV is the mean over the standard deviation. The noise-reduction ratio is the power at the stripes' "
                "frequencies, before over after. Higher is better for both."
            ),
            "note",
        ),
    ]
