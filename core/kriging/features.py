"""What the helper images say about each pixel, as features for a regression."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..numerics.blocks import box_means, cell_means, interpolated
from ..numerics.clustering import k_means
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
            # One product with (spectrum, 1, squared length) then gives every squared distance.
            self._centres = np.column_stack([-2 * centres, (centres**2).sum(1), np.ones(len(centres))]).astype(
                np.float32
            )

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
        layers = [fine]
        coarse = tile.coarse
        if self._block_means is not None and coarse is not None:
            means = self._block_means(coarse)[0][self._coarse_bands] / len(self._coarse_bands) ** 0.5
            # The difference from a blurred copy lets the regression sharpen, and that of the references lends detail.
            cells = [means, ndimage.uniform_filter(means, (1, 3, 3)), cell_means(fine, coarse.window, coarse.factor)]
            layers.append(interpolated(np.concatenate(cells), coarse.cells, coarse.factor, coarse.window, cubic=True))
        return np.concatenate([*layers, box_means(fine, 7)])

    def of(self, layers: Array, rows: slice) -> Array:
        """The (features, rows, columns) of some `rows` of a tile's `layers`."""
        own = layers[:, rows]
        count, height, width = own.shape
        around = np.clip(np.arange(rows.start - 1, rows.start + height + 1), 0, layers.shape[1] - 1)
        patched = len(self._patched)
        padded = np.empty((patched, height + 2, width + 2), np.float32)
        padded[..., 1:-1] = layers[self._patched[:, None], around]
        padded[..., 0], padded[..., -1] = padded[..., 1], padded[..., -2]
        features = np.empty((count + 8 * patched + len(self._centres), height, width), np.float32)
        features[:count] = own
        for down, across in ((0, 0), (0, 1), (0, 2), (1, 0), (1, 2), (2, 0), (2, 1), (2, 2)):
            features[count : count + patched] = padded[:, down : down + height, across : across + width]
            count += patched
        spectra = np.ones((self._spectrum_size + 2, height * width), np.float32)
        spectra[:-2] = features[: self._spectrum_size].reshape(self._spectrum_size, -1)
        np.einsum("bp,bp->p", spectra[:-2], spectra[:-2], out=spectra[-1])
        likeness = np.matmul(self._centres, spectra, out=features[count:].reshape(len(self._centres), -1))
        np.sqrt(np.abs(likeness, out=likeness), out=likeness)
        np.negative(likeness, out=likeness)
        np.exp(likeness, out=likeness)
        return features

    def _projected(self, tile: Tile) -> Array:
        return np.concatenate([each.project(tile.references[number]) for number, each in self.references.items()])
