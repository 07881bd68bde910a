"""The core-guided search as a proof, for equal weights.

The search runs with CaDiCaL's trace on, and afterwards each part that was needed is derived. A
totalizer's outputs are defined over its inputs, so its clauses are sums of definitions. The inputs
of a core's totalizer are at least one more than its outputs from the second on. In the sum over all
cores, the outputs that were inputs of later ones cancel.
"""

from functools import cached_property

import numpy as np

from pace.backends.sat import TracedOracle
from pace.core.bounds import Bounds
from pace.core.budget import Search
from pace.core.run import Run
from pace.engines.cores import oll
from pace.engines.cores.totalizers import Totalizer
from pace.proofs.drat import read_trace, write_lemmas
from pace.proofs.hints import Hints
from pace.proofs.piece import Piece
from pace.proofs.writer import Definition
from pace.strategy.state import PieceState


class _State(oll.State):
    one_short = False  # no hardening: it adds the assumptions as clauses, which do not follow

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
        self._order = PieceState(piece.instance, self._bounds, run).local_order()
        self._clauses = oll.clauses_of(piece.instance, self._order)
        self._oracle = TracedOracle(self._clauses, elim=0)
        self._state = _State(
            self._oracle, self._bounds, self._clauses, piece.instance.candidates, run.seed
        )
        self._nodes: dict[int, tuple[Totalizer, int]] = {}  # output -> its totalizer and threshold
        self._definitions: dict[int, Definition] = {}

    @property
    def ready(self) -> bool:
        return self._bounds.closed

    def close(self) -> None:
        self._oracle.delete()

    def search(self) -> Search:
        for effort in oll.raise_bound(self._state, self._piece.packing, self._order):
            if self.ready:
                return
            yield effort

    def write(self) -> int:
        """Write the proof, which must be ready."""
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
                ids[number] = self._totalizer_clause(clause)
        for member in sorted(self._members):
            self._name(member)
        write_lemmas(writer, trace, hints, ids, self._names)
        bases = [
            *map(self._piece.clique, self._piece.packing.cliques.lists()),
            *ids[cores].tolist(),
        ]
        sums = [self._counted(base, *core) for base, core in zip(bases, paid, strict=True)]
        total = writer.total([(part, 1) for part in sums])
        writer.delete(range(first, total))
        return total

    def _list_outputs(self) -> int:
        """Returns the number of variables."""
        size, count = self._piece.instance.candidates, next(self._state.fresh)
        self._names = np.concatenate(
            ([0], self._piece.variables[self._order], np.zeros(count - size, np.int64))
        )
        self._roots = {
            frozenset(leaf[0] for leaf in _leaves(totalizer)): totalizer
            for totalizer in self._state.totalizers
        }
        waiting = list(self._state.totalizers)
        for totalizer in waiting:
            waiting += totalizer.halves
            for threshold, output in enumerate(totalizer.outputs if totalizer.halves else (), 1):
                self._nodes[output] = totalizer, threshold
        for index, (members, cost) in enumerate(
            self._state.paid[: self._piece.packing.cliques.height]
        ):
            outputs = [0] * cost + [size + 1 + index]
            clique = Totalizer(
                len(members), outputs, [Totalizer(1, [member]) for member in members]
            )
            self._nodes[outputs[-1]] = clique, len(members)
            self._roots[frozenset(members)] = clique
        self._members = {member for members, _ in self._state.paid for member in members}
        self._members.update(*map(_inputs, self._state.totalizers))
        return count

    def _define(self, output: int) -> Definition:
        if output not in self._definitions:
            totalizer, threshold = self._nodes[output]
            terms = [(1, self._name(member)) for member in _inputs(totalizer)]
            self._names[output] = variable = self._writer.new_variable()
            self._definitions[output] = self._writer.define(variable, terms, threshold)
        return self._definitions[output]

    def _name(self, variable: int) -> int:
        if not self._names[variable]:
            self._define(variable)
        return int(self._names[variable])

    def _totalizer_clause(self, clause: list[int]) -> int:
        """Derive that some inputs of each half make an output true."""
        totalizer, backward = self._nodes[clause[0]][0], self._define(clause[0]).backward
        steps: list[object] = []
        for half in totalizer.halves:
            used = [-literal for literal in clause[1:] if -literal in half.outputs]
            if used and half.halves:
                steps.append(f"{self._define(used[0]).forward} +")
                continue
            reached = half.outputs.index(used[0]) + 1 if used else 0
            steps += (
                f"{self._in_order(used[0], lower)} +"
                for lower in half.outputs[: max(reached - 1, 0)]
            )
            steps += (
                f"{self._writer.name(self._name(member))} w" for member in _inputs(half)[reached:]
            )
        return self._writer.pol(backward, *steps, "s") if steps else backward

    def _in_order(self, higher: int, lower: int) -> int:
        """Derive that an output of a totalizer implies an earlier one."""
        forward, backward = self._define(higher).forward, self._define(lower).backward
        return self._writer.pol(forward, backward, "+", self._nodes[higher][0].inputs, "d")

    def _counted(self, base: int, members: list[int], cost: int) -> int:
        """Derive that the inputs of a core's totalizer exceed the outputs that later cores have."""
        totalizer = self._roots.get(frozenset(members)) if len(members) > 1 else None
        if totalizer is None:
            return base
        further = [self._name(member) for leaf in _leaves(totalizer) for member in leaf[1:]]
        steps: list[object] = [f"{self._writer.name(variable)} +" for variable in further]
        for output in filter(self._members.__contains__, totalizer.outputs[cost:]):
            threshold = self._nodes[output][1]
            steps += threshold - 1, "*", self._define(output).forward, "+", threshold, "d"
        return self._writer.pol(base, *steps) if steps else base


def _inputs(totalizer: Totalizer) -> list[int]:
    return [member for leaf in _leaves(totalizer) for member in leaf]


def _leaves(totalizer: Totalizer) -> list[list[int]]:
    waiting = [totalizer]
    for node in waiting:
        waiting += node.halves
    return [node.outputs for node in waiting if not node.halves]
