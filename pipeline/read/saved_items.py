"""What a STAC item, or AWS's tileInfo.json, says of the files that were saved beside it."""

from __future__ import annotations

import json
import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...core.messages import RasterMendError
from ...core.sensors.offsets import offset_by_items, offset_by_name
from .archives import last_part
from .documents import damaged, read_text


@dataclass(frozen=True)
class SavedItem:
    """`hint` may name the sensor and the level. `packings` holds scale and offset, by the stems of assets' names.

    `offset` is Sentinel-2's, in stored units, for an asset with no packing. `sun` is azimuth and elevation.
    """

    id: str
    time: str
    hint: str
    packings: dict[str, tuple[float, float]]
    offset: float | None
    sun: tuple[float, float] | None = None

    def packing_of(self, stem: str) -> tuple[float, float] | None:
        bare = stem.lower().removeprefix(self.id.lower()).lstrip("_-.")
        return self.packings.get(stem.lower()) or self.packings.get(bare)


def saved_item(path: Path) -> SavedItem | None:
    """None for any other JSON file, however malformed. A damaged item is refused, since it may declare the units."""
    text = ""
    try:
        document = json.loads(text := read_text(path))
        if "productName" in document and "timestamp" in document:
            name = str(document["productName"])
            return SavedItem("", str(document["timestamp"]), name, {}, offset_by_name(name))
        return _from_stac(document) if "stac_version" in document else None
    except json.JSONDecodeError as error:
        if '"stac_version"' in text:
            raise damaged(path, error) from error
        return None
    except (RasterMendError, ValueError, TypeError, KeyError, AttributeError, IndexError, RecursionError):
        return None


def _from_stac(item: dict[str, Any]) -> SavedItem:
    told = item["properties"]
    # Earth Search takes the offset out of its GeoTIFFs, and leaves it in their description.
    taken_out = str(told.get("earthsearch:boa_offset_applied")).lower() == "true"
    packings: dict[str, tuple[float, float]] = {}
    for key, asset in item["assets"].items():
        band = (asset.get("raster:bands") or asset.get("bands") or [asset])[0]
        scale, offset = (float(band.get(name, band.get(f"raster:{name}")) or 0) for name in ("scale", "offset"))
        file = Path(last_part(str(asset.get("href", "")).partition("?")[0]))
        if scale and math.isfinite(scale + offset) and file.suffix.lower() != ".jp2":
            for name in (key, file.stem):
                packings.setdefault(name.lower(), (scale, 0.0 if taken_out else offset))
    shift = offset_by_items(
        {"BOA_OFFSET_APPLIED": taken_out, "PROCESSING_BASELINE": told.get("s2:processing_baseline")}
    )
    hint = " ".join(str(each or "") for each in (item["id"], told.get("platform"), told.get("s2:product_uri")))
    angles = [told.get(f"view:sun_{name}") for name in ("azimuth", "elevation")]
    sun = None if None in angles else (float(angles[0]), float(angles[1]))
    return SavedItem(str(item["id"]), str(told.get("datetime") or ""), hint, packings, shift, sun)
