"""The public functions. They import the solver when called, so that `import pace` is instant."""

import time
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from os import PathLike
from typing import Any, Protocol

from pace.api.distances import Distances
from pace.api.files import Input
from pace.core.errors import InputError
from pace.core.result import Number, Result


class Executor(Protocol):
    """A `concurrent.futures.Executor`, or a Dask client."""

    def submit(self, function: Any, /, *arguments: Any) -> Any: ...


class Table(Protocol):
    """A Series or table of pandas, Polars or Arrow, or a matrix of NumPy or SciPy."""

    @property
    def shape(self) -> tuple[int, ...]: ...


Weights = Mapping[Any, Number] | Iterable[Number] | Table | None
Weight = str | Weights
Vertices = Iterable[Hashable] | Table
Start = Vertices | Result | None
OnProgress = Callable[[Result], object] | None
Sets = Iterable[Iterable[Hashable]] | Table | Input
NamedSets = Mapping[Any, Iterable[Hashable]] | Sets


def dominating_set(
    G: Any,
    *,
    weight: Weight = None,
    distance: int = 1,
    total: bool = False,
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

    Args:
        G: A NetworkX graph or multigraph. In a directed one, a node dominates its successors.
            Or a symmetric SciPy sparse matrix, whose nodes count from 0, or what `read` returns.
        weight: The name of a node attribute, or a mapping or Series of non-negative numbers.
            A node without a weight weighs 1. Decimals and floats are solved exactly.
        distance: A chosen node dominates all within this many edges.
        total: A chosen node does not dominate itself, even with a self-loop.
        redundant: The set stays a solution after the loss of any one of its nodes.
        include: Nodes that must be chosen: their labels, or a Boolean mask.
        exclude: Nodes that must not be chosen.
        start: A known solution, or an earlier result. The answer is never worse.
        target: Stop as soon as a solution is this good, or the bound shows that none is.
        time_limit: Seconds after which the best set so far is returned, with a proven bound.
        heuristic: Spend the effort on the set, not on a proof. Give a limit or a target too.
        on_progress: Called in this thread with the first result and with better ones, at most ten
            times a second. A true return stops the run.
        progress: Show a line on stderr with the time and both bounds.
        seed: For all random choices. Without a time limit, equal calls give equal sets.
        proof: A path ending in .pbp, for a certificate of optimality. Its formula goes beside it.
        jobs: The number of processes for a hard instance. With several, the set may vary.
        executor: Does their work: any `concurrent.futures.Executor`, or a Dask client.

    Raises:
        InputError: An argument is malformed or names an unknown node, or `start` is no solution.
        Infeasible: The excluded nodes leave no solution.

    >>> import networkx as nx
    >>> result = dominating_set(nx.path_graph("abc"))
    >>> sorted(result.vertices), result.value, result.optimal
    (['b'], 1, True)
    >>> dominating_set(nx.path_graph("abc"), weight={"a": 0.1, "b": 0.5, "c": 0.2}).value
    0.3
    """
    return _result("dominating_set", locals())


def hitting_set(
    sets: Sets,
    *,
    weight: Weights = None,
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
    """A minimum set of elements that has a member of each set. See `dominating_set`.

    In a Boolean or a SciPy sparse matrix, the rows are the sets and the columns the elements.

    >>> sorted(hitting_set([{1, 2}, {2, 3}, {3, 4}], exclude=[3]).vertices)
    [2, 4]
    >>> sorted(hitting_set([[True, True, False], [False, True, True]]).vertices)
    [1]
    """
    return _result("hitting_set", locals())


def set_cover(
    sets: NamedSets,
    *,
    universe: Vertices | None = None,
    weight: Weight = None,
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
    """The cheapest of the sets that together hold every element. See `dominating_set`.

    `sets` maps names to elements, or is a sequence whose positions are the names. The result's
    `vertices` are names, and so are the keys of `weight`. In a matrix, the rows are the sets and
    are chosen. `universe` adds elements that may be in no set, which makes the call `Infeasible`.

    >>> sorted(set_cover({"north": [1, 2], "middle": [2, 3], "south": [3, 4]}).vertices)
    ['north', 'south']
    """
    return _result("set_cover", locals())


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
    """At most `k` of the sets that together hold the most elements. See `set_cover`.

    `demand_weight` maps elements to their worth, which is 1 for the others. The value is the worth
    covered, and the bound an upper one. `weight` maps the sets to their costs, whose sum `k` then
    limits. The result's `coverage` is the share of all worth that is covered.

    >>> result = max_coverage({"north": [1, 2], "south": [3]}, 1, {3: 5})
    >>> set(result.vertices), result.value
    ({'south'}, 5)
    """
    return _result("max_coverage", locals())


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
    """The result of `max_coverage` for each budget, in their order. `sets` may also be a graph.

    Each starts from the next smaller budget's, so the values never fall, even without a proof.
    `time_limit` is for all of them together, and `start` for the smallest.

    >>> [result.value for result in coverage_curve([[1, 2, 3], [3, 4], [5]], range(4))]
    [0, 3, 4, 5]
    """
    arguments, began = dict(locals()), time.monotonic()
    return _calls().curve(arguments, began)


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
    """At most `k` sites that bring the farthest client closest. See `dominating_set`.

    This is the p-center problem. The value is that client's distance, the radius, and the bound a
    lower one. Included sites count towards `k`. If `k` sites cannot have routes to all clients,
    the call is `Infeasible`.

    >>> result = k_center(Distances.from_points([(0, 0), (3, 4), (6, 8), (50, 0)]), 2)
    >>> sorted(result.vertices), result.value
    ([1, 3], 5.0)
    """
    return _result("k_center", locals())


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
    """A minimum set of nodes that has an end of each edge. See `dominating_set`.

    Directions do not matter, and a self-loop forces its node.

    >>> import networkx as nx
    >>> vertex_cover(nx.petersen_graph()).value
    6
    """
    return _result("vertex_cover", locals())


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
    """A minimum set of nodes that observes an undirected graph. See `dominating_set`.

    A chosen node observes itself and its neighbours. An observed node with one unobserved
    neighbour observes that one too, unless it is `non_propagating`. If `weak`, a propagating node
    whose neighbours are all observed is observed as well.

    >>> import networkx as nx
    >>> power_dominating_set(nx.path_graph(9)).value
    1
    >>> power_dominating_set(nx.path_graph(9), non_propagating=range(9)).value
    3
    """
    return _result("power_dominating_set", locals())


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
    """At most `k` nodes that dominate as many as possible. See `dominating_set`.

    The value is the number dominated, and the bound an upper one. With `coverage` in place of `k`,
    the result is the fewest nodes that dominate at least that share, and the value their number.
    `G` may also be sets as for `hitting_set`, of which as many as possible are hit.
    With `demand_weight`, nodes count by their weight, and sets by that of their position or index.
    With `weight`, nodes have costs: `k` limits their sum, and `coverage` minimises it.

    >>> import networkx as nx
    >>> partial_dominating_set(nx.path_graph(9), 2).value
    6
    >>> partial_dominating_set(nx.path_graph(9), coverage=0.5).value
    2
    """
    return _result("partial_dominating_set", locals())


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
    """A minimum dominating set that is connected by its own edges. See `dominating_set`.

    The graph must be undirected, and a disconnected one is `Infeasible`.

    >>> import networkx as nx
    >>> sorted(connected_dominating_set(nx.path_graph(5)).vertices)
    [1, 2, 3]
    """
    return _result("connected_dominating_set", locals())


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
    """A minimum set of nodes whose edges connect an undirected graph. See `dominating_set`.

    A disconnected graph is `Infeasible`, and a single node chooses itself.

    >>> import networkx as nx
    >>> sorted(relaxed_connected_dominating_set(nx.path_graph(7)).vertices)
    [1, 3, 5]
    """
    return _result("relaxed_connected_dominating_set", locals())


def optima(function: Callable[..., Result], /, *args: Any, **keywords: Any) -> Iterator[Result]:
    """Each optimal solution of `function(*args, **keywords)` once, found as it is asked for.

    Solutions are sets, so a vertex of weight 0 that may be added gives another, and so does a
    spare pick under a budget. `time_limit` covers the search for all of them, and ends it with a
    warning. `start`, `proof`, `on_progress` and `progress` apply to the first.

    >>> import networkx as nx
    >>> sorted(sorted(result.vertices) for result in optima(dominating_set, nx.cycle_graph(6)))
    [[0, 3], [1, 4], [2, 5]]
    """
    began = time.monotonic()
    import inspect

    calls, name = _calls(), getattr(function, "__name__", "")
    if name not in calls.FUNCTIONS or function is not globals()[name]:
        raise InputError(
            f"optima: expected a function such as pace.dominating_set, not {function!r}"
        )
    bound = inspect.signature(function).bind(*args, **keywords)
    bound.apply_defaults()
    return calls.all_optima(name, bound.arguments, began)


def _result(function: str, arguments: dict[str, Any]) -> Result:
    began = time.monotonic()
    return _calls().result(function, arguments, began)


def _calls() -> Any:
    from pace.core import forks  # first, so that a fork waits for the imports that follow

    forks.check_process()
    from pace.api import calls

    return calls
