"""Words that several reports share."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from ...core.messages import tr
from ...core.window import Window
from .markup import formatted


def measure_titles() -> dict[str, str]:
    """The measures against truth, by their names in JSON."""
    return {
        "cells": tr("Cells measured"),
        "unfilled_cells": tr("Cells still missing"),
        "rmse": tr("RMSE"),
        "mae": tr("MAE"),
        "bias": tr("Bias"),
        "mse": tr("MSE"),
        "nrmse": tr("NRMSE (%)"),
        "relative_error": tr("Relative error (%)"),
        "percent_mse": tr("MSE left (%)"),
        "correlation": tr("Correlation"),
        "snr": tr("SNR (dB)"),
        "psnr": tr("PSNR (dB)"),
        "ssim": tr("SSIM"),
        "q": tr("Q"),
        "spectral_angle": tr("Spectral angle (°)"),
        "overall_accuracy": tr("Overall accuracy"),
        "kappa": tr("Kappa"),
        "index_mae": tr("MAE of the index"),
        "index_rmse": tr("RMSE of the index"),
        "index_correlation": tr("Correlation of the index"),
    }


def rounded(value: float) -> str:
    """Three digits, as a sentence wants them."""
    return formatted(float(f"{value:.3g}"))


def error_in_units(error: float, scales: Iterable[tuple[float, float]]) -> str:
    """An error in stored units, and in physical ones if its bands share a scale."""
    factors = {abs(scale) for scale, _ in scales}
    if len(factors) == 1 and factors != {1}:
        return tr(
            "{error} in the data's units ({scaled} after scaling)",
            error=rounded(error),
            scaled=f"{error * factors.pop():.2g}",
        )
    return tr("{error} in the data's units", error=rounded(error))


def concluded(sentence: str, warnings: Sequence[str]) -> str:
    """A report's opening sentence, which points to its warnings."""
    if len(warnings) > 1:
        return tr("{sentence}; heed the {count} warnings.", sentence=sentence, count=len(warnings))
    return tr("{sentence}; heed the warning.", sentence=sentence) if warnings else sentence + "."


def stretch_note(bands: Sequence[int], zoom: Window | None, *, terrain: bool = False, names: Sequence[str] = ()) -> str:
    called = [names[band] if names else band + 1 for band in bands]
    if len(bands) == 1:
        shown = names[bands[0]] if names else tr("Band {band}", band=called[0])
    else:
        shown = tr("Bands {bands} as red, green and blue", bands=formatted(called))
    note = tr("{bands}, with one stretch for all pictures; missing cells are black.", bands=shown)
    if terrain:
        note = tr("A hillshade of the terrain, lit from the upper left, with its relief exaggerated; voids are black.")
    if zoom is not None:
        note += " " + tr("The zoom starts at row {row}, column {column}.", row=zoom.row + 1, column=zoom.column + 1)
    return note
