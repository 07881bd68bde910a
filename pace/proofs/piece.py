"""A piece as the proof knows it, and its packing bound."""

from functools import cached_property
from typing import Any

import numpy as np

from pace.compiled.jit import Array
from pace.core.instance import Instance, from_options
from pace.proofs.writer import Writer
from pace.structure.expansion import subset_counts, subsets
from pace.structure.packing import Packing, pack


class Piece:
    """Each method that proves it derives that its candidates weigh at least `optimum`."""

    def __init__(
        self, writer: Writer, instance: Instance, variables: Array, ids: list[int], solution: Array
    ) -> None:
        self.writer, self.instance, self.variables, self.ids = writer, instance, variables, ids
        self.solution, self.optimum = solution, instance.cost(solution)

    @cached_property
    def packing(self) -> Packing:
        return pack(self.instance)

    def as_clauses(self) -> "Piece":
        """The same piece without needs. Each clause follows from its demand by propagation."""
        instance = self.instance
        clauses = subsets(instance.options, instance.needs)
        sources = np.repeat(self.ids, subset_counts(instance).astype(np.int64)).tolist()
        literals = clauses._replace(items=self.variables[clauses.items]).lists()
        ids = [
            self.writer.rup(one, [source]) for one, source in zip(literals, sources, strict=True)
        ]
        plain = from_options(clauses, instance.candidates, weights=instance.weights)
        return Piece(self.writer, plain, self.variables, ids, self.solution)

    def by_packing(self) -> int | None:
        """Prove a piece of equal weights whose packing bound is the optimum."""
        if not self.instance.unweighted or self.packing.bound(self.instance) < self.optimum:
            return None
        groups = [self.clique(members) for members in self.packing.cliques.lists()]
        groups += [self.ids[demand] for demand in self.packing.demands.tolist()]
        return self.writer.total([(group, 1) for group in groups])

    def clique(self, members: list[int]) -> int:
        """Derive that all but one are chosen. Each further member adds its pairs to the sum."""
        if len(members) == 2:
            return self._pairs[min(members), max(members)]
        steps: list[Any] = [self._pairs[min(members[:2]), max(members[:2])]]
        for count, member in enumerate(members[2:], 2):
            pairs = (
                self._pairs[min(member, other), max(member, other)] for other in members[:count]
            )
            steps += count - 1, "*", *(f"{pair} +" for pair in pairs), count, "d"
        return self.writer.pol(*steps)

    @cached_property
    def _pairs(self) -> dict[tuple[int, int], int]:
        rows = zip(self.instance.options.lists(), self.ids, strict=True)
        return {(min(row), max(row)): number for row, number in rows if len(row) == 2}
