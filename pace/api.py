"""The public functions. They import the solver when called, so that `import pace` is instant."""

from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING, Any

from pace.core.result import Result

if TYPE_CHECKING:
    from pace.problems.base import Problem


def dominating_set(G: Any, *, seed: int = 0) -> Result:
    """A minimum set of nodes such that every node is in it or has a neighbour in it."""
    from pace.formats.objects import from_networkx
    from pace.problems.covering import Covering

    return _result(Covering(from_networkx(G)), seed)


def hitting_set(sets: Iterable[Iterable[Hashable]], *, seed: int = 0) -> Result:
    """A minimum set of elements that has one of each set."""
    from pace.formats.objects import from_sets
    from pace.problems.covering import Covering

    return _result(Covering(from_sets(sets)), seed)


def _result(problem: "Problem", seed: int) -> Result:
    from pace.core.run import Run

    run = Run(seed=seed)
    chosen, value, bound = problem.checked(problem.solve(run))
    vertices = frozenset(problem.source.labels[vertex] for vertex in chosen.tolist())
    return Result(vertices, value, bound, value == bound, run.report.stats())
