"""What a detector decided and what it cannot judge, in words for the log and as plain values for the report."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ...messages import tr
from .bands_detector import BandsDetector, ViewFacts
from .units import RAW, REFLECTANCE, SCALED


def notes_on_bands(detector: BandsDetector, wanted: Sequence[int]) -> list[str]:
    facts = _facts(detector, wanted)
    bands = ", ".join(facts[0].bands)
    notes = [
        tr("Clouds were looked for by rules and by the network of ukis-csmask, in {bands}.", bands=bands)
        if facts[0].model
        else tr("Clouds were looked for by the built-in detector, in {bands}.", bands=bands)
    ]
    if facts[0].units.name == SCALED:
        notes.append(tr("To find clouds, the values were taken for reflectance times 10000."))
    elif facts[0].units.name == RAW:
        notes.append(
            tr(
                "The values are not reflectance, so brightness was judged against the scene's own ground. "
                "Thin cloud and overcast scenes may be missed."
            )
        )
    if veiled := sum(each.veiled for each in facts):
        notes.append(
            tr(
                "Images counted as cloud throughout, since what seems clear in them does not match the other dates: "
                "{count}.",
                count=veiled,
            )
        )
    return notes


def doubts_on_bands(detector: BandsDetector, wanted: Sequence[int]) -> list[str]:
    """What may have been taken for cloud or shadow. Nothing, where none was found."""
    cloudy = [each for each in _facts(detector, wanted) if each.cloudy or each.veiled]
    doubts = []
    if any("swir1" not in each.bands and not each.model for each in cloudy):
        doubts.append(
            tr("Without a shortwave infrared band, snow cannot be told from cloud. If there is snow, check the result.")
        )
    if doubted := sum(each.doubted_snow and not each.keeps_doubted_snow for each in cloudy):
        doubts.append(
            tr(
                "What looks like snow on {count} cloudy date(s) was taken for ice cloud, since the clearer dates "
                "before and after have none. A brief snowfall would be lost.",
                count=doubted,
            )
        )
    if kept := sum(each.keeps_doubted_snow for each in _facts(detector, wanted)):
        doubts.append(
            tr(
                "{count} cloudy date(s) at an end of the series show snow or ice cloud that the next clear date lacks. "
                "It stays, and their clouds are filled without snow.",
                count=kept,
            )
        )
    if any(each.units.name == RAW for each in cloudy) and len(detector.facts) == 1:
        doubts.append(tr("The values are not reflectance. If the whole image is overcast, most of that was missed."))
    if any("nir" not in each.bands for each in cloudy):
        doubts.append(
            tr(
                "Without a near infrared band, bright shallow water may be taken for cloud, "
                "and dark water or forest for shadow."
            )
        )
    if cloudy and len(detector.facts) == 1:
        doubts.append(
            tr(
                "With no other date, wide white ground may be taken for cloud, and dark ground near a cloud for its "
                "shadow. Another date of the same place settles most of that."
            )
        )
    return doubts


def details_of_bands(detector: BandsDetector, wanted: Sequence[int]) -> dict[str, Any]:
    first, views = _facts(detector, wanted)[0], [detector.facts.get(view) for view in wanted]
    return {
        "detector": "network" if first.model else "built-in",
        "model": first.model or None,
        "bands": {role: band + 1 for role, band in first.bands.items()},
        "units": first.units.name,
        "cell_pixels": detector.size,
        "shadow_bearings": [round(each.cast.bearing) if each and each.cast else None for each in views],
        "wholly_cloud": [bool(each and each.veiled) for each in views],
    }


def details_of_index(band: int, gain: float, size: int) -> dict[str, Any]:
    units = {1: REFLECTANCE, 1e-4: SCALED}.get(gain, RAW).replace(REFLECTANCE, "index")
    return {"detector": "dips", "bands": {"index": band + 1}, "units": units, "cell_pixels": size}


def _facts(detector: BandsDetector, wanted: Sequence[int]) -> list[ViewFacts]:
    return [detector.facts[view] for view in wanted if view in detector.facts]
