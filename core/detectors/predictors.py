"""Chooses and scales the bands that a damaged band is predicted from."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..messages import RasterMendError, tr
from ..scenes.bands import require_bands
from ..scenes.scene import Layout, Scene
from ..window import Array

MODIS_BANDS, MODIS_BAND_6 = 7, 5
_SAMPLE_CELLS = 2_000_000


def is_modis_band_6(layout: Layout, band: int) -> bool:
    """Whether the scene says that it is MODIS. The count of bands cannot tell: Landsat stacks have seven too."""
    return layout.is_modis and (layout.bands, band) == (MODIS_BANDS, MODIS_BAND_6)


def scale_of(layout: Layout, band: int) -> tuple[float, float]:
    """The scale and offset from a band's stored values to physical ones."""
    scale, offset = layout.scales[band] if layout.scales else (1.0, 0.0)
    return scale or 1.0, offset or 0.0


@dataclass
class BandSample:
    """Pixels that are valid in the damaged band, and what they say of the other bands."""

    band: int
    pixels: Array
    means: Array
    deviations: Array
    ranking: list[int]
    """The usable other bands, best correlated first."""
    is_modis_band_6: bool

    @classmethod
    def of(cls, scene: Scene, band: int, seed: int) -> BandSample:
        layout = scene.layout
        require_bands(layout, [band])
        if layout.bands < 2:
            raise RasterMendError(
                tr("This method learns from other bands, but the raster has one. Stack the bands, or use fillgaps.")
            )
        pixels = scene.sample_pixels(_SAMPLE_CELLS // layout.bands, seed, bands=[band]).astype(np.float64)
        if not pixels.size:
            raise RasterMendError(
                tr("Band {band} has no valid cell to learn from. Check the mask and the nodata value.", band=band + 1)
            )
        means, deviations, merit = np.zeros(layout.bands), np.ones(layout.bands), {}
        in_gaps = _share_surviving(scene, band, seed)
        for other, values in enumerate(pixels):
            valid = ~np.isnan(values)
            if not valid.any():
                continue
            x, y = values[valid], pixels[band, valid]
            means[other], deviations[other] = x.mean(), x.std() or 1
            if other != band and other not in layout.bad_bands and in_gaps[other] > 0:
                correlation = abs(np.corrcoef(x, y)[0, 1]) if x.std() and y.std() else 0
                # A band that is mostly missing where it is needed is of little use, however well it correlates.
                merit[other] = correlation * min(1, 2 * in_gaps[other])
        return cls(
            band,
            pixels,
            means,
            deviations,
            sorted(merit, key=lambda other: -merit[other]),
            is_modis_band_6(layout, band),
        )

    def choose(self, given: Sequence[int] | None, modis: Sequence[int] | None, most: int) -> list[int]:
        """The user's bands; else the paper's for MODIS band 6 (counted from 1); else the `most` best correlated."""
        bands = len(self.pixels)
        if given is not None and len(given):
            require_bands(Layout(bands, 0, 0), given)
            if self.band in given:
                raise RasterMendError(
                    tr("Band {band} cannot predict itself. Remove it from PREDICTORS.", band=self.band + 1)
                )
            return list(dict.fromkeys(int(band) for band in given))
        papers = [number - 1 for number in modis or ()]
        if self.is_modis_band_6 and papers and set(papers) <= set(self.ranking):
            return papers
        if not self.ranking:
            raise RasterMendError(
                tr("No other band has data where band {band} is missing. Use fillgaps.", band=self.band + 1)
                + " "
                + tr("A mask with one band applies to all bands.")
            )
        return sorted(self.ranking[:most])

    def choose_one(self, given: Sequence[int] | None) -> int:
        """The single predictor of a curve fit."""
        chosen = self.choose(given, (7,), 1)
        if len(chosen) > 1:
            raise RasterMendError(
                tr("A curve has one predictor. Give one band in PREDICTORS, or use qir or restoreband.")
            )
        return chosen[0]

    @cached_property
    def plausible(self) -> tuple[float, float]:
        """The damaged band's range, a quarter wider at both ends. A value beyond it counts as wild."""
        lowest, highest = float(self.pixels[self.band].min()), float(self.pixels[self.band].max())
        return lowest - (highest - lowest) / 4, highest + (highest - lowest) / 4

    def scaled(self, image: Array, bands: Sequence[int]) -> Array:
        """`bands` of an array that has all of them first, centred and of unit deviation."""
        bands = list(bands)
        shape = (-1,) + (1,) * (image.ndim - 1)
        centred = image[bands] - self.means[bands].reshape(shape).astype(image.dtype)
        return centred / self.deviations[bands].reshape(shape).astype(image.dtype)

    def unscaled(self, values: Array) -> Array:
        """Scaled values of the damaged band, back in its units."""
        return values * float(self.deviations[self.band]) + float(self.means[self.band])


def _share_surviving(scene: Scene, band: int, seed: int) -> Array:
    """For each band, the share of the damaged band's gaps at which it is valid."""
    surviving, total = np.zeros(scene.layout.bands), 0
    for window in scene.sample(64, 16, seed, bands=[band], near_gaps=True):
        tile = scene.read(window, helpers=False)
        surviving += (~np.isnan(tile.image[:, tile.gaps[band]])).sum(1)
        total += int(tile.gaps[band].sum())
    return surviving / total if total else surviving + 1


def band_numbers(bands: Sequence[int]) -> list[int]:
    """Band indices as users count them."""
    return [int(band) + 1 for band in bands]
