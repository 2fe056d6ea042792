"""Values in JSON's own types, for reports and metadata."""

from __future__ import annotations

import math
import os
from datetime import datetime
from typing import Any

import numpy as np


def plain(value: Any) -> Any:
    """`value` in JSON's own types. Numbers that are not finite become None."""
    if isinstance(value, (np.ndarray, np.generic)):
        value = value.tolist()
    if isinstance(value, dict):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, (list, tuple, range)):
        return [plain(item) for item in value]
    if isinstance(value, datetime):
        return value.isoformat(" ", "seconds").removesuffix(" 00:00:00")
    if isinstance(value, os.PathLike):
        return os.path.basename(value)
    return None if isinstance(value, float) and not math.isfinite(value) else value
