"""Plans and runs the two table programs, whose cost is known before they start."""

from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

from pace.compiled.csr import Csr
from pace.compiled.jit import Array
from pace.core.budget import Estimate, Search
from pace.engines import elimination, treewidth
from pace.engines.elimination import long_integers
from pace.strategy import thresholds
from pace.strategy.catalog import PROGRAMS
from pace.strategy.state import PieceState
from pace.structure.decomposition import Decomposition, decomposition
from pace.structure.graphs import vertex_graph
from pace.structure.min_degree import min_degree_order
from pace.structure.orders import refined_order, sweep_order

_SECONDS_PER_ENTRY = 1e-6  # of a graph, for min-fill; FlowCutter takes three times as long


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
        return 3e-4 + len(self.graph.items) * _SECONDS_PER_ENTRY

    @property
    def trivial(self) -> bool:
        return self.cost.seconds <= thresholds.TRIVIAL * self.attempt

    def consider(self, order: Array) -> None:
        tree = decomposition(self.graph, order)
        if (cost := self.estimate(tree)) < self.cost:
            self.tree, self.cost = tree, cost


def search(state: PieceState, names: Collection[str] = PROGRAMS, patient: bool = False) -> Search:
    """Run the cheaper program, if it fits in memory.

    A patient one lets the searches go first, before any planning and again before it runs. Once
    begun it keeps the processor, so that the tables of two pieces are never in memory together.
    """
    programs: list[_Program] = []
    yield from state.timed("decomposition", _plan(state, names, patient, programs))
    budget = state.run.budget
    for program in sorted(programs, key=lambda program: program.cost)[:1]:
        if program.cost.memory > budget.memory:
            return
        if patient and not program.trivial:
            yield from _wait(partial(_chance, state, program.cost.seconds))
        if program.cost.seconds < min(budget.remaining, budget.effort):
            with suppress(MemoryError):  # the other engines need far less
                for _ in state.timed(program.name, program.search(program.tree)):
                    yield 0.0


def _wait(effort: Callable[[], float]) -> Search:
    """Let the searches have an effort, which may change meanwhile."""
    waited = 0.0
    while waited < effort():
        yield (step := min(effort() - waited, waited / 2) + 2e-3)
        waited += step


def _head_start(state: PieceState) -> float:
    """A tree is often searched before a decomposition would be found."""
    if state.suits_bitsets:
        return thresholds.HEAD_START
    if (forecast := state.outlook.of("lagrange")) is None:
        return thresholds.HEAD_START * state.suits_lagrange
    return thresholds.PATIENCE if forecast < thresholds.PATIENCE else 0.0


def _chance(state: PieceState, cost: float) -> float:
    """As much as the program will take, or a part of that if no search promises to be faster."""
    if cost < thresholds.OUTRIGHT:
        return cost if state.outlook.best < cost / 2 else 0.0
    unpromising = state.outlook.of("lagrange") is not None and state.outlook.best > cost
    return cost * (thresholds.SUPPORT if unpromising and not state.suits_bitsets else 1)


def _plan(
    state: PieceState, names: Collection[str], patient: bool, programs: list[_Program]
) -> Search:
    for name in names if state.affords(state.set_up / 4) else ():
        if program := _first_draft(state, name):
            programs.append(program)
            if program.trivial:
                return
    if patient and programs:
        yield from _wait(lambda: min(_head_start(state), *(one.cost.seconds for one in programs)))
    spent, attempt = 0.0, 0
    while programs:
        best = min(programs, key=lambda program: program.cost)
        if spent >= min(_worth_planning(best, attempt), state.run.budget.effort / 10):
            return
        flow_steps = 3 * (attempt % 2)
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
        graph = state.primal if piece.options.sizes().max() <= width + 1 else None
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
