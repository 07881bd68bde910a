"""The public functions that choose as much as goes together."""

from os import PathLike
from typing import Any

from pace.api.arguments import Executor, OnProgress, Start, Vertices, Weight, with_arguments_of
from pace.api.covering import dominating_set
from pace.api.entry import result
from pace.core.result import Number, Result


@with_arguments_of(dominating_set)
def independent_set(
    G: Any,
    weight: Weight = None,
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
    proof: str | PathLike[str] | None = None,
    jobs: int | None = None,
    executor: Executor | None = None,
) -> Result:
    """A maximum set of nodes of which no two are adjacent.

    These are the most labels that do not overlap, or the most valuable jobs without a conflict.

    Args:
        G: A NetworkX graph, a symmetric SciPy sparse matrix, or what `read` returns. Directions do
            not matter, and a self-loop rules its node out.
        ...: The others are as for `dominating_set`.

    Returns:
        The chosen nodes as ``vertices``, their number or total weight as ``value``, and an upper
        ``bound``.

    Raises:
        InputError: An argument is malformed or names an unknown node, or *start* is no solution.
        Infeasible: Both ends of an edge are included.

    Example:
        >>> import networkx as nx
        >>> sorted(pace.independent_set(nx.path_graph("abc"), {"a": 1, "b": 3, "c": 1}).vertices)
        ['b']

    References:
        Gellner, Lamm, Schulz, Strash, Zaválnij. Boosting Data Reduction for the Maximum Weight
        Independent Set Problem Using Increasing Transformations. ALENEX, 2021.
    """
    return result("independent_set", locals())


@with_arguments_of(dominating_set)
def max_clique(
    G: Any,
    weight: Weight = None,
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
    """A maximum set of nodes of which every two are adjacent.

    Args:
        G: A NetworkX graph, a symmetric SciPy sparse matrix, or what `read` returns. Directions and
            self-loops do not matter.
        ...: The others are as for `dominating_set`.

    Returns:
        The chosen nodes as ``vertices``, their number or total weight as ``value``, and an upper
        ``bound``.

    Raises:
        InputError: An argument is malformed or names an unknown node, or *start* is no solution.
        Infeasible: Two included nodes are not adjacent.

    Example:
        >>> import networkx as nx
        >>> pace.max_clique(nx.karate_club_graph()).value
        5

    References:
        Li, Jiang, Manyà. On minimization of the number of branches in branch-and-bound algorithms
        for the maximum clique problem. Computers & Operations Research, 2017.
    """
    return result("max_clique", locals())
