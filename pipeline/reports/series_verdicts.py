"""What a series' errors are held against, and what would help where they are large."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...core.messages import tr
from ...core.run.series import SeriesPlan

INDEX_YARDSTICK = 0.1
"""So an index is good up to an error of 0.05, and fair up to 0.08: less than separates two kinds of cover. A choice."""
_FEW_DATES = 4
_INDEX_SPANS = {1: (0, 1.5), 10_000: (1_500, 15_000)}
"""The largest values of an index, by what it was multiplied with and not declared."""


def index_unit(plan: SeriesPlan) -> float | None:
    """The stored value of the first date that stands for 1; None unless the series is known to be of an index."""
    histories = plan.histories
    if set(plan.source.roles) != {"index"} or plan.reading.kinds is not None:
        return None
    values = np.abs(histories.values * histories.deviation[-1, :, 0] + histories.mean[-1, :, 0])
    largest = np.percentile(values[~np.isnan(values)], 99)
    factor = next((factor for factor, (low, high) in _INDEX_SPANS.items() if low <= largest <= high), None)
    return factor and factor / abs(plan.dates[0].scales[0][0])


def is_optical(plan: SeriesPlan) -> bool:
    return bool(set(plan.source.roles) - {"", "index", "thermal"})


def advice_for(plan: SeriesPlan, dates: Sequence[dict[str, Any]]) -> str:
    """For the kind of date that holds most of the error, among those that are not good."""
    weak = [each for each in dates if each["verdict"] in ("fair", "poor")]
    if not weak:
        return ""
    if len(plan.histories.usable) < _FEW_DATES:
        return tr("more dates with clear ground")
    blind = [each for each in weak if each["checked_on"] == "left-out dates"]
    if 2 * _squared_error(blind) >= _squared_error(weak) and plan.options.has_coarse:
        return tr("more fine images near the {count} date(s) that show little or no ground", count=len(blind))
    if 2 * _squared_error(blind) >= _squared_error(weak):
        return tr(
            "more images near the {count} date(s) that show little or no ground, from another sensor or as a "
            "COARSE_SERIES, or leaving those dates out",
            count=len(blind),
        )
    if plan.reading.finder is not None and not plan.reading.replaced:
        return tr("setting FIND_CLOUDS to always")
    worst = max(weak, key=lambda each: _squared_error([each]))
    return tr("a look at {date} for haze or snow that no mask marks, or a larger MASK_GROW", date=worst["date"])


def _squared_error(dates: Sequence[dict[str, Any]]) -> float:
    return float(sum(each["estimated_rmse"] ** 2 * (1 - each["cover"]) for each in dates))
