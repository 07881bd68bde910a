"""What is known of a problem with too many sets to list: some of them, and both bounds."""

from typing import Protocol

import numpy as np

from pace.compiled import csr
from pace.compiled.csr import Csr
from pace.compiled.jit import Array
from pace.core.bounds import Bounds
from pace.core.instance import Instance, from_options


class Separator(Protocol):
    """A separation oracle for a problem on the vertices 0 to n - 1. Selections are masks."""

    weights: Array
    allowed: Array  # selecting them all is a solution

    def missed(self, selection: Array) -> Csr:
        """Sets of allowed vertices that each solution hits. The selection misses at least one.

        A solution gets none.
        """

    def repaired(self, selection: Array) -> Array:
        """A solution close to the selection."""


class Known:
    def __init__(self, problem: Separator, seed: int, solution: Array | None = None) -> None:
        self.problem, self.size = problem, len(problem.weights)
        self.rng = np.random.default_rng(seed)
        self.sets, self._seen = csr.from_lists([]), set[bytes]()
        self._instance = from_options(self.sets, self.size, weights=problem.weights)
        self.bounds = Bounds(
            self, np.flatnonzero(problem.allowed) if solution is None else solution
        )
        if solution is None:
            self.repair(np.zeros(self.size, np.bool_))

    def cost(self, chosen: Array) -> int:
        return int(self.problem.weights[chosen].sum())

    def repair(self, selection: Array) -> None:
        self.bounds.offer(np.flatnonzero(self.problem.repaired(selection)))

    def learn_from(self, selection: Array) -> Csr:
        """Add the sets that it misses, and return them."""
        self.learn(missed := self.problem.missed(selection))
        return missed

    def learn(self, sets: Csr) -> None:
        sets, new = csr.transpose(csr.transpose(sets, self.size), sets.height), []  # now sorted
        for index in range(sets.height):
            if (key := sets.at(index).tobytes()) not in self._seen:
                self._seen.add(key)
                new.append(index)
        self.sets = csr.stacked(self.sets, csr.picked(sets, np.array(new, np.int32)))

    def instance(self) -> Instance:
        if self._instance.demands < self.sets.height:
            self._instance = from_options(self.sets, self.size, weights=self.problem.weights)
        return self._instance
