"""What was understood, as plain rows and lines for the log, the report and `diagnose`."""

from __future__ import annotations

from typing import Any

from ....core.messages import tr
from ....core.series.dates import label_of
from . import units
from .matching import BY_POSITION, grouped
from .passes import FoundSeries, Overpass
from .understanding import Understanding

_MOST_NAMED = 14


def rows_of(series: FoundSeries) -> list[dict[str, Any]]:
    """A row for each date. `lacks` are the bands that only other dates have."""
    return [_row(series, date) for date in series.dates]


def _row(series: FoundSeries, date: Overpass) -> dict[str, Any]:
    own = {layer.key: layer for layer in reversed(date.layers)}
    layers = [own[band.key] for band in series.bands if band.key in own]
    packings = grouped(layers, lambda layer: (layer.packed.scale, layer.packed.offset, layer.packed.unit, layer.units))
    masks = [granule.mask for granule in date.granules if granule.mask]
    return {
        "series": series.name,
        "date": label_of(date.time),
        "sensor": date.sensor,
        "images": [granule.name for granule in date.granules],
        "bands": [f"{each.key} (B{each.number})" if each.number and each.role else each.key for each in layers],
        "lacks": [band.key for band in series.bands if band.key not in own],
        "units": [dict(zip(("scale", "offset", "unit", "from"), packing)) for packing in packings],
        "masks": [mask.name for mask in masks],
        "mask_kind": masks[0].first.mask_kind or "values" if masks else "",
    }


def cells_of(row: dict[str, Any]) -> list[str]:
    """Date, sensor, images, bands, units and masks, in words."""
    bands = ", ".join(row["bands"])
    if len(row["bands"]) > _MOST_NAMED or all(band.startswith(BY_POSITION) for band in row["bands"]):
        bands = tr("{count} band(s)", count=len(row["bands"]))
    if row["lacks"]:
        bands += f" ({tr('lacks {bands}', bands=', '.join(row['lacks'][:_MOST_NAMED]))})"
    masks = f"{' + '.join(row['masks'])} ({row['mask_kind']})" if row["masks"] else ""
    packings = [_units_in_words(each) for each in row["units"]]
    packed = packings[0] + (" …" if len(packings) > 1 else "")
    return [row["date"], row["sensor"], " + ".join(row["images"]), bands, packed, masks]


def _units_in_words(packing: dict[str, Any]) -> str:
    origins = {
        units.FILE: tr("declared"),
        units.DOCUMENT: tr("from its metadata"),
        units.TABLE: tr("the product's"),
        units.OPTION: "OFFSET",
        units.GUESS: tr("offset guessed"),
        units.COUNTS: tr("counts"),
    }
    words = [
        f"\u00d7{packing['scale']:.6g}" * (packing["scale"] != 1),
        f"{packing['offset']:+.6g}" * bool(packing["offset"]),
    ]
    words += [packing["unit"], f"({origins[packing['from']]})" if packing["from"] else ""]
    return " ".join(filter(None, words))


def left_out_lines(left_out: dict[str, list[str]]) -> list[str]:
    reasons = {
        "ancillary": tr("ancillary layers, and coarser copies of bands"),
        "masks": tr("further masks"),
        "quality": tr("quality flags with unknown codes"),
        "results": tr("earlier results"),
    }
    return [
        tr("Not used: {reason} ({count}), such as {name}.", reason=reasons[reason], count=len(names), name=names[0])
        for reason, names in left_out.items()
    ]


def summary_of(series: FoundSeries) -> str:
    sensors = ", ".join(filter(None, dict.fromkeys(date.sensor for date in series.dates)))
    text = tr(
        "{dates} date(s) from {first} to {last}, {bands} band(s), {columns} by {rows} pixels.",
        dates=len(series.dates),
        first=series.dates[0].time.date(),
        last=series.dates[-1].time.date(),
        bands=len(series.bands),
        columns=series.grid.columns,
        rows=series.grid.rows,
    )
    title = ", ".join(filter(None, (series.name, sensors)))
    return f"{title}: {text}" if title else text


def lines_of(told: Understanding) -> list[str]:
    lines = []
    for series in told.series:
        lines.append(summary_of(series))
        for date, *cells, masks in map(cells_of, rows_of(series)):
            lines.append(f"{date}: " + "; ".join(filter(None, (*cells, masks and f"{tr('mask')} {masks}"))))
    return lines + left_out_lines(told.left_out)
