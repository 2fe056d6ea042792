"""Lists the rasters that STAC items name, with the time, names and packing that they declare."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime, timedelta
from typing import Any
from urllib.parse import unquote, urljoin, urlsplit

from ...core.messages import RasterMendError, tr
from ...core.sensors.layer_names import use_of
from ...core.sensors.quality_codes import QUALITY_LAYERS, is_named_as_mask, mask_kind_of
from ...core.series.dates import date_in, label_of
from ..rasters.addresses import is_address, public, safe_name
from ..rasters.source import DeclaredBand, Source

Fields = Mapping[str, Any]

_RASTER_TYPE = re.compile(r"image/(tiff|jp2|vnd\.stac\.geotiff|x\.geotiff)")
_RASTER_ENDING = re.compile(r"\.(tiff?|jp2|img|bsq|bil|bip|vrt)$", re.IGNORECASE)
_PICTURES = {"thumbnail", "overview", "visual", "metadata"}
_TIME = re.compile(r"(\d{4})-(\d\d)-(\d\d)(?:[Tt ](\d\d):(\d\d):(\d\d)(?:\.\d+)?(?:[Zz]|([+-])(\d\d):?(\d\d))?)?")
_PACKING = ("nodata", "scale", "offset")
_SPECTRUM = {"center_wavelength": "wavelength", "full_width_half_max": "fwhm"}
_PASSED_ON = {
    "platform": "PLATFORM",
    "view:sun_azimuth": "SUN_AZIMUTH",
    "view:sun_elevation": "SUN_ELEVATION",
    "s2:processing_baseline": "PROCESSING_BASELINE",
    "earthsearch:boa_offset_applied": "BOA_OFFSET_APPLIED",
}


def stac_sources(document: Any, name: str, chosen: Sequence[str] = ()) -> tuple[list[Source], list[str]]:
    """The assets of an Item, an ItemCollection or a list of Items that was read from `name`, and warnings.

    Without a choice, they are the bands and the quality band. No link is followed.
    """
    items = document.get("features", [document]) if isinstance(document, dict) else document
    if not (isinstance(items, list) and items and all(_is_item(item) for item in items)):
        raise RasterMendError(
            tr("{name} holds no STAC items. Give an Item, an ItemCollection or a list of Items.", name=public(name))
        )
    try:
        sources = {(each.listed_as, public(each.path)): each for item in items for each in _of_item(item, name, chosen)}
        links = document.get("links", ()) if isinstance(document, dict) else ()
        goes_on = any(link.get("rel") == "next" for link in links)
    except (AttributeError, LookupError, TypeError, ValueError):
        # Python's own words could quote a signed address.
        raise RasterMendError(tr("{name} has a STAC item that is malformed. Check it.", name=public(name))) from None
    if len({listed for listed, _ in sources}) < len(sources):
        raise RasterMendError(tr("{name} has different items with one id. Give each its own.", name=public(name)))
    more = tr(
        "{name} is one page of a search, and only its {count} items are read. To have all, save them in one file.",
        name=public(name),
        count=len(items),
    )
    return list(sources.values()), [more] * goes_on


def quality_bands(names: Iterable[str]) -> list[str]:
    """Those of the `names` that are a mask's, the best known kind first."""
    order = [*QUALITY_LAYERS, ""]
    found = [name for name in names if mask_kind_of(name) or is_named_as_mask(name)]
    return sorted(found, key=lambda name: order.index(mask_kind_of(name)))


def with_quality_band(chosen: Sequence[str], offered: Iterable[str]) -> list[str]:
    """To choose bands is not to ask for their clouds."""
    return list(dict.fromkeys([*chosen, *([] if quality_bands(chosen) else quality_bands(offered)[:1])]))


def _is_item(item: Any) -> bool:
    return isinstance(item, dict) and isinstance(item.get("assets"), dict) and isinstance(item.get("properties"), dict)


def _of_item(item: Fields, name: str, chosen: Sequence[str]) -> list[Source]:
    properties, title = item["properties"], safe_name(str(item.get("id", "item")))
    time = _time_of(properties.get("datetime") or properties.get("start_datetime"), title)
    try:
        named = date_in(title)
    except RasterMendError:
        named = None
    title = title if named and named.date() == time.date() else f"{time.date()}_{title}"
    metadata = {ours: str(properties[theirs]) for theirs, ours in _PASSED_ON.items() if theirs in properties}
    sources = []
    for key in _chosen_keys(item, chosen) if chosen else _usual_keys(item):
        asset, file = item["assets"][key], f"{title}_{safe_name(key)}.tif"
        sources.append(
            Source(
                _resolved(asset["href"], item, name),
                declared=_declared(key, asset, properties),
                time=time,
                metadata={**metadata, "DATE": label_of(time)},
                listed_as=str(Source(name).place / file),
            )
        )
    if not sources:
        raise RasterMendError(tr("The item {item} has no GeoTIFF or JPEG 2000 asset.", item=title))
    return sources


def _time_of(text: object, item: str) -> datetime:
    """In UTC."""
    parts = _TIME.fullmatch(str(text))
    if parts is None:
        raise RasterMendError(tr("The item {item} has no datetime such as 2023-08-15T09:58:11Z.", item=item))
    year, month, day, hour, minute, second = (int(part or 0) for part in parts.groups()[:6])
    ahead = timedelta(hours=int(parts[8] or 0), minutes=int(parts[9] or 0))
    return datetime(year, month, day, hour, minute, min(second, 59)) + (ahead if parts[7] == "-" else -ahead)


