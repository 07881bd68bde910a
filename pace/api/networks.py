"""The public functions for power grids and backbones."""

from typing import Any

from pace.api.arguments import Executor, OnProgress, Start, Vertices, Weight, with_arguments_of
from pace.api.covering import dominating_set
from pace.api.entry import result
from pace.core.result import Number, Result


@with_arguments_of(dominating_set)
def power_dominating_set(
    G: Any,
    *,
    non_propagating: Vertices = (),
    weak: bool = False,
    redundant: bool = False,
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
    jobs: int | None = None,
    executor: Executor | None = None,
) -> Result:
    """A minimum set of nodes that observes a graph: the fewest PMUs for a power grid.

    A chosen node observes itself and its neighbours. An observed, propagating node with one
    unobserved neighbour observes that one too.

    Args:
        G: An undirected NetworkX graph, a symmetric SciPy sparse matrix, a pandapower net, or what
            `read` returns.
        non_propagating: The nodes with a load or generator, besides those that a grid has itself.
        weak: A propagating node whose neighbours are all observed is observed as well.
        ...: The others are as for `dominating_set`.

    Returns:
        The chosen nodes as ``vertices``, and their number or total weight as ``value``.

    Raises:
        InputError: The graph is directed, an argument is malformed or names an unknown node, or
            *start* is no solution.
        Infeasible: Some node cannot be observed as asked, even by all that are not excluded.

    Example:
        >>> import networkx as nx
        >>> pace.power_dominating_set(nx.path_graph(9)).value
        1
        >>> pace.power_dominating_set(nx.path_graph(9), non_propagating=range(9)).value
        3

    References:
        Bläsius, Göttlicher. An Efficient Algorithm for Power Dominating Set. ESA, 2023.

        Dumollard, Le Bozec-Chiffolleau, Neto. Weak power domination. Annals of Operations Research,
        2025.
    """
    return result("power_dominating_set", locals())


@with_arguments_of(dominating_set)
def connected_dominating_set(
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
    jobs: int | None = None,
    executor: Executor | None = None,
) -> Result:
    """A minimum dominating set that is connected by its own edges: a backbone.

    Args:
        G: An undirected NetworkX graph, a symmetric SciPy sparse matrix, or what `read` returns.
        ...: The others are as for `dominating_set`.

    Returns:
        The chosen nodes as ``vertices``, and their number or total weight as ``value``.

    Raises:
        InputError: The graph is directed, an argument is malformed or names an unknown node, or
            *start* is no solution.
        Infeasible: The graph is disconnected, or the excluded nodes leave no backbone.

    Example:
        >>> import networkx as nx
        >>> sorted(pace.connected_dominating_set(nx.path_graph(5)).vertices)
        [1, 2, 3]

    References:
        Buchanan, Sung, Butenko, Pasiliao. An Integer Programming Approach for Fault-Tolerant
        Connected Dominating Sets. INFORMS Journal on Computing, 2015.
    """
    return result("connected_dominating_set", locals())


@with_arguments_of(dominating_set)
def relaxed_connected_dominating_set(
    G: Any,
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
    """A minimum set of nodes such that the edges with a chosen end connect the graph.

    The chosen nodes need not be adjacent. A single node chooses itself.

    Args:
        G: An undirected NetworkX graph, a symmetric SciPy sparse matrix, or what `read` returns.
        ...: The others are as for `dominating_set`.

    Returns:
        The chosen nodes as ``vertices``, and their number as ``value``.

    Raises:
        InputError: The graph is directed, an argument is malformed or names an unknown node, or
            *start* is no solution.
        Infeasible: The graph is disconnected, or the excluded nodes leave it so.

    Example:
        >>> import networkx as nx
        >>> sorted(pace.relaxed_connected_dominating_set(nx.path_graph(7)).vertices)
        [1, 3, 5]

    References:
        Sou, Lu. Relaxed Connected Dominating Set Problem with Application to Secure Power Network
        Design. arXiv:1603.04996, 2016.
    """
    return result("relaxed_connected_dominating_set", locals())
