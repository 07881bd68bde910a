"""`pace.HittingSet`: hitting sets in a loop."""

import time
from collections.abc import Callable, Hashable, Iterable
from typing import Any

from pace.api.arguments import Executor, OnProgress, Weights
from pace.core.result import Number, Result

Missed = Callable[[frozenset[Any]], Iterable[Iterable[Hashable]] | None]


class HittingSet:
    """A minimum hitting set of sets that are added one by one.

    It keeps the bound, the last solution, and the state of its searches, so a call after a few
    further sets is much cheaper than `hitting_set`. Use it in one thread at a time.

    Args:
        weight: A mapping or Series of the elements' non-negative costs; 1 where it is missing. An
            element's cost is looked up when it is first added, so a mapping may grow.

    Example:
        >>> solver = pace.HittingSet()
        >>> solver.add({1, 2})
        >>> solver.add({2, 3})
        >>> sorted(solver.solve().vertices)
        [2]
        >>> solver.add({1, 3})
        >>> solver.solve().value
        2

    References:
        Davies, Bacchus. Postponing Optimization to Speed Up MAXSAT Solving. CP, 2013.
    """

    def __init__(self, weight: Weights = None) -> None:
        from pace.core import forks

        with forks.at_work():
            from pace.api.session import Session

            self._session = Session(weight)

    def add(self, elements: Iterable[Hashable], /) -> None:
        """Add a set that every later solution hits.

        Args:
            elements: Any hashable ones, new or known.

        Raises:
            InputError: They are no collection of hashable elements, or a weight is malformed.
        """
        self._session.add(elements)

    def solve(
        self,
        missed: Missed | None = None,
        *,
        target: Number | None = None,
        time_limit: float | None = None,
        heuristic: bool = False,
        on_progress: OnProgress = None,
        progress: bool = False,
        seed: int = 0,
        jobs: int | None = None,
        executor: Executor | None = None,
    ) -> Result:
        """A cheapest set of elements that hits all sets so far, and that *missed* accepts.

        Args:
            missed: Gets a frozenset of elements, and returns sets that it misses but every solution
                hits, or nothing to accept it. They are added for good. It is called in this
                thread, and past the time limit until it has accepted something. Its exceptions
                reach the caller, and the object stays usable.
            target: As for `dominating_set`, like the following.
            time_limit: Seconds, which include those of *missed*.
            heuristic: Spend the time on the solution, not on a proof.
            on_progress: Gets the first result and better ones. A true return stops the run.
            progress: Show a line on stderr with the time and both bounds.
            seed: For all random choices.
            jobs: The number of processes for a hard instance.
            executor: Does their work.

        Returns:
            The chosen elements as ``vertices``, and their number or total weight as ``value``.

        Raises:
            InputError: An argument is malformed, or *missed* returns only sets that are hit.
            Infeasible: A set is empty.

        Example:
            >>> def missed(chosen):
            ...     return [{n, n + 1} for n in range(6) if not chosen & {n, n + 1}][:1]
            >>> sorted(pace.HittingSet().solve(missed).vertices)
            [1, 3, 5]
        """
        return self._session.solve(missed, locals(), time.monotonic())
