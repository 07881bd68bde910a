"""Maximum independent set: the vertices that a minimum vertex cover leaves out."""

from dataclasses import dataclass, replace

import numpy as np

from pace import verify
from pace.compiled.jit import Array
from pace.core.errors import Infeasible
from pace.core.inputs import Graph
from pace.core.result import Outcome
from pace.core.run import Run
from pace.problems.base import Problem
from pace.problems.explicit import VertexCover


@dataclass(frozen=True, eq=False, repr=False)
class Compatible(Problem):
    """The heaviest set of which every two vertices go together."""

    source: Graph

    @property
    def maximise(self) -> bool:
        return True

    @property
    def trivial_bound(self) -> int:
        return self.terms.total

    def require_feasible(self) -> None:
        if fault := self.unmet(self.terms.include):
            raise Infeasible(f"among the included vertices, {fault}")

    def reached(self, chosen: Array) -> Array:
        return np.ones_like(chosen)


@dataclass(frozen=True, eq=False, repr=False)
class IndependentSet(Compatible):
    @property
    def covering(self) -> VertexCover:
        terms = self.terms
        return VertexCover(
            self.source, replace(terms, include=terms.exclude, exclude=terms.include)
        )

    def complement(self, outcome: Outcome) -> Outcome:
        total, others = self.terms.total, np.flatnonzero(~self.mask(outcome.chosen))
        return Outcome(others, total - outcome.value, total - outcome.bound)

    def solve(self, run: Run) -> Outcome:
        self.require_feasible()
        goal, hint = run.goal and run.goal.less(-self.terms.total), run.hint
        run = replace(run.mapped(self.complement), goal=goal, hint=None if hint is None else ~hint)
        return self.complement(self.covering.solve(run))

    def unmet(self, chosen: Array) -> str | None:
        return verify.inner_edge(self.source, chosen)
