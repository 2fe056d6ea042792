"""The parameters that the hyperspectral algorithms share."""

from __future__ import annotations

from ...core.options.shared import cube_options
from ..common import fields_of
from ..parameters import Field


def cube_fields() -> list[Field]:
    return fields_of(cube_options())
