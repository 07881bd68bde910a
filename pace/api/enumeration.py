"""`pace.optima`: all optimal solutions."""

import time
from collections.abc import Callable, Iterator
from typing import Any

from pace.api.entry import arguments_of, calls
from pace.core.result import Result


def optima(function: Callable[..., Result], /, *args: Any, **keywords: Any) -> Iterator[Result]:
    """Each optimal solution of ``function(*args, **keywords)`` once, found as it is asked for.

    Solutions are sets, so a vertex of weight 0 that may be added gives another, and so does a
    spare place under a budget.

    Args:
        function: Any function of pace that returns one `Result`, such as `dominating_set`.
        *args: Its arguments.
        **keywords: Its keywords. ``time_limit`` covers the search for all solutions, and ends it
            with a warning. ``start``, ``proof`` and the progress apply to the first.

    Returns:
        The results. Each takes up to one search for every vertex of a solution.

    Raises:
        InputError: The function is not one of those, its arguments are malformed, or ``target`` or
            ``heuristic`` is given.
        Infeasible: There is no solution. It is raised when the first is asked for.

    Example:
        >>> import networkx as nx
        >>> found = pace.optima(pace.dominating_set, nx.cycle_graph(6))
        >>> sorted(sorted(one.vertices) for one in found)
        [[0, 3], [1, 4], [2, 5]]

    References:
        Lawler. A Procedure for Computing the K Best Solutions to Discrete Optimization Problems and
        Its Application to the Shortest Path Problem. Management Science, 1972.
    """
    began = time.monotonic()
    return calls().all_optima(*arguments_of("optima", function, args, keywords), began)
