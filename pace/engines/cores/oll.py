"""Core-guided MaxSAT by OLL (Andres et al.; Morgado, Dodaro and Marques-Silva, 2014).

Each *assumption* says that a candidate is not chosen, or that a totalizer is at most its limit. A
*core* is a set of assumptions that cannot all hold: the bound rises by one, and a new totalizer
allows one of them to fail. The last few cores take nearly all the time, and how much depends on
the earlier ones. So cores are sampled, minimised and exhausted, and relaxed only when no disjoint
one is left (as in the weight-aware core extraction of Berg and Jarvisalo, 2017).

A totalizer in a core passes several outputs to the new one, not the usual one, so the new one
counts its whole excess. Otherwise the cores of a hard region would count that region several times
over.
"""

import itertools
import math
from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np

from pace.backends.sat import Oracle
from pace.compiled import csr
from pace.compiled.csr import Csr
from pace.compiled.jit import Array
from pace.core.bounds import Bounds
from pace.core.budget import Search
from pace.core.instance import Instance
from pace.engines.cores.totalizers import Region, Totalizer, count, united
from pace.structure.graphs import LOCAL_SET
from pace.structure.packing import Packing

_SLICE_CONFLICTS = 3000  # for each call that seeks a core
_FIRST_WINDOW = 1500  # candidates in the smallest window, see `_windows`
_LARGEST_WINDOW = 0.6  # as a share of the piece
_SAMPLES = 20  # cores to choose from; more gain nothing on wide road networks
_SMALL_CORE = 3  # assumptions; such a core ends the sampling
_SMALL_REGION = 8  # candidates; a core on so few is not exhausted
# Further cores are sought among the assumptions near the first: few, unless its region is large.
_NEARBY, _NEARBY_PER_CANDIDATE, _MOST_NEARBY = 120, 2, 1000
_EXCESS = 3  # outputs that a totalizer hands to the next
_LEAST_DECISIONS, _DECISIONS_PER_CANDIDATE = 100, 3  # the limit for a call about one core
_SAMPLE_CONFLICTS = 1000  # for each further sample
_MINIMISE_CONFLICTS = 200  # for the test whether a core can do without one assumption
_EXHAUST_CONFLICTS = 500  # for the test whether a new totalizer must exceed its limit
_SECONDS_PER_ASSUMPTION, _SECONDS_PER_CORE = 3e-7, 2e-4


class _Assumption(NamedTuple):
    region: Region
    totalizer: Totalizer | None = None
    limit: int = 0


def search(piece: Instance, bounds: Bounds, packing: Packing, order: Array, seed: int) -> Search:
    """`order` lists the candidates so that those which are close in the graph are close in it."""
    clauses = clauses_of(piece, order)
    # Variable elimination would remove the totalizers' inner nodes, which short proofs are made of.
    with Oracle(clauses, elim=0) as oracle:
        yield from raise_bound(
            State(oracle, bounds, clauses, piece.candidates, seed), packing, order
        )


def clauses_of(piece: Instance, order: Array) -> list[list[int]]:
    return _as_variables(piece.options, order)


def _as_variables(rows: Csr, order: Array) -> list[list[int]]:
    return Csr(rows.starts, csr.positions(order, len(order))[rows.items] + 1).lists()


def raise_bound(state: "State", packing: Packing, order: Array) -> Search:
    """Raise the lower bound core by core. The packing gives the first cores without a SAT call."""
    for clique in _as_variables(packing.cliques, order):
        state.relax_clique([-member for member in clique])
    cores = [[-option for option in state.clauses[demand]] for demand in packing.demands.tolist()]
    for core in cores:
        state.set_aside(core)
    while not state.bounds.closed:
        for core in cores:
            state.relax(core)
            yield state.oracle.effort() + _SECONDS_PER_CORE
        if state.one_short:
            satisfiable = yield from state.decide_last()
            cores = []
        else:
            cores, satisfiable = yield from state.disjoint_cores()
        if satisfiable:
            yield from state.take_model(order[np.array(state.oracle.true_variables(len(order)))])


