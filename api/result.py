"""What a function tells of its work."""

from __future__ import annotations

import warnings
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

Image = TypeVar("Image")


class RasterMendWarning(UserWarning):
    """Something about the input or the result that the user should act on."""


@dataclass(frozen=True)
class Result(Generic[Image]):
    """What ``details=True`` returns.

    Attributes
    ----------
    image : like the input
        The restored image.
    uncertainty : like the input
        The standard error of each restored cell, and NaN elsewhere.
    verdict : str
        good, fair, poor or "not measured".
    estimated_rmse : float or None
        The error on hidden valid cells, in stored units.
    summary : str
        The sentence that a report opens with.
    warnings : list of str
    effort : str or None
        full or quick, for the methods that have both.
    kinds : dict
        The bands, counted from 1, that were filled as "angles", "logarithmic" values or class "codes".
    wide_holes : bool
        Whether wide holes were filled from the whole scene, and not from their edges alone.
    figures : dict
        Everything in a report's JSON.
    count : like the input, or None
        Of a composite: each cell's clear observations.
    """

    image: Image
    uncertainty: Image
    verdict: str
    estimated_rmse: float | None
    summary: str
    warnings: list[str]
    figures: dict[str, Any]
    count: Image | None = None

    @classmethod
    def of(cls, image: Image, uncertainty: Image, figures: dict[str, Any], count: Image | None = None) -> Result[Image]:
        verdict, error, summary, texts = (figures[key] for key in ("verdict", "estimated_rmse", "summary", "warnings"))
        return cls(image, uncertainty, verdict, error, summary, texts, figures, count)

    @property
    def effort(self) -> str | None:
        return self.figures.get("effort")

    @property
    def kinds(self) -> dict[str, list[int]]:
        return self.figures.get("kinds", {})

    @property
    def wide_holes(self) -> bool:
        return bool(self.figures.get("fitted", {}).get("wide_holes"))

    def __repr__(self) -> str:
        return f"<Result {self.summary}>"


def warn_of(texts: list[str]) -> None:
    """From the line that called one of the functions."""
    for text in texts:
        warnings.warn(text, RasterMendWarning, stacklevel=4)
