"""The one loop that turns a plan into results, whatever its source and wherever they go."""

from __future__ import annotations

import functools
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, Protocol

from ..parallel import Mapper
from ..window import Array
from .tile_results import TileProduct


class Work(Protocol):
    """A plan, as parts that can be done in any order and at once."""

    @property
    def parts(self) -> Sequence[Any]: ...

    def products(self, part: Any) -> Iterator[TileProduct]: ...


@dataclass(frozen=True)
class Totals:
    """The sums of the `counts`, `pixels` and `tallies` of `TileProduct`."""

    counts: Array
    pixels: Array
    tallies: Counter[str]


def execute(
    work: Work,
    write: Callable[[TileProduct], object],
    mapper: Mapper,
    observe: Callable[[TileProduct], object] | None = None,
) -> dict[int, Totals]:
    """Give every product to `write`, in this thread and in order. Returns the totals of each turn.

    Before that it is shown to `observe`, on the thread that made it, with its tile and what the model made of it.
    """
    totals: dict[int, Totals] = {}
    for products in mapper.map(functools.partial(_produce, work, observe), work.parts):
        for product in products:
            write(product)
            own = totals.get(product.turn, Totals(0 * product.counts, 0 * product.pixels, Counter()))
            totals[product.turn] = Totals(
                own.counts + product.counts, own.pixels + product.pixels, own.tallies + product.tallies
            )
    return totals


def _produce(work: Work, observe: Callable[[TileProduct], object] | None, part: Any) -> list[TileProduct]:
    products = []
    for product in work.products(part):
        if observe is not None:
            observe(product)
        products.append(replace(product, origin=None))
    return products