def _windows(size: int) -> Iterator[range]:
    """Ranges of the post-order that overlap by half and double, while clearly less than all.

    Faced with several hard spots the oracle wanders between them, so it sees these first.
    """
    length = _FIRST_WINDOW
    while length < _LARGEST_WINDOW * size:
        yield from (
            range(start, start + length) for start in range(0, size - length // 2, length // 2)
        )
        length *= 2


class State:
    """A solution costs at least `lower`, and exactly that if all `active` assumptions hold."""

    def __init__(
        self, oracle: Oracle, bounds: Bounds, clauses: list[list[int]], size: int, seed: int
    ) -> None:
        self.oracle, self.bounds, self.random = oracle, bounds, np.random.default_rng(seed)
        self.fresh = itertools.count(size + 1)
        self.lower, self.size, self.clauses = 0, size, clauses
        self.totalizers: list[Totalizer] = []
        reach: list[set[int]] = [{variable} for variable in range(size + 1)]
        for clause in clauses:
            for variable in clause if len(clause) <= LOCAL_SET else ():
                reach[variable].update(clause)
        self.meaning = {
            -variable: _Assumption(Region(frozenset([variable]), frozenset(near), variable))
            for variable, near in enumerate(reach)
            if variable
        }
        self.active = {literal: -literal for literal in self.meaning}  # with their positions

    @property
    def one_short(self) -> bool:
        """Whether one more core would close the bounds."""
        return self.bounds.cutoff == self.lower + 1

    def take_model(self, chosen: Array) -> Search:
        self.bounds.offer(chosen)
        yield 0.0

    def decide_last(self) -> Generator[float, None, bool]:
        """Harden the assumptions to unit clauses: one more core ends the search, whatever it is."""
        for literal in self.active:
            self.oracle.add_clause([literal])
        satisfiable = yield from self.oracle.decide([])
        self._pay(not satisfiable)
        return satisfiable

    def disjoint_cores(self) -> Generator[float, None, tuple[list[list[int]], bool]]:
        """Set cores aside until one is left to find, or else the oracle has a model of the rest."""
        cores: list[list[int]] = []
        windows: list[range] | None = None  # until the cores get hard; empty once all are tried
        while not self.one_short:
            assumptions = list(self.active)
            if windows:
                assumptions = [one for one, place in self.active.items() if place in windows[0]]
            answer = self.oracle.probe(assumptions, _SLICE_CONFLICTS)
            yield self.oracle.effort() + len(assumptions) * _SECONDS_PER_ASSUMPTION
            if answer is None:
                windows = list(_windows(self.size)) if windows is None else windows
            elif not answer:
                core = yield from self._smallest_sample(assumptions)
                cores.append((yield from self._minimised(core)))
                self.set_aside(cores[-1])
            elif windows:
                del windows[0]
            else:
                return cores, True
        return cores, False

    def set_aside(self, core: list[int], cost: int = 1) -> None:
        for literal in core:
            del self.active[literal]
        self._pay(cost)

    def relax(self, core: list[int]) -> None:
        """Allow one assumption of the core to fail, or more while that is refuted (exhaustion)."""
        inputs = [
            (self._excess(literal, len(core)), self.meaning[literal].region) for literal in core
        ]
        self.oracle.add_clause([-literal for literal in core])
        region, limit = united([part for _, part in inputs]), 1
        totalizer = count(inputs)
        self.totalizers.append(totalizer)
        while literal := self._assume(region, totalizer, limit):
            if len(region.members) <= _SMALL_REGION:
                break
            decisions = self._decisions([literal])
            if self.oracle.probe([literal], _EXHAUST_CONFLICTS, decisions) is not False:
                break
            self.set_aside([literal])
            limit += 1
        self.oracle.add_clause([totalizer.outputs[limit - 1]])

    def _excess(self, literal: int, core_size: int) -> list[int]:
        """The literals that count by how much an assumption fails.

        They count only so far. A new assumption says that the totalizer goes no further.
        """
        region, totalizer, limit = self.meaning[literal]
        if not totalizer:
            return [-literal]
        end = limit + (_EXCESS if core_size > 1 else 1)
        totalizer.extend(end, self.oracle, self.fresh)
        self._assume(region, totalizer, end)
        return totalizer.outputs[limit:end]

    def relax_clique(self, clique: list[int]) -> None:
        """At most one of these assumptions holds: pay for the others, and assume that one does."""
        self.set_aside(clique, len(clique) - 1)
        literal = -next(self.fresh)
        self.oracle.add_clause([-literal, *clique])
        self._activate(literal, _Assumption(united([self.meaning[part].region for part in clique])))

    def _assume(self, region: Region, totalizer: Totalizer, limit: int) -> int:
        """Assume that its sum is at most the limit. Returns the literal, or 0 if it must be."""
        if limit >= totalizer.inputs:
            return 0
        totalizer.extend(limit + 1, self.oracle, self.fresh)
        literal = -totalizer.outputs[limit]
        self._activate(literal, _Assumption(region, totalizer, limit))
        return literal

    def _activate(self, literal: int, meaning: _Assumption) -> None:
        self.meaning[literal], self.active[literal] = meaning, meaning.region.position

    def _pay(self, cost: int) -> None:
        self.lower += cost
        self.bounds.prove(self.lower)

    def _size(self, literal: int) -> int:
        return len(self.meaning[literal].region.members)

    def _decisions(self, literals: list[int]) -> int:
        """A cap on the decisions for refuting these, lest it build a whole model."""
        return _LEAST_DECISIONS + _DECISIONS_PER_CANDIDATE * sum(map(self._size, literals))

    def _smallest_sample(self, assumptions: list[int]) -> Generator[float, None, list[int]]:
        samples = [self.oracle.get_core()]
        if len(samples[0]) <= _SMALL_CORE:
            return samples[0]
        region = sum(map(self._size, samples[0]))
        most = min(_NEARBY + _NEARBY_PER_CANDIDATE * region, _MOST_NEARBY)
        if len(nearby := np.array(assumptions)) > most:
            places = np.fromiter(map(self.active.__getitem__, assumptions), np.int64)
            center = np.median([self.active[literal] for literal in samples[0]])
            nearest = np.argpartition(abs(places - center), most)[:most]
            nearby = np.union1d(samples[0], nearby[nearest])
        while len(samples) <= _SAMPLES and len(samples[-1]) > _SMALL_CORE:
            assumptions = self.random.permutation(nearby).tolist()
            if self.oracle.probe(assumptions, _SAMPLE_CONFLICTS) is not False:
                break
            samples.append(self.oracle.get_core())
            yield self.oracle.effort() + len(assumptions) * _SECONDS_PER_ASSUMPTION
        return min(samples, key=lambda core: sum(math.sqrt(self._size(part)) for part in core))

    def _minimised(self, core: list[int]) -> Generator[float, None, list[int]]:
        """Drop the assumptions that are easily shown to be spare, the largest regions first."""
        untried = sorted(core, key=self._size)
        needed: list[int] = []
        decisions = self._decisions(core)
        while untried and len(untried) + len(needed) > 1:
            literal = untried.pop()
            if self.oracle.probe(needed + untried, _MINIMISE_CONFLICTS, decisions) is False:
                used = set(self.oracle.get_core())
                untried = [other for other in untried if other in used]
            else:
                needed.append(literal)
            yield self.oracle.effort()
        return untried + needed
