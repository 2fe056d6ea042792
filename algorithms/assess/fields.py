"""Parameters that the assessing algorithms share."""

from __future__ import annotations

from ...core.options.shared import class_count_option
from ..common import field_of
from ..parameters import Field


def class_count() -> Field:
    return field_of(class_count_option())
