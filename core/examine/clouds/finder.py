"""Finds clouds and their shadows: learnt once, then asked block by block."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...messages import tr
from ...window import Array, Window
from .bands_detector import BandsDetector
from .learning import learn_bands
from .network import network_installed
from .pictures import bands_by_role
from .views import CLEAR, CLOUD, NO_DATA, SHADOW, THIN, ArrayViews, Views, is_covered

__all__ = ["CLEAR", "CLOUD", "NO_DATA", "SHADOW", "THIN", "ArrayViews", "CloudFinder", "Views", "learn_clouds"]


@dataclass
class CloudFinder:
    """Plain data, which can be sent to another process.

    `notes` say what was decided, `warnings` what could not be judged, and `details` are plain values for a report.
    """

    wanted: list[int]
    detector: BandsDetector | None = None
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    details: dict[str, Any] = field(default_factory=dict)

    @property
    def able(self) -> bool:
        """False if the bands allow no judgement. `find` then gives only what was delivered."""
        return self.detector is not None

    @property
    def halo(self) -> int:
        return self.detector.halo if self.detector else 0

    def find(self, views: Views, window: Window) -> Array:
        """The classes of the wanted views, (views, rows, columns), with what their delivered masks mark."""
        result = np.zeros((len(self.wanted), *window.shape), np.uint8)
        found: Iterator[Array] = self.detector.find(views, self.wanted, window) if self.detector else iter(result)
        for view, classes, target in zip(self.wanted, found, result):
            target[:] = np.where(classes == NO_DATA, CLEAR, classes)
            delivered = views.delivered(view, window)
            if delivered is not None:
                np.copyto(target, delivered, where=is_covered(delivered) & ((target == CLEAR) | (delivered == CLOUD)))
            target[np.isnan(views.read(view, window)).all(0)] = NO_DATA
        return result


def learn_clouds(views: Views, wanted: Sequence[int], *, network: bool = True, seed: int = 0) -> CloudFinder:
    """Learn to find the clouds of the `wanted` views. The others only help."""
    finder = CloudFinder(list(wanted))
    bands = {view: found for view, roles in enumerate(views.roles) if (found := bands_by_role(roles))}
    if not bands.keys() & set(wanted):
        finder.warnings.append(tr("Clouds cannot be judged from these bands."))
        return finder
    finder.detector = learn_bands(views, bands, network and network_installed())
    return finder
