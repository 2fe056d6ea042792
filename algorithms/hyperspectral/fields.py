"""The parameters that the hyperspectral algorithms share."""

from __future__ import annotations

from ...core.options.shared import cube_options
from ..common import field_of
from ..parameters import Field


def cube_fields() -> list[Field]:
    return [field_of(option) for option in cube_options()]
