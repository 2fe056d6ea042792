"""Finds clouds and their shadows: learnt once, then asked block by block."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...messages import tr
from ...window import Array, Window
from .bands_detector import BandsDetector
from .index_detector import FEWEST_DATES, IndexDetector, learn_index
from .learning import learn_bands
from .network import network_can_read, network_fault, network_installed
from .pictures import bands_by_role
from .statements import details_of_bands, details_of_index, doubts_on_bands, notes_on_bands
from .views import CLEAR, CLOUD, NO_DATA, SHADOW, THIN, ArrayViews, CloudViews, is_covered

__all__ = ["CLEAR", "CLOUD", "NO_DATA", "SHADOW", "THIN", "ArrayViews", "CloudFinder", "CloudViews", "learn_clouds"]


@dataclass
class CloudFinder:
    """Plain data, which can be sent to another process.

    `notes` say what was decided, `warnings` what could not be judged, and `details` are plain values for a report.
    If it `lacks_network`, that was wanted and would have served. What is left of an `unbelieved` view stays, but
    should inform no fill.
    """

    wanted: list[int]
    detector: BandsDetector | IndexDetector | None = None
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    details: dict[str, Any] = field(default_factory=dict)
    lacks_network: bool = False
    unbelieved: list[int] = field(default_factory=list)

    @property
    def able(self) -> bool:
        """False if the bands allow no judgement. `find` then gives only what was delivered."""
        return self.detector is not None

    @property
    def halo(self) -> int:
        return self.detector.halo if self.detector else 0

    def find(self, views: CloudViews, window: Window) -> Array:
        """The classes of the wanted views, (views, rows, columns), with what their delivered masks mark.

        Pixels with no data get the class of their surroundings: the caller, who has them at hand, marks those.
        """
        result = np.zeros((len(self.wanted), *window.shape), np.uint8)
        found: Iterator[Array] = self.detector.find(views, self.wanted, window) if self.detector else iter(result)
        for view, classes, target in zip(self.wanted, found, result):
            target[:] = classes
            delivered = views.delivered(view, window)
            if delivered is not None:
                np.copyto(target, delivered, where=is_covered(delivered) & ((target == CLEAR) | (delivered == CLOUD)))
        return result


def learn_clouds(
    views: CloudViews, wanted: Sequence[int], *, network: bool = True, thorough: bool = True, seed: int = 0
) -> CloudFinder:
    """Learn to find the clouds of the `wanted` views. The others only help. Unless `thorough`, specks are let go."""
    finder = CloudFinder(list(wanted))
    bands = {view: found for view, roles in enumerate(views.roles) if (found := bands_by_role(roles))}
    if bands.keys() & set(wanted):
        network = network and any(network_can_read(each) for each in bands.values()) and _network_works(finder)
        finder.detector = detector = learn_bands(views, bands, network)
        detector.thorough = thorough
        finder.unbelieved = [view for view, facts in detector.facts.items() if facts.keeps_doubted_snow]
        finder.notes[:0] = notes_on_bands(detector, wanted)
        finder.warnings += doubts_on_bands(detector, wanted)
        finder.details = details_of_bands(detector, wanted)
    elif "index" not in views.roles[0]:
        finder.warnings.append(
            tr(
                "Clouds cannot be judged from these bands. That takes red, green or blue, and one more; or a series "
                "of a vegetation index. If the image has them, name them in BAND_ROLES."
            )
        )
    elif views.days is None or len(views.days) < FEWEST_DATES:
        finder.warnings.append(
            tr("To find clouds in a vegetation index takes a series of at least {count} dates.", count=FEWEST_DATES)
        )
    else:
        finder.detector = dips = learn_index(views, list(views.roles[0]).index("index"), seed)
        finder.notes.append(tr("Clouds were looked for as brief dips in the vegetation index."))
        finder.warnings.append(
            tr(
                "An index does not show shadows, and snow or a flood that lasts for one date cannot be told from "
                "cloud. Nor can a harvest on the last date."
            )
        )
        finder.details = details_of_index(dips.band, dips.gain, dips.size)
    return finder


def _network_works(finder: CloudFinder) -> bool:
    """If not, the finder is told why."""
    if not network_installed():
        finder.lacks_network = True
    elif fault := network_fault():
        finder.warnings.append(
            tr("The cloud network is installed but does not load, so it was not used: {reason}", reason=fault)
        )
    else:
        return True
    return False
