"""Keeps the finished blocks of a series on disk, so that a run can go on from them, and its dates be written in turn.

A block holds only the cells that changed. Its index is written last, so one with an index is whole.
"""

from __future__ import annotations

import io
import json
import os
import uuid
import zlib
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from operator import itemgetter
from pathlib import Path
from typing import Any

import numpy as np

from ...core.run.execute import Work
from ...core.run.tile_results import TileProduct
from ...core.scenes.stored import Stored
from ...core.window import Array, Window


@dataclass(frozen=True)
class StoredBlocks:
    """The `work`, with its products put into a `folder`. What it yields has only their counts."""

    work: Work
    folder: Path

    @property
    def parts(self) -> Sequence[Window]:
        return self.work.parts

    def is_finished(self, block: Window) -> bool:
        return self._index_path(block).is_file()

    def products(self, block: Window) -> Iterator[TileProduct]:
        if not self.is_finished(block):
            self._make(block)
        for entry in self.index(block)["turns"]:
            counts, pixels = np.array(entry["counts"]), np.array(entry["pixels"])
            yield TileProduct(block, {}, None, counts, pixels, turn=entry["turn"], tallies=Counter(entry["tallies"]))

    def index(self, block: Window) -> dict[str, Any]:
        return dict(json.loads(self._index_path(block).read_text("ascii")))

    def _index_path(self, block: Window) -> Path:
        return self.folder / f"{block.row}_{block.column}.json"

    def _make(self, block: Window) -> None:
        # A worker that was given up for dead may still be writing the same block.
        name, turns = f"{block.row}_{block.column}_{uuid.uuid4().hex[:8]}", []
        for begun in self.folder.glob(f"{block.row}_{block.column}_*"):
            begun.unlink(missing_ok=True)
        with open(self.folder / name, "wb") as file:
            for product in self.work.products(block):
                start, size = file.tell(), file.write(_packed(product) if product.rasters else b"")
                told = {
                    "counts": product.counts.tolist(),
                    "pixels": product.pixels.tolist(),
                    "tallies": product.tallies,
                }
                turns.append({"turn": product.turn, "start": start, "size": size, **told})
            file.flush()
            os.fsync(file.fileno())
        (self.folder / f"{name}.new").write_text(json.dumps({"file": name, "turns": turns}), "ascii")
        os.replace(self.folder / f"{name}.new", self._index_path(block))


class FinishedBlocks:
    """Reads back the products of finished `blocks`."""

    def __init__(self, blocks: StoredBlocks) -> None:
        self.parts, self._places = blocks.parts, {}
        for block in self.parts:
            index = blocks.index(block)
            spans = np.array([(each["start"], each["size"]) for each in sorted(index["turns"], key=itemgetter("turn"))])
            self._places[block] = blocks.folder / index["file"], spans

    def of_turn(self, turn: int, raster: Stored) -> Work:
        """`raster` is that turn's input."""
        return _OneTurn(self, turn, raster)

    def arrays(self, block: Window, turn: int) -> dict[str, Array]:
        path, spans = self._places[block]
        with open(path, "rb") as file:
            file.seek(spans[turn, 0])
            return dict(np.load(io.BytesIO(file.read(spans[turn, 1]))))


@dataclass(frozen=True)
class _OneTurn:
    blocks: FinishedBlocks
    turn: int
    raster: Stored

    @property
    def parts(self) -> Sequence[Window]:
        return self.blocks.parts

    def products(self, block: Window) -> Iterator[TileProduct]:
        kept, stored = self.blocks.arrays(block, self.turn), self.raster.read_stored(block)
        filled, output = _mask(kept["filled"], (self.raster.bands, *block.shape)), stored.copy()
        output[_mask(kept["changed"], stored.shape)] = kept["values"]
        rasters = {"OUTPUT": output}
        if "errors" in kept:
            rasters["UNCERTAINTY"] = np.full(filled.shape, np.nan, np.float32)
            rasters["UNCERTAINTY"][_mask(kept["with_error"], filled.shape)] = kept["errors"]
        for name in (name for name in kept if name.isupper()):
            kind = np.uint16 if name == "COUNT" else np.uint8
            rasters[name] = np.frombuffer(zlib.decompress(kept[name].tobytes()), kind).reshape(-1, *block.shape)
        valid = _mask(kept["valid"], block.shape) if "valid" in kept else None
        given = stored, self.raster.missing(stored, block)
        yield TileProduct(block, rasters, valid, kept["counts"], kept["pixels"], *given, filled, self.turn)


def _packed(product: TileProduct) -> bytes:
    rasters, stored = dict(product.rasters), product.stored
    output = rasters.pop("OUTPUT")
    changed = (output != stored) & ((output == output) | (stored == stored))
    arrays = {"changed": _bits(changed), "values": output[changed], "filled": _bits(product.filled)}
    if "UNCERTAINTY" in rasters:
        errors = rasters.pop("UNCERTAINTY")
        arrays.update(with_error=_bits(~np.isnan(errors)), errors=errors[~np.isnan(errors)])
    if product.valid is not None:
        arrays["valid"] = _bits(product.valid)
    arrays.update({name: _compressed(codes) for name, codes in rasters.items()})
    buffer = io.BytesIO()
    np.savez(buffer, counts=product.counts, pixels=product.pixels, **arrays)
    return buffer.getvalue()


def _compressed(values: Array) -> Array:
    return np.frombuffer(zlib.compress(values.tobytes(), 1), np.uint8)


def _bits(cells: Array) -> Array:
    return _compressed(np.packbits(cells))


def _mask(bits: Array, shape: tuple[int, ...]) -> Array:
    packed = np.frombuffer(zlib.decompress(bits.tobytes()), np.uint8)
    return np.unpackbits(packed, count=int(np.prod(shape))).reshape(shape).view(bool)
