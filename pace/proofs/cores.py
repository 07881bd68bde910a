"""The core-guided search as a proof, for equal weights.

The search runs with CaDiCaL's trace on, and afterwards each part that was needed is derived. A
counter's outputs are defined over its inputs, so its clauses are sums of definitions. A core's
members are at least one more than its outputs from the second on. In the sum over all cores, the
outputs that were members of later cores cancel.
"""

from functools import cached_property

import numpy as np

from pace.backends.sat import TracedOracle
from pace.core.bounds import Bounds
from pace.core.budget import Search
from pace.core.run import Run
from pace.engines.cores import oll
from pace.engines.cores.counters import Counter
from pace.proofs.drat import read_trace, write_lemmas
from pace.proofs.hints import Hints
from pace.proofs.piece import Piece
from pace.proofs.writer import Definition
from pace.strategy.state import PieceState


class _State(oll.State):
    one_short = False  # the last call would take assumptions for facts

    @cached_property
    def paid(self) -> list[tuple[list[int], int]]:
        """The members of each core or clique, and how many of them are true at least."""
        return []

    def set_aside(self, core: list[int], cost: int = 1) -> None:
        self.paid.append(([-literal for literal in core], cost))
        super().set_aside(core, cost)


class CoreProof:
    def __init__(self, piece: Piece, run: Run) -> None:
        self._piece, self._writer = piece, piece.writer
        self._bounds = Bounds(piece.instance, piece.solution)
        self._order = PieceState(piece.instance, self._bounds, run).local_order
        self._clauses = oll.clauses_of(piece.instance, self._order)
        self._oracle = TracedOracle(self._clauses, elim=0)
        self._state = _State(
            self._oracle, self._bounds, self._clauses, piece.instance.candidates, run.seed
        )
        self._nodes: dict[int, tuple[Counter, int]] = {}  # output -> its counter and threshold
        self._definitions: dict[int, Definition] = {}

    @property
    def ready(self) -> bool:
        return self._bounds.closed

    def close(self) -> None:
        self._oracle.delete()

    def search(self) -> Search:
        for effort in oll.climb(self._state, self._piece.packing, self._order):
            if self.ready:
                return
            yield effort

    def write(self) -> int:
        """Once it is ready."""
        writer, paid, first = self._writer, self._state.paid, self._writer.last + 1
        cliques = self._piece.packing.cliques.height
        content = self._oracle.trace()
        given = self._oracle.given + [(len(content), members) for members, _ in paid[cliques:]]
        trace, numbers = read_trace(content, given)
        variables, demands = self._list_outputs(), len(self._clauses)
        # What the search has added with no negative literal is no definition, and must follow.
        for number, (_, clause) in zip(numbers[demands:], given[demands:], strict=True):
            trace.is_lemma[number] = min(clause) > 0
        cores = numbers[len(self._oracle.given) :]
        trace.needed[cores] = True
        hints = Hints(trace, variables)
        while hints.advance():
            writer.check_time()
        ids = np.zeros(trace.clauses.height, np.int64)
        ids[numbers[:demands]] = self._piece.ids
        for number, (_, clause) in zip(numbers[demands:], given[demands:], strict=True):
            if trace.needed[number] and not trace.is_lemma[number]:
                ids[number] = self._counter_clause(clause)
        chains = [self._outputs_in_use(members, cost) for members, cost in paid]
        write_lemmas(writer, trace, hints, ids, self._names)
        bases = [
            *map(self._piece.clique, self._piece.packing.cliques.lists()),
            *ids[cores].tolist(),
        ]
        sums = [self._chain(base, chain) for base, chain in zip(bases, chains, strict=True)]
        total = writer.total([(part, 1) for part in sums])
        writer.delete(range(first, total))
        return total

    def _list_outputs(self) -> int:
        """Returns the number of variables."""
        size, count = self._piece.instance.candidates, next(self._state.fresh)
        self._names = np.concatenate(
            ([0], self._piece.variables[self._order], np.zeros(count - size, np.int64))
        )
        self._roots = {frozenset(_inputs(counter)): counter for counter in self._state.counters}
        waiting = list(self._state.counters)
        for counter in waiting:
            waiting += counter.halves
            for threshold, output in enumerate(counter.outputs if counter.halves else (), 1):
                self._nodes[output] = counter, threshold
        for index, (members, cost) in enumerate(
            self._state.paid[: self._piece.packing.cliques.height]
        ):
            outputs = [0] * cost + [size + 1 + index]
            clique = Counter(len(members), outputs, [Counter(1, [member]) for member in members])
            self._nodes[outputs[-1]], self._roots[frozenset(members)] = (
                (clique, len(members)),
                clique,
            )
        self._members = {member for members, _ in self._state.paid for member in members}
        return count

    def _define(self, output: int) -> Definition:
        if output not in self._definitions:
            counter, threshold = self._nodes[output]
            terms = [(1, self._name(member)) for member in _inputs(counter)]
            self._names[output] = variable = self._writer.new_variable()
            self._definitions[output] = self._writer.define(variable, terms, threshold)
        return self._definitions[output]

    def _name(self, variable: int) -> int:
        if not self._names[variable]:
            self._define(variable)
        return int(self._names[variable])

    def _counter_clause(self, clause: list[int]) -> int:
        """That some inputs of each half make an output true."""
        counter, backward = self._nodes[clause[0]][0], self._define(clause[0]).backward
        steps: list[object] = []
        for half in counter.halves:
            used = [-literal for literal in clause[1:] if -literal in half.outputs]
            if not used:
                steps += (f"{self._writer.name(self._name(member))} w" for member in _inputs(half))
            elif half.halves:
                steps.append(f"{self._define(used[0]).forward} +")
        return self._writer.pol(backward, *steps, "s") if steps else backward

    def _outputs_in_use(self, members: list[int], cost: int) -> list[int]:
        """Those of a core's counter that later cores have, defined."""
        counter = self._roots.get(frozenset(members)) if len(members) > 1 else None
        outputs = (
            [output for output in counter.outputs[cost:] if output in self._members]
            if counter
            else []
        )
        for output in outputs:
            self._define(output)
        return outputs

    def _chain(self, base: int, outputs: list[int]) -> int:
        steps: list[object] = []
        for output in outputs:
            threshold = self._nodes[output][1]
            steps += threshold - 1, "*", self._define(output).forward, "+", threshold, "d"
        return self._writer.pol(base, *steps) if steps else base


def _inputs(counter: Counter) -> list[int]:
    waiting, found = [counter], []
    for node in waiting:
        waiting += node.halves
        found += [] if node.halves else node.outputs
    return found
