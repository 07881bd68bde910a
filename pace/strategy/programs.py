"""A dynamic program with the best tree decomposition that has been found for it."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from pace.compiled.csr import Csr
from pace.core.budget import Estimate, Search
from pace.strategy import thresholds as at
from pace.strategy.state import PieceState
from pace.structure.decomposition import Decomposition, decomposition
from pace.structure.graphs import primal_graph
from pace.structure.min_degree import min_degree_order
from pace.structure.orders import refined_order, sweep_order
from pace.structure.rotations import annealed_order

_WIDTHS = {"treewidth": 22, "pareto": 45}  # of the vertex graph, by minimum degree
_REFINED_ENTRIES = 400_000  # the largest graph that goatd gets, since it cannot be interrupted
_TRIVIAL = 1.5  # a program that costs at most this many attempts at a better order starts at once
_GAINS = 300, 6, 2  # by which more attempts may lower a cost: at first, after one, and after more
_SECONDS_PER_ATTEMPT, _SECONDS_PER_ENTRY = 3e-4, 1e-6  # of min-fill
_ANNEALING_PER_VERTEX = 2e-5

_Estimator = Callable[[Decomposition], Estimate]
_Searcher = Callable[..., Search]


@dataclass
class Program:
    name: str
    states: int  # of a vertex
    graph: Csr
    estimate: _Estimator
    search: _Searcher
    tree: Decomposition
    attempts: int = 0

    def __post_init__(self) -> None:
        self.cost = self.estimate(self.tree)
        self._spares: list[Decomposition] = []
        self._running: Search | None = None

    @property
    def is_guess(self) -> bool:
        """Its cost is only a guess, so it may be paused, and it keeps spare trees to try."""
        return self.name == "pareto"

    @property
    def has_begun(self) -> bool:
        return self._running is not None

    @property
    def attempt(self) -> float:
        """The effort of min-fill, and of annealing its order."""
        by_size = len(self.graph.items) * _SECONDS_PER_ENTRY
        return _SECONDS_PER_ATTEMPT + by_size + self.graph.height * _ANNEALING_PER_VERTEX

    @property
    def trivial(self) -> bool:
        return self.cost.seconds <= _TRIVIAL * self.attempt

    @property
    def hope(self) -> float:
        """The program's cost if more attempts go well."""
        if len(self.graph.items) > _REFINED_ENTRIES:
            return math.inf
        return self.cost.seconds / _GAINS[min(self.attempts, len(_GAINS) - 1)]

    def consider(self, tree: Decomposition) -> None:
        if (cost := self.estimate(tree)) < self.cost:
            self.tree, self.cost = tree, cost

    def refine(self, seed: int) -> float:
        """One attempt, whose effort it returns. Every third starts from FlowCutter's order."""
        self.attempts += 1
        graph, by_flow = self.graph, self.attempts % 3 == 0
        if (order := refined_order(graph, seed + self.attempts, by_flow)) is not None:
            self.consider(tree := decomposition(graph, order))
            if not self.trivial:
                effort = graph.height * _ANNEALING_PER_VERTEX
                order = annealed_order(graph, tree, self.states, effort, seed + self.attempts)
                self.consider(tree := decomposition(graph, order))
                if self.is_guess:
                    self._spares.append(tree)
        return self.attempt * (1 + by_flow)

    def run(self, most: float = math.inf) -> Search:
        """For about this effort. A later call goes on from there."""
        if not self._running:
            others = [tree for tree in self._spares if tree is not self.tree]
            self._running = self.search(self.tree, *sorted(others, key=self.estimate))
        while most > 0 and (effort := next(self._running, None)) is not None:
            most -= effort
            yield effort


def draft(state: PieceState, name: str) -> Program | None:
    """The program on a first decomposition, which is sought once, or None if all are too wide."""
    if name not in state.programs:
        state.programs[name] = _first_draft(state, name)
    return state.programs[name]


def _first_draft(state: PieceState, name: str) -> Program | None:
    piece, width = state.piece, _WIDTHS.get(name, at.PRIMAL_WIDTH)
    if name == "elimination":
        if not state.features.has_primal or piece.options.sizes().max() > width + 1:
            return None
        graph = primal_graph(piece)
    elif piece.arcs > 2 * width * (piece.candidates + piece.demands):
        return None
    else:
        graph = state.vertices.neighbours
    if len(graph.items) > 2 * width * graph.height:
        return None
    program = None
    for heuristic in (partial(min_degree_order, budget=state.run.budget), sweep_order):
        if (program and program.trivial) or (order := heuristic(graph, width)) is None:
            continue
        tree = decomposition(graph, order)
        if program:
            program.consider(tree)
        else:
            states = 3 if name == "treewidth" else 2
            program = Program(name, states, graph, *_engine(state, name), tree)
    return program


def _engine(state: PieceState, name: str) -> tuple[_Estimator, _Searcher]:
    piece, bounds = state.piece, state.bounds
    if name == "pareto":
        from pace.engines import pareto

        memory = state.run.budget.memory
        return pareto.estimate, partial(pareto.search, piece, bounds, state.vertices, memory)
    if name == "treewidth":
        from pace.engines import treewidth

        estimate = partial(treewidth.estimate, piece, state.vertices)
        return estimate, partial(treewidth.search, piece, bounds, state.vertices)
    from pace.engines import elimination
    from pace.engines.elimination import long_integers

    engine = long_integers if piece.weights.dtype == object else elimination
    return partial(engine.estimate, piece), partial(engine.search, piece, bounds)
