"""The base of the published methods' algorithms."""

from __future__ import annotations

from ..core.options.published import published_options
from .common import fields_of
from .parameters import Field
from .restoration import Restoration


class PublishedMethod(Restoration):
    def options(self) -> list[Field]:
        return fields_of(published_options(self.algorithm_id))