def _rasters(item: Fields) -> dict[str, Fields]:
    """GeoTIFFs come first, since a band may be offered in several formats."""
    found = {
        key: asset
        for key, asset in item["assets"].items()
        if _RASTER_TYPE.match(asset.get("type") or "") or _RASTER_ENDING.search(asset["href"].partition("?")[0])
    }
    return dict(sorted(found.items(), key=lambda each: "jp2" in f"{each[0]} {each[1].get('type')}"))


def _chosen_keys(item: Fields, chosen: Sequence[str]) -> list[str]:
    """An asset is named by its key or by its one band."""
    rasters, keys = _rasters(item), {}
    for key, asset in reversed(rasters.items()):
        bands = _bands(asset)
        names = [bands[0].get("common_name"), bands[0].get("name")] if len(bands) == 1 else []
        keys.update({str(name).lower(): key for name in names if name})
    keys.update({key.lower(): key for key in rasters})
    for missing in (name for name in chosen if name.lower() not in keys):
        raise RasterMendError(
            tr(
                "{name} has no '{part}'. Choose from: {parts}.",
                name=item.get("id"),
                part=missing,
                parts=", ".join(rasters),
            )
        )
    return with_quality_band([keys[name.lower()] for name in chosen], rasters)


def _usual_keys(item: Fields) -> list[str]:
    """The spectral bands where the item marks any, or else all its data; and one quality band."""
    rasters = {
        key: asset
        for key, asset in _rasters(item).items()
        if "data" in (roles := asset.get("roles") or ()) or not _PICTURES & {key.lower(), *roles}
    }
    masks = quality_bands(rasters)
    data = [key for key in rasters if key not in masks and key.lower() not in _PICTURES and use_of(key) == "data"]
    spectral = [key for key in data if any(map(_is_spectral, _bands(rasters[key])))]
    first: dict[tuple[str, ...], str] = {}
    for key in spectral or data:
        twin = re.sub(r"[-_]jp2$", "", key)
        first.setdefault(tuple(band.get("name") or twin for band in _bands(rasters[key])) if spectral else (twin,), key)
    return [*first.values(), *masks[:1]]


def _is_spectral(band: Fields) -> bool:
    return bool(band.get("common_name") or band.get("center_wavelength"))


def _bands(asset: Fields) -> list[dict[str, Any]]:
    """STAC 1.0 has a list for each extension; 1.1 has one list, and may put what its bands share on the asset."""
    lists = [asset.get(key) or [] for key in ("eo:bands", "raster:bands", "bands")]
    shared = {key: value for key, value in asset.items() if key in ("nodata", "unit") or re.match("eo:|raster:", key)}
    bands = []
    for number in range(max(*map(len, lists), 1)):
        parts = [shared, *(each[number] for each in lists if number < len(each))]
        bands.append({key.rpartition(":")[2]: value for part in parts for key, value in part.items()})
    return bands


def _declared(key: str, asset: Fields, properties: Fields) -> list[DeclaredBand]:
    bands, declared = _bands(asset), []
    for band in bands:
        nodata, scale, offset = (None if band.get(item) is None else float(band[item]) for item in _PACKING)
        if scale is not None or offset is not None:
            # Earth Search has taken this offset out of its GeoTIFFs, and still declares it.
            applied = properties.get("earthsearch:boa_offset_applied") is True and "jp2" not in str(asset.get("type"))
            scale, offset = scale or 1.0, 0.0 if applied else offset or 0.0
        spectrum = {ours: f"{float(band[theirs]) * 1000:g}" for theirs, ours in _SPECTRUM.items() if band.get(theirs)}
        metadata = {**spectrum, "wavelength_units": "Nanometers"} if spectrum else {}
        name = str(band.get("name") or band.get("common_name") or key * (len(bands) == 1))
        declared.append(DeclaredBand(name, nodata, scale, offset, str(band.get("unit") or ""), metadata))
    return declared


def _resolved(href: str, item: Fields, name: str) -> str:
    """Items from the web may name no local file. A relative name starts beside the file, or at the item's origin."""
    if re.match(r"\w+://", href) and is_address(href):
        return href
    own = [link["href"] for link in item.get("links", ()) if link.get("rel") == "self" and is_address(link["href"])]
    if not is_address(name):
        if href.startswith("file:"):
            href = re.sub(r"^/(?=\w:)", "", unquote(urlsplit(href).path))
        path = href if href.startswith("/vsi") else os.path.join(os.path.dirname(os.path.abspath(name)), href)
        if os.path.exists(path) or not own or href.startswith("/vsi"):
            return path
    elif urlsplit(href).scheme:
        raise RasterMendError(tr("The item {item} names a file that is no address.", item=item.get("id")))
    # A store's scheme is swapped for one that urljoin knows.
    base = (own or [name])[0]
    start = re.match(r".*?://|/vsi\w+/|", base)[0]  # type: ignore[index]
    return start + urljoin(f"http://{base[len(start) :]}", href).removeprefix("http://")
