"""Damages a clean file in a known way."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import asdict, dataclass

import numpy as np

from ...core.messages import RasterMendError, require_choice, require_range, tr
from ...core.numerics.blocks import ratio
from ...core.numerics.rounding import as_stored
from ...core.run.workers import Monitor, Workers
from ...core.scenes import damage as shapes
from ...core.scenes.bands import require_bands
from ...core.scenes.outline import OUTLINE_ITEM
from ...core.scenes.scene import Layout, window_generator
from ...core.scenes.striping import STRIPE_KINDS, stripe_errors
from ...core.scenes.survey import survey
from ...core.window import Array, Window
from ..rasters.description import BandProfile, wavelengths_of
from ..rasters.file_workers import FileWorkers
from ..rasters.raster import Raster, SourceLike
from ..write.output_layers import derived_profile
from ..write.staging import PathLike, Staging
from ..write.writer import RasterWriter, reserve_raster

KINDS = ("slc_off", "dead_rows", "dead_columns", "clouds", "noise", *STRIPE_KINDS)
_WORST_ENMAP_SNR = 166


@dataclass(frozen=True)
class Damage:
    """A kind of damage and its settings, which are those of the functions in `core.scenes.damage` and `striping`.

    `bands` count from 0. Noise at `snr` is added to any kind; `snr_curve` gives it as pairs of a wavelength and an SNR.
    """

    kind: str = "slc_off"
    bands: Sequence[int] | None = None
    snr: float | None = None
    width: float = 12
    whole_swath: bool = False
    detectors: Sequence[int] = shapes.AQUA_BAND_6_DEAD
    period: int = 20
    fraction: float = 0.01
    cover: float = 0.2
    size: int = 60
    seed: int = 0
    angle: float | None = None
    amount: float = 0.1
    snr_curve: Sequence[float] | None = ()

    def bands_of(self, layout: Layout) -> list[int]:
        if self.bands is None:
            return [min(5, layout.bands - 1)] if self.kind == "dead_rows" else list(range(layout.bands))
        require_bands(layout, self.bands)
        return sorted(set(self.bands))

    @property
    def noise_snr(self) -> float | None:
        return _WORST_ENMAP_SNR if (self.kind == "noise" or self.snr_curve) and self.snr is None else self.snr

    def band_snrs(self, layout: Layout) -> Array:
        if not self.snr_curve:
            require_range("snr", self.noise_snr or 0, 1e-6)
            return np.full(layout.bands, self.noise_snr)
        places, snrs = np.array(self.snr_curve[::2]), np.array(self.snr_curve[1::2])
        if len(places) != len(snrs) or not ((np.diff(places) > 0).all() and (snrs > 0).all()):
            raise RasterMendError(
                tr("Give SNR_CURVE as pairs of a rising wavelength and a positive SNR, such as 420,166,800,500.")
            )
        return np.interp(layout.wavelengths or np.arange(1, layout.bands + 1), places, snrs)

    @property
    def corrupts(self) -> bool:
        """Whether it makes cells wrong, and not missing."""
        return self.kind in ("noise", *STRIPE_KINDS)

    def errors(
        self, image: Array, layout: Layout, window: Window, moments: Array, normal: Callable[[], Array]
    ) -> Array:
        """What stripes and noise add to the `image` in a window. `moments` are the bands' means and mean squares."""
        errors = np.zeros(image.shape)
        means, squares = moments[..., None, None]
        if self.kind in STRIPE_KINDS:
            settings = {name: getattr(self, name) for name in ("angle", "period", "amount", "fraction", "seed")}
            gains, offsets = stripe_errors(self.kind, (layout.bands, *layout.extent.shape), window, **settings)
            errors += gains * image + offsets * np.sqrt(np.maximum(squares - means**2, 0))
        if self.noise_snr is not None:
            errors += np.sqrt(squares / self.band_snrs(layout)[:, None, None]) * normal()
        errors[np.setdiff1d(np.arange(layout.bands), self.bands_of(layout))] = 0
        return errors

    def mask(self, layout: Layout, window: Window) -> Array:
        """The (bands, rows, columns) cells of a window that are lost."""
        require_choice("kind", self.kind, KINDS)
        shape, bands = layout.extent.shape, self.bands_of(layout)
        lost = np.zeros((layout.bands, *window.shape), bool)
        if self.kind == "slc_off":
            lost[bands] = shapes.slc_off_mask(
                shape, width=self.width, whole_swath=self.whole_swath, seed=self.seed, window=window
            )
        elif self.kind == "dead_rows":
            lost[bands] = shapes.dead_row_mask(window, self.detectors, self.period)
        elif self.kind == "dead_columns":
            dead = shapes.dead_column_mask(layout.bands, layout.columns, fraction=self.fraction, seed=self.seed)
            lost[bands] = dead[bands, :, window.column : window.right]
        elif self.kind == "clouds":
            lost[bands] = shapes.cloud_mask(shape, cover=self.cover, size=self.size, seed=self.seed, window=window)
        return lost


