"""Standardised values in half the memory, turned into floats only where they are looked at."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..window import Array

STEPS = 1000


@dataclass(frozen=True)
class Compact:
    """Reads like an array of floats. `steps` are whole thousandths, which a weighted sum can take as they are."""

    steps: Array

    def __len__(self) -> int:
        return len(self.steps)

    def __getitem__(self, index: Any) -> Array:
        return np.multiply(self.steps[index], np.float32(1 / STEPS), dtype=np.float32)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return self[...].astype(dtype or np.float32, copy=False)
