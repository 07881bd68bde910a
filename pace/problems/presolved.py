"""What the rules leave of a covering problem, and the way back."""

from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from pace import verify
from pace.compiled import csr
from pace.compiled.csr import Csr
from pace.compiled.jit import Array
from pace.core.errors import InputError, InternalError
from pace.core.inputs import Hypergraph
from pace.core.instance import Instance, mask_of
from pace.core.result import Lift, Number, Outcome
from pace.core.run import Run
from pace.pipeline.fixing import Fixed
from pace.pipeline.presolve import presolve
from pace.problems.base import Problem
from pace.problems.explicit import Covering
from pace.reduce.trail import Step


class Sets(NamedTuple):
    """Enough of an instance to check a solution."""

    size: int
    options: Csr
    needs: Array

    def fault(self, chosen: Array, labels: Sequence[Hashable]) -> str | None:
        source, most = Hypergraph(labels, self.options), int(self.needs.max(initial=1))
        counts = verify.hits(source, mask_of(chosen, self.size), most)
        return verify.shortfall(source, counts, self.needs)


class WayBack(NamedTuple):
    labels: Sequence[Hashable]  # of the input
    is_complement: bool  # whether the input asks for what a cover leaves out
    original: Sets  # the demands that must be met, and one for each included vertex
    reduced: Sets
    steps: list[Step]

    def lift(self, chosen: Array, first: int) -> Array:
        """Lift a solution of the reduced instance. An error counts its vertices from `first`."""
        if fault := self.reduced.fault(chosen, range(first, self.reduced.size + first)):
            raise InputError(f"this is no solution of the reduced instance: {fault}")
        for step in reversed(self.steps):
            chosen = step.lift(chosen)
        if fault := self.original.fault(chosen, self.labels):
            raise InternalError(f"the lifted solution is invalid: {fault}")
        return np.flatnonzero(mask_of(chosen, len(self.labels)) != self.is_complement)


class Presolved(NamedTuple):
    reduced: Instance
    way_back: WayBack
    offset: Number  # in the user's units
    sign: int  # the input's optimum is the offset plus this times that of `reduced`


def presolved(problem: Problem, run: Run) -> Presolved:
    if not isinstance(covering := problem.covering, Covering):
        raise InputError("the rules apply only to ds, hs, set-cover, vc and independent-set")
    rest, lifts = covering.fixed(whole := covering.instance())
    reduced, later = presolve(rest, run)
    steps, is_complement = [*_as_steps(lifts, whole.candidates), *later], covering is not problem
    cost = sum(step.offset for step in steps)
    offset = problem.complement(Outcome(np.empty(0, np.int64), cost, cost)).value
    left = Sets(reduced.candidates, reduced.options, reduced.all_needs)
    way_back = WayBack(problem.source.labels, is_complement, _hard(covering, whole), left, steps)
    sign = -problem.terms.sign if is_complement else problem.terms.sign
    return Presolved(reduced, way_back, problem.in_units(offset), sign)


def _as_steps(lifts: list[Lift], size: int) -> Iterator[Step]:
    for lift in lifts:
        if isinstance(lift, Fixed):
            yield Step.keeping(size, *lift)
        else:  # it adds the candidates of the penalties
            slots = np.arange(len(lift.project(np.zeros(size, np.bool_))))
            yield Step.keeping(size, slots, slots[:0], lift.offset)
            size = len(slots)


def _hard(problem: Covering, whole: Instance) -> Sets:
    needs, included = whole.all_needs, np.flatnonzero(problem.terms.include)
    if problem.terms.penalties is not None:
        needs = needs * (problem.due_penalties() < 0)
    singles = Csr(csr.starts_of(np.ones_like(included)), csr.int32(included))
    needs = np.pad(needs, (0, len(included)), constant_values=1)
    return Sets(whole.candidates, csr.stacked(whole.options, singles), needs)
