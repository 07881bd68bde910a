"""The public functions that do the most with a budget."""

import time
from collections.abc import Iterable
from typing import Any

from pace.api.arguments import (
    Executor,
    NamedSets,
    OnProgress,
    Start,
    Vertices,
    Weight,
    with_arguments_of,
)
from pace.api.covering import dominating_set
from pace.api.distances import Distances
from pace.api.entry import calls, result
from pace.api.files import Input
from pace.core.result import Number, Result


@with_arguments_of(dominating_set)
def max_coverage(
    sets: NamedSets,
    k: Number,
    demand_weight: Weight = None,
    *,
    weight: Weight = None,
    universe: Vertices | None = None,
    include: Vertices = (),
    exclude: Vertices = (),
    start: Start = None,
    target: Number | None = None,
    time_limit: float | None = None,
    heuristic: bool = False,
    on_progress: OnProgress = None,
    progress: bool = False,
    seed: int = 0,
    jobs: int | None = None,
    executor: Executor | None = None,
) -> Result:
    """At most *k* of the sets that together hold the most elements.

    This is the maximal covering location problem: which sites reach the most people?

    Args:
        sets: A mapping from names to elements, such as `Distances.within` gives, or anything else
            that `set_cover` takes.
        k: The most sets to choose or, with *weight*, the most to spend. Included sets count.
        demand_weight: What each element is worth, by name, or the name of a column of the clients'
            points. A missing worth is 1.
        weight: The sets' costs by name, or the name of a column of the sites' points.
        universe: All elements, with those that are in no set. They count towards the share.
        ...: The others are as for `dominating_set`.

    Returns:
        The names of the chosen sets as ``vertices``, the worth that they cover as ``value``, and
        its share of all worth as ``coverage``. The ``bound`` is an upper one.

    Raises:
        InputError: An argument is malformed or names an unknown set, or *start* is no solution.
        Infeasible: The included sets exceed the budget.

    Example:
        >>> found = pace.max_coverage({"north": [1, 2], "south": [3]}, 1, {3: 6})
        >>> set(found.vertices), found.value, found.coverage
        ({'south'}, 6, 0.75)

    References:
        Church, ReVelle. The maximal covering location problem. Papers of the Regional Science
        Association, 1974.
    """
    return result("max_coverage", locals())


@with_arguments_of(dominating_set)
def coverage_curve(
    sets: Any,
    budgets: Iterable[Number],
    demand_weight: Weight = None,
    *,
    weight: Weight = None,
    universe: Vertices | None = None,
    include: Vertices = (),
    exclude: Vertices = (),
    start: Start = None,
    time_limit: float | None = None,
    heuristic: bool = False,
    on_progress: OnProgress = None,
    progress: bool = False,
    seed: int = 0,
    jobs: int | None = None,
    executor: Executor | None = None,
) -> list[Result]:
    """The result of `max_coverage` for each budget: what does each further site bring?

    Each starts from the next smaller budget's, so the values never fall, even without a proof.

    Args:
        sets: As for `max_coverage`, or a NetworkX graph as for `partial_dominating_set`.
        budgets: Up to 10,000 numbers of sets or, with *weight*, amounts to spend.
        demand_weight: What each element is worth, by name, or the name of a column of the clients'
            points. A missing worth is 1.
        weight: The sets' costs by name, or the name of a column of the sites' points.
        universe: All elements, with those that are in no set. They count towards the share.
        start: A known solution for the smallest budget.
        time_limit: Seconds for all budgets together.
        heuristic: Spend the time on the solutions, not on proofs. It needs a time limit.
        ...: The others are as for `dominating_set`.

    Returns:
        A result for each budget, in their order.

    Raises:
        InputError: An argument is malformed or names an unknown set, or *start* is no solution.
        Infeasible: The included sets exceed a budget.

    Example:
        >>> [found.value for found in pace.coverage_curve([[1, 2, 3], [3, 4], [5]], range(4))]
        [0, 3, 4, 5]

    References:
        Church, ReVelle. The maximal covering location problem. Papers of the Regional Science
        Association, 1974.
    """
    arguments, began = dict(locals()), time.monotonic()
    return calls().curve(arguments, began)


@with_arguments_of(dominating_set)
def k_center(
    distances: Distances | Input,
    k: int,
    *,
    include: Vertices = (),
    exclude: Vertices = (),
    start: Start = None,
    target: Number | None = None,
    time_limit: float | None = None,
    heuristic: bool = False,
    on_progress: OnProgress = None,
    progress: bool = False,
    seed: int = 0,
    jobs: int | None = None,
    executor: Executor | None = None,
) -> Result:
    """At most *k* sites that bring the farthest client closest.

    This is the p-center problem, on a given list of sites.

    Args:
        distances: A `Distances`, or what `read` returns for points, streets or a distance table.
        k: The most sites to choose. Included sites count.
        ...: The others are as for `dominating_set`.

    Returns:
        The chosen sites as ``vertices``, and the farthest client's distance as ``value``.

    Raises:
        InputError: An argument is malformed or names an unknown site, or *start* is no solution.
        Infeasible: No *k* sites have routes to all clients, or more than *k* are included.

    Example:
        >>> points = pace.Distances.from_points([(0, 0), (3, 4), (6, 8), (50, 0)])
        >>> found = pace.k_center(points, 2)
        >>> sorted(found.vertices), found.value
        ([1, 3], 5.0)

    References:
        Hakimi. Optimum Locations of Switching Centers and the Absolute Centers and Medians of a
        Graph. Operations Research, 1964.
    """
    return result("k_center", locals())


@with_arguments_of(dominating_set)
def partial_dominating_set(
    G: Any,
    k: Number | None = None,
    *,
    coverage: float | None = None,
    weight: Weight = None,
    demand_weight: Weight = None,
    include: Vertices = (),
    exclude: Vertices = (),
    start: Start = None,
    target: Number | None = None,
    time_limit: float | None = None,
    heuristic: bool = False,
    on_progress: OnProgress = None,
    progress: bool = False,
    seed: int = 0,
    jobs: int | None = None,
    executor: Executor | None = None,
) -> Result:
    """At most *k* nodes that dominate as many as possible, or the fewest that dominate a share.

    Args:
        G: A graph as for `dominating_set`. Or sets as for `hitting_set`, of which as many as
            possible are hit.
        k: The most nodes to choose or, with *weight*, the most to spend. Included nodes count.
        coverage: In place of *k*: the share to dominate, from 0 to 1.
        weight: The nodes' costs, as an attribute's name, a mapping or a Series; 1 where missing.
        demand_weight: What each node is worth to dominate, given like *weight*. Sets go by their
            position or index.
        ...: The others are as for `dominating_set`.

    Returns:
        The chosen nodes as ``vertices``. With *k*, ``value`` is the worth that they dominate, and
        ``bound`` an upper bound. With *coverage*, ``value`` is their number or cost.

    Raises:
        InputError: Not exactly one of *k* and *coverage* is given, an argument is malformed or
            names an unknown node, or *start* is no solution.
        Infeasible: The included nodes exceed the budget, or the share cannot be reached.

    Example:
        >>> import networkx as nx
        >>> pace.partial_dominating_set(nx.path_graph(9), 2).value
        6
        >>> pace.partial_dominating_set(nx.path_graph(9), coverage=0.5).value
        2

    References:
        Kastning. Algorithm Engineering for the Partial Dominating Set Problem. Bachelor's thesis,
        Philipps-University of Marburg, 2022.
    """
    return result("partial_dominating_set", locals())
