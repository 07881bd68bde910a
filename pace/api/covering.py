"""The public functions that cover everything at the least cost."""

from os import PathLike
from typing import Any

from pace.api.arguments import (
    Executor,
    NamedSets,
    OnProgress,
    Sets,
    Start,
    Vertices,
    Weight,
    Weights,
    with_arguments_of,
)
from pace.api.entry import result
from pace.core.result import Number, Result


def dominating_set(
    G: Any,
    *,
    weight: Weight = None,
    distance: int = 1,
    total: bool = False,
    times: int | Weight = None,
    cap_times: bool = False,
    penalty: Number | Weight = None,
    redundant: bool = False,
    include: Vertices = (),
    exclude: Vertices = (),
    start: Start = None,
    target: Number | None = None,
    time_limit: float | None = None,
    heuristic: bool = False,
    on_progress: OnProgress = None,
    progress: bool = False,
    seed: int = 0,
    proof: str | PathLike[str] | None = None,
    jobs: int | None = None,
    executor: Executor | None = None,
) -> Result:
    """A minimum set of nodes such that every other node has a neighbour in it.

    Such a set places the fewest sensors, guards or relays that reach the whole network.

    Args:
        G: A NetworkX graph or multigraph. In a directed one, a node dominates its successors.
            Or a symmetric SciPy sparse matrix, whose nodes count from 0, or what `read` returns.
        weight: The name of a node attribute, or a mapping or Series of non-negative numbers.
            A node without a weight weighs 1. Decimals and floats are solved exactly.
        distance: A chosen node dominates all within this many edges.
        total: A chosen node does not dominate itself, even with a self-loop.
        times: How many of its options each demand needs: a whole number, or one for each in any
            form of *weight*. It is 1 where it is missing, and a demand with 0 is free.
        cap_times: A demand with too few options needs only those, and raises no error.
        penalty: A demand may stay unmet at this price for each missing time: a number, or one for
            each. Those without one must be met. The result has the others as ``unmet``.
        redundant: As ``times=2``: the answer survives the loss of any one of its members.
        include: What must be chosen: labels, or a Boolean mask.
        exclude: What must not be chosen.
        start: A known solution, or an earlier result. The answer is never worse.
        target: Stop as soon as a solution is this good, or the bound shows that none is.
        time_limit: Seconds after which the best solution so far is returned, with a proven bound.
        heuristic: Spend the time on the solution, not on a proof. Give a limit or a target too.
        on_progress: Called in this thread with the first result and with better ones, at most ten
            times a second. A true return stops the run, and an exception reaches the caller.
        progress: Show a line on stderr with the time and both bounds.
        seed: For all random choices. Without a time limit, equal calls give equal answers.
        proof: A path ending in .pbp, for a certificate of optimality. Its formula goes beside it.
        jobs: The number of processes for a hard instance. With several, the answer may be another
            of the same value.
        executor: Does their work: any ``concurrent.futures.Executor``, or a Dask client.

    Returns:
        The chosen nodes as ``vertices``, and their number or total weight as ``value``.

    Raises:
        InputError: An argument is malformed or names an unknown node, or *start* is no solution.
        Infeasible: Some node cannot be dominated as asked, even by all that are not excluded.

    Example:
        >>> import networkx as nx
        >>> found = pace.dominating_set(nx.path_graph("abc"))
        >>> sorted(found.vertices), found.value, found.optimal
        (['b'], 1, True)
        >>> pace.dominating_set(nx.path_graph("abc"), weight={"a": 0.1, "b": 0.5, "c": 0.2}).value
        0.3

    References:
        Dobler, Fink, Rocton. PACE Solver Description: Bad Dominating Set Maker. IPEC, 2025.
    """
    return result("dominating_set", locals())