def simulate_damage(
    source: SourceLike,
    output: PathLike,
    damage: Damage,
    *,
    mask: PathLike | None = None,
    nodata: float | None = None,
    creation_options: Sequence[str] = (),
    monitor: Monitor | None = None,
) -> int:
    """Write the damaged raster and, optionally, the `mask` of what was lost. Returns the pixels that lost a cell."""
    with (
        FileWorkers(monitor) as workers,
        Raster(source, nodata) as raster,
        Staging(raster.files) as staging,
        ExitStack() as stack,
    ):
        layout = Layout(
            raster.bands, *raster.grid.extent.shape, wavelengths=wavelengths_of(raster.profile.bands[: raster.bands])
        )
        bands, tiles = damage.bands_of(layout), layout.extent.tiles(layout.tile_size())
        if raster.paletted and (damage.noise_snr is not None or damage.corrupts):
            raise RasterMendError(tr("{name} holds class codes, which take no noise. Leave SNR out.", name=raster.name))
        paths = [reserve_raster(staging, path, creation_options) for path in (output, mask) if path is not None]
        workers.stage(0.2)
        before = survey(raster, workers)
        workers.stage(0.4)
        marker, moments = _marker_and_moments(raster, tiles, workers)
        changes = damage.corrupts or damage.noise_snr is not None

        def damaged(window: Window) -> tuple[Array, Array, Array]:
            stored = raster.read_stored(window)
            missing, data = raster.missing(stored, window), stored[: layout.bands]

            def normal() -> Array:
                draws, noisy = np.zeros(data.shape), ~missing & np.isin(np.arange(layout.bands), bands)[:, None, None]
                draws[noisy] = window_generator(damage.seed, window).normal(size=np.count_nonzero(noisy))
                return draws

            errors = (
                damage.errors(np.where(missing, 0, data), layout, window, moments, normal)
                if changes
                else np.zeros((layout.bands, 1, 1))
            )
            for values, valid, error in zip(data, ~missing, errors):
                changed = valid & ((values == marker) | (error != 0))
                exact = values[changed] + np.broadcast_to(error, values.shape)[changed]
                values[changed] = as_stored(exact, data.dtype, [] if np.isnan(marker) else [(marker, marker)])
            lost = damage.mask(layout, window) & ~missing
            data[lost | missing] = marker
            return stored, lost, ~missing.all(0)

        parameters = {**asdict(damage), "bands": [band + 1 for band in bands], "detectors": np.add(damage.detectors, 1)}
        profile = derived_profile(raster, "simulatedamage", parameters)
        for band in profile.bands:
            band.nodata = marker
        mask_bands = 1 if len(bands) == layout.bands and damage.kind != "dead_columns" else layout.bands
        profiles = [profile, raster.profile.sibling(np.uint8, [BandProfile() for _ in range(mask_bands)])]
        writers = [
            stack.enter_context(RasterWriter(path, each, options, layout.tile_size()))
            for path, each, options in zip(paths, profiles, (creation_options, ()))
        ]
        workers.warn(*writers[0].warnings)
        workers.stage(1)
        cells = pixels = 0
        for window, (stored, lost, valid) in zip(tiles, workers.map(damaged, tiles)):
            writers[0].write(window, stored, valid)
            if mask is not None:
                writers[1].write(window, lost if mask_bands > 1 else lost.any(0, keepdims=True))
            cells, pixels = cells + int(lost.sum()), pixels + int(lost.any(0).sum())
        writers[0].set_metadata(OUTLINE_ITEM, before.outline.to_text(before.missing + cells))
    return pixels


def _marker_and_moments(raster: Raster, tiles: list[Window], workers: Workers) -> tuple[float, Array]:
    """A nodata value that the fewest valid cells have, and the bands' means and mean squares."""
    dtype = raster.profile.dtype
    declared = [low for low, high in raster.missing_ranges[0] if low == high]
    spare = [np.nan] if dtype.kind == "f" else [int(np.iinfo(dtype).min), int(np.iinfo(dtype).max)]
    candidates = declared[:1] or (
        [0 if dtype.kind == "u" else -9999] if dtype.itemsize == 8 and dtype.kind != "f" else spare
    )

    def sums(window: Window) -> Array:
        image = raster.read(window)
        clashes = [np.count_nonzero(image == value) for value in candidates]
        return np.concatenate(
            [
                np.nansum(image, (1, 2), np.float64),
                np.nansum(np.square(image, dtype=np.float64), (1, 2)),
                (~np.isnan(image)).sum((1, 2)),
                clashes,
            ]
        )

    totals, squares, counts, clashes = np.split(
        np.sum(list(workers.map(sums, tiles)), 0), raster.bands * np.arange(1, 4)
    )
    marker = candidates[int(clashes.argmin())]
    if clashes.min():
        workers.warn(
            tr(
                "{count:,} valid cells had the new nodata value {value} and were moved by one.",
                count=int(clashes.min()),
                value=marker,
            )
        )
    return marker, ratio(np.array([totals, squares]), counts, 0)
