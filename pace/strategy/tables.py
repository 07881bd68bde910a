"""Plans and runs the two dynamic programs, whose cost is known before they start."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

from pace.compiled.csr import Csr
from pace.compiled.jit import Array
from pace.core.budget import Estimate, Search
from pace.engines import elimination, treewidth
from pace.engines.elimination import long_integers
from pace.strategy import thresholds
from pace.strategy.plan import Tables
from pace.strategy.state import PieceState
from pace.structure.decomposition import Decomposition, decomposition
from pace.structure.graphs import primal_graph, vertex_graph
from pace.structure.min_degree import min_degree_order
from pace.structure.orders import refined_order, sweep_order

_FLOW_STEPS = 3  # of FlowCutter, in every second attempt; each takes as long as min-fill
_LEAST_WAIT = 2e-3  # the effort between two looks at the plan
_SECONDS_PER_ATTEMPT, _SECONDS_PER_ENTRY = 3e-4, 1e-6  # of min-fill


@dataclass
class _Program:
    name: str
    graph: Csr
    estimate: Callable[[Decomposition], Estimate]
    search: Callable[[Decomposition], Search]
    tree: Decomposition

    def __post_init__(self) -> None:
        self.cost = self.estimate(self.tree)

    @property
    def attempt(self) -> float:
        """The effort of one run of min-fill."""
        return _SECONDS_PER_ATTEMPT + len(self.graph.items) * _SECONDS_PER_ENTRY

    @property
    def trivial(self) -> bool:
        return self.cost.seconds <= thresholds.TRIVIAL * self.attempt

    def consider(self, order: Array) -> None:
        tree = decomposition(self.graph, order)
        if (cost := self.estimate(tree)) < self.cost:
            self.tree, self.cost = tree, cost


def search(state: PieceState, planned: Callable[[], Tables]) -> Search:
    """Run the cheaper program if it fits in memory, after the searches have had their chance.

    Once begun it keeps the processor, so that two pieces' tables are never in memory together.
    """
    programs: list[_Program] = []
    yield from state.ledger.booked("decomposition", _decompose(state, planned, programs))
    budget = state.run.budget
    if not programs or (program := min(programs, key=_cost)).cost.memory > budget.memory:
        return
    if not program.trivial:
        yield from _wait(lambda: planned().wait(program.cost.seconds))
    if program.cost.seconds < min(budget.remaining, budget.effort):
        with suppress(MemoryError):  # the other engines need far less
            for _ in state.ledger.booked(program.name, program.search(program.tree)):
                yield 0.0


def alone(state: PieceState, name: str) -> Search:
    return search(state, lambda: Tables((name,)))


def _cost(program: _Program) -> Estimate:
    return program.cost


def _wait(effort: Callable[[], float]) -> Search:
    """Stay idle while the other engines spend this effort, which may change meanwhile."""
    waited = 0.0
    while waited < effort():
        yield (step := min(effort() - waited, waited / 2) + _LEAST_WAIT)
        waited += step


def _decompose(
    state: PieceState, planned: Callable[[], Tables], programs: list[_Program]
) -> Search:
    """A first decomposition for each program, then better ones for the cheaper, while that pays."""
    for name in planned().names:
        if program := _first_draft(state, name):
            programs.append(program)
            if program.trivial:
                return
    if programs:
        yield from _wait(lambda: min(planned().head_start, min(map(_cost, programs)).seconds))
    spent, attempt = 0.0, 0
    while programs:
        best = min(programs, key=_cost)
        if spent >= min(
            _worth_planning(best, attempt), thresholds.PLANNING_EFFORT * state.run.budget.effort
        ):
            return
        flow_steps = _FLOW_STEPS * (attempt % 2)
        if (order := refined_order(best.graph, state.run.seed + attempt, flow_steps)) is not None:
            best.consider(order)
        spent += best.attempt * max(1, flow_steps)
        attempt += 1
        yield 0.0


def _worth_planning(program: _Program, attempts: int) -> float:
    """The effort that the search for a better decomposition deserves in all."""
    seconds = program.cost.seconds
    if program.trivial or len(program.graph.items) > thresholds.REFINED_ENTRIES:
        return 0.0
    if attempts >= 2 and seconds > thresholds.HOPELESS:
        return 0.0
    return min(thresholds.PATIENCE, thresholds.PLANNING * seconds)


def _first_draft(state: PieceState, name: str) -> _Program | None:
    piece, bounds = state.piece, state.bounds
    if name == "elimination":
        width = thresholds.PRIMAL_WIDTH
        may_fit = state.features.has_primal and piece.options.sizes().max() <= width + 1
        graph = primal_graph(piece) if may_fit else None
        engine = long_integers if piece.weights.dtype == object else elimination
        estimate, run = partial(engine.estimate, piece), partial(engine.search, piece, bounds)
    elif piece.arcs > thresholds.VERTEX_WIDTH * 2 * (piece.candidates + piece.demands):
        return None
    else:
        vertices = vertex_graph(piece)
        graph, width = vertices.neighbours, thresholds.VERTEX_WIDTH
        estimate = partial(treewidth.estimate, piece, vertices)
        run = partial(treewidth.search, piece, bounds, vertices)
    if graph is None or len(graph.items) > 2 * width * graph.height:
        return None
    program = None
    for heuristic in (partial(min_degree_order, budget=state.run.budget), sweep_order):
        if (program and program.trivial) or (order := heuristic(graph, width)) is None:
            continue
        if program:
            program.consider(order)
        else:
            program = _Program(name, graph, estimate, run, decomposition(graph, order))
    return program
