"""The caller's names for vertices, sets and elements, by which further arguments refer to them."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np

from pace.compiled import csr
from pace.compiled.jit import Array
from pace.core.inputs import Graph, Hypergraph

Source = TypeVar("Source", bound=Graph | Hypergraph, covariant=True)


@dataclass(frozen=True)
class Labels:
    names: Sequence[Hashable]
    ordered: bool = True  # the caller gave them in this order, so a mask can follow it
    partial: bool = False  # there may be others, which are in no set
    numbered: bool = False  # they name the rows of a matrix, which also count from 0
    graph: Any = None  # whose nodes they are, for their attributes
    in_rows: bool = False  # of the caller's table, whose other columns follow their order
    column: Callable[[str], Mapping[int, Any]] | None = None  # reads one of those

    @cached_property
    def index(self) -> dict[Hashable, int]:
        return {name: index for index, name in enumerate(self.names)}

    @property
    def are_positions(self) -> bool:
        positions = range(len(self.names))
        return self.ordered and (self.names == positions or list(self.names) == list(positions))


@dataclass(frozen=True)
class Reading(Generic[Source]):
    source: Source
    candidates: Labels
    demands: Labels


class Family(NamedTuple):
    """Sets, before it is said whether they or their elements are chosen."""

    sets: csr.Csr
    elements: Labels
    names: Labels

    @classmethod
    def of(cls, sets: csr.Csr, elements: Labels) -> "Family":
        return cls(sets, elements, Labels(range(sets.height)))

    def named(self, names: Sequence[Hashable]) -> "Family":
        """Sets of the same name become one."""
        distinct, numbers = numbered(names)
        if len(distinct) == len(names):
            return self._replace(names=Labels(distinct))
        sets = csr.from_pairs(numbers[self.sets.owners()], self.sets.items, len(distinct))
        return Family(sets, self.elements, Labels(distinct, ordered=False))


def numbered(items: Iterable[Hashable]) -> tuple[list[Hashable], Array]:
    """The distinct items in the order of their appearance, and the number of each item."""
    index: dict[Hashable, int] = {}
    numbers = [index.setdefault(item, len(index)) for item in items]
    return list(index), np.array(numbers, np.int32)
