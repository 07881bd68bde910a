"""Totalizers (Bailleux and Boufkhad, 2003) whose trees put neighbours together.

A totalizer is a tree of clauses that adds up its inputs in unary. A proof about a
region is short only if some variables count the picks in that region. PySAT's totalizers are
balanced trees over a list; merging the inputs that touch most is several times faster on wide road
networks.
"""

import heapq
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import combinations

from pace.backends.sat import LightOracle, Oracle

_LARGEST_MERGE = 96  # more inputs are first halved by position: merging is quadratic


@dataclass(frozen=True)
class Region:
    """The candidates whose picks a literal counts."""

    members: frozenset[int]
    reach: frozenset[int]  # the members and all that share a demand with one
    position: int  # in the post-order of a tree decomposition


@dataclass
class Totalizer:
    """A totalizer. Output k, from 0, is true if more than k inputs are. It grows on demand."""

    inputs: int
    outputs: list[int]
    halves: list["Totalizer"] = field(default_factory=list)

    def extend(self, length: int, oracle: Oracle | LightOracle, fresh: Iterator[int]) -> None:
        """Make sure of this many outputs. The recursion is as deep as one merge at most."""
        length = min(length, self.inputs)
        if len(self.outputs) >= length:
            return
        for half in self.halves:
            half.extend(length, oracle, fresh)
        left, right = ([(), *((-output,) for output in half.outputs)] for half in self.halves)
        for total in range(len(self.outputs) + 1, length + 1):
            self.outputs.append(next(fresh))
            # Inputs imply outputs only: the converse clauses do not speed up the proofs.
            for part in range(max(0, total + 1 - len(right)), min(total + 1, len(left))):
                oracle.add_clause([self.outputs[-1], *left[part], *right[total - part]])


def united(regions: list[Region]) -> Region:
    positions = sorted(region.position for region in regions)
    return Region(
        frozenset().union(*(region.members for region in regions)),
        frozenset().union(*(region.reach for region in regions)),
        positions[len(positions) // 2],
    )


def count(inputs: list[tuple[list[int], Region]]) -> Totalizer:
    """A totalizer with no outputs yet. Each input is a number, as some outputs of another."""
    inputs = sorted(inputs, key=lambda item: item[1].position)
    if len(inputs) <= _LARGEST_MERGE:
        return _merge_neighbours(inputs)
    middle = len(inputs) // 2
    return _joined([count(inputs[:middle]), count(inputs[middle:])])


def balanced(literals: list[int]) -> Totalizer:
    """A totalizer with no outputs yet, for literals of which nothing is known."""
    if len(literals) == 1:
        return Totalizer(1, literals)
    middle = len(literals) // 2
    return _joined([balanced(literals[:middle]), balanced(literals[middle:])])


def _joined(halves: list[Totalizer]) -> Totalizer:
    return Totalizer(halves[0].inputs + halves[1].inputs, [], halves)


def _merge_neighbours(inputs: list[tuple[list[int], Region]]) -> Totalizer:
    """Join the two trees whose regions touch most, for their size, until one is left."""
    place: dict[int, int] = {}

    def as_bits(candidates: frozenset[int]) -> int:
        return sum(1 << place.setdefault(candidate, len(place)) for candidate in candidates)

    def ranked(one: int, other: int) -> tuple[float, int, int]:
        contact = (members[one] & reach[other]).bit_count()
        contact += (members[other] & reach[one]).bit_count()
        return -contact / (reach[one].bit_count() * reach[other].bit_count()), one, other

    trees = {index: Totalizer(len(unary), unary) for index, (unary, _) in enumerate(inputs)}
    members = [as_bits(region.members) for _, region in inputs]
    reach = [as_bits(region.reach) for _, region in inputs]
    pairs = sorted(ranked(one, other) for one, other in combinations(trees, 2))
    while len(trees) > 1:
        _, one, other = heapq.heappop(pairs)
        if one in trees and other in trees:
            halves, merged = [trees.pop(one), trees.pop(other)], len(members)
            members.append(members[one] | members[other])
            reach.append(reach[one] | reach[other])
            for rest in trees:
                heapq.heappush(pairs, ranked(rest, merged))
            trees[merged] = _joined(halves)
    return trees.popitem()[1]
