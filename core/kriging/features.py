"""What the helper images say about each pixel, as features for a regression."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..numerics.blocks import cell_means, interpolated
from ..numerics.clustering import k_means
from ..numerics.kernels.vectorised.trend import features_of, regional_trend, with_box_means
from ..scenes.tile import Tile
from ..window import Array
from .coarse import BlockMeans
from .completion import Completion
from .components import Components, pixels_of

HALO = 8
_COMPONENTS_PER_REFERENCE = 8
_MOST_COARSE_LAYERS = 12
_CENTRES, _THRIFTY_CENTRES = 40, 16


class Features:
    """The references' 3×3 patches and blur, the coarse image, and each spectrum's likeness to typical ones."""

    def __init__(
        self, examples: Sequence[Tile], block_means: BlockMeans | None, seed: int, *, thrifty: bool = False
    ) -> None:
        self._block_means = block_means
        count = len(examples[0].references)
        most = int(np.clip(24 // max(count, 1), 3, _COMPONENTS_PER_REFERENCE))
        found = (Components.of(pixels_of([tile.references[n] for tile in examples]), most) for n in range(count))
        self.references = {number: components for number, components in enumerate(found) if components is not None}
        sizes = [len(components) for components in self.references.values()]
        self.fine_count = sum(sizes)
        # Only the leading components of a thrifty reference lend their neighbouring pixels.
        self._patched = np.flatnonzero(np.concatenate([np.zeros(0), *map(np.arange, sizes)]) < (2 if thrifty else most))
        self._coarse_bands = np.zeros(0, int)
        if block_means is not None:
            bands = len(block_means.noise)
            self._coarse_bands = np.linspace(0, bands - 1, min(bands, _MOST_COARSE_LAYERS)).astype(int)
        self._spectrum_size = self.fine_count + len(self._coarse_bands)
        if self._spectrum_size:
            examples = examples[:: 1 + len(examples) // 64]
            self._complete = Completion([self._projected(tile) for tile in examples], sizes) if sizes else None
            spectra = pixels_of([self.layers(tile)[: self._spectrum_size] for tile in examples], 10_000)
            centres = k_means(spectra.T, _THRIFTY_CENTRES if thrifty else _CENTRES, seed, 3)
            self._centres = np.ascontiguousarray(centres, np.float32)

    def __bool__(self) -> bool:
        return self._spectrum_size > 0

    def covers(self, tile: Tile) -> Array:
        """Where some helper has data."""
        covered = [~np.isnan(tile.references[number]).all(0) for number in self.references]
        if self._block_means is not None and tile.coarse is not None:
            covered.append(tile.coarse.expanded(~np.isnan(tile.coarse.values).all(0)))
        return np.any(covered, 0)

    def layers(self, tile: Tile) -> Array:
        """The images that features are made of, with no holes: first the references, then the coarse image."""
        from scipy import ndimage

        fine = np.zeros((0, *tile.window.shape), np.float32)
        if self._complete is not None:
            fine = self._complete(self._projected(tile), tile.window)
        layers = with_box_means(fine, 7)
        coarse = tile.coarse
        if self._block_means is not None and coarse is not None:
            means = self._block_means(coarse)[0][self._coarse_bands] / len(self._coarse_bands) ** 0.5
            # The difference from a blurred copy lets the regression sharpen, and that of the references lends detail.
            cells = [means, ndimage.uniform_filter(means, (1, 3, 3)), cell_means(fine, coarse.window, coarse.factor)]
            upsampled = interpolated(np.concatenate(cells), coarse.cells, coarse.factor, coarse.window, cubic=True)
            return np.concatenate([fine, upsampled, layers[len(fine) :]])
        return layers

    def of(self, layers: Array, rows: slice) -> Array:
        """The (features, rows, columns) of some `rows` of a tile's `layers`."""
        return features_of(layers, self._patched, self._centres, rows)

    def times(self, layers: Array, slopes: Array, down: Array, across: Array) -> Array:
        """See `regional_trend`."""
        return regional_trend(layers, self._patched, self._centres, slopes, down, across)

    def _projected(self, tile: Tile) -> Array:
        return np.concatenate([each.project(tile.references[number]) for number, each in self.references.items()])
