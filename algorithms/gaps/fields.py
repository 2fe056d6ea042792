"""The parameters that several gap algorithms share."""

from __future__ import annotations

from ...core.options.gaps import growing_window_options
from ..common import fields_of
from ..parameters import Field


def window_fields() -> list[Field]:
    return fields_of(growing_window_options())