@with_arguments_of(dominating_set)
def hitting_set(
    sets: Sets,
    *,
    weight: Weights = None,
    times: int | Weight = None,
    cap_times: bool = False,
    penalty: Number | Weight = None,
    redundant: bool = False,
    include: Vertices = (),
    exclude: Vertices = (),
    start: Start = None,
    target: Number | None = None,
    time_limit: float | None = None,
    heuristic: bool = False,
    on_progress: OnProgress = None,
    progress: bool = False,
    seed: int = 0,
    proof: str | PathLike[str] | None = None,
    jobs: int | None = None,
    executor: Executor | None = None,
) -> Result:
    """A minimum set of elements that has a member of each set.

    Args:
        sets: An iterable of iterables, a table, or what `read` returns. In a Boolean or a SciPy
            sparse matrix, the rows are the sets and the columns the elements.
        weight: A mapping or Series of the elements' non-negative costs; 1 where it is missing.
        ...: The others are as for `dominating_set`.

    Returns:
        The chosen elements as ``vertices``, and their number or total weight as ``value``.

    Raises:
        InputError: An argument is malformed or names an unknown element, or *start* is no solution.
        Infeasible: A set is empty, or has too few elements that are not excluded.

    Example:
        >>> sorted(pace.hitting_set([{1, 2}, {2, 3}, {3, 4}], exclude=[3]).vertices)
        [2, 4]
        >>> sorted(pace.hitting_set([[True, True, False], [False, True, True]]).vertices)
        [1]

    References:
        Dobler, Fink, Rocton. PACE Solver Description: Bad Dominating Set Maker. IPEC, 2025.
    """
    return result("hitting_set", locals())


@with_arguments_of(dominating_set)
def set_cover(
    sets: NamedSets,
    *,
    universe: Vertices | None = None,
    weight: Weight = None,
    times: int | Weight = None,
    cap_times: bool = False,
    penalty: Number | Weight = None,
    redundant: bool = False,
    include: Vertices = (),
    exclude: Vertices = (),
    start: Start = None,
    target: Number | None = None,
    time_limit: float | None = None,
    heuristic: bool = False,
    on_progress: OnProgress = None,
    progress: bool = False,
    seed: int = 0,
    proof: str | PathLike[str] | None = None,
    jobs: int | None = None,
    executor: Executor | None = None,
) -> Result:
    """The cheapest of the sets that together hold every element.

    These are the fewest sites that reach every client, or the fewest tests that run every line.

    Args:
        sets: A mapping from names to elements, such as `Distances.within` gives, or a sequence
            whose positions are the names. Or a matrix whose rows are chosen, a table, or what
            `read` returns.
        universe: All elements, with those that may be in no set.
        weight: The sets' non-negative costs by name, or the name of a column of the sites' points.
            A missing cost is 1.
        ...: The others are as for `dominating_set`.

    Returns:
        The names of the chosen sets as ``vertices``, and their number or cost as ``value``.

    Raises:
        InputError: An argument is malformed or names an unknown set, or *start* is no solution.
        Infeasible: An element is in no set, or in too few that are not excluded.

    Example:
        >>> found = pace.set_cover({"north": [1, 2], "middle": [2, 3], "south": [3, 4]})
        >>> sorted(found.vertices)
        ['north', 'south']

    References:
        Toregas, Swain, ReVelle, Bergman. The Location of Emergency Service Facilities. Operations
        Research, 1971.
    """
    return result("set_cover", locals())


@with_arguments_of(dominating_set)
def vertex_cover(
    G: Any,
    *,
    weight: Weight = None,
    include: Vertices = (),
    exclude: Vertices = (),
    start: Start = None,
    target: Number | None = None,
    time_limit: float | None = None,
    heuristic: bool = False,
    on_progress: OnProgress = None,
    progress: bool = False,
    seed: int = 0,
    proof: str | PathLike[str] | None = None,
    jobs: int | None = None,
    executor: Executor | None = None,
) -> Result:
    """A minimum set of nodes that has an end of each edge.

    Args:
        G: A NetworkX graph, a symmetric SciPy sparse matrix, or what `read` returns. Directions do
            not matter, and a self-loop forces its node.
        ...: The others are as for `dominating_set`.

    Returns:
        The chosen nodes as ``vertices``, and their number or total weight as ``value``.

    Raises:
        InputError: An argument is malformed or names an unknown node, or *start* is no solution.
        Infeasible: Both ends of an edge are excluded.

    Example:
        >>> import networkx as nx
        >>> pace.vertex_cover(nx.petersen_graph()).value
        6

    References:
        Li, Jiang, Manyà. On minimization of the number of branches in branch-and-bound algorithms
        for the maximum clique problem. Computers & Operations Research, 2017.
    """
    return result("vertex_cover", locals())
