"""Plans and runs the two dynamic programs, whose cost is known before they start."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

from pace.compiled.csr import Csr
from pace.core.budget import Estimate, Search
from pace.engines import elimination, treewidth
from pace.engines.elimination import long_integers
from pace.strategy import thresholds as at
from pace.strategy.plan import CLASSES
from pace.strategy.state import PieceState
from pace.structure.decomposition import Decomposition, decomposition
from pace.structure.graphs import primal_graph, vertex_graph
from pace.structure.min_degree import min_degree_order
from pace.structure.orders import refined_order, sweep_order
from pace.structure.rotations import annealed_order

_VERTEX_WIDTH = 22  # by minimum degree, for the three-state program
_REFINED_ENTRIES = 400_000  # the largest graph that goatd gets, since it cannot be interrupted
_TRIVIAL = 1.5  # a program that costs at most this many attempts at a better order starts at once
_PLANNING = 0.4  # better orders get this share of the program's cost at most ...
_PLANNING_EFFORT = 0.1  # ... and this share of a limit on the effort, or of the searches' effort
_GAINS = 300, 6, 2  # by which more attempts may lower a cost: at first, after one, and after more
_ALONE = 0.5  # the most effort for them where no search runs meanwhile
_HOPELESS = 100.0  # a program that would still be this long gets no more attempts
_SHORTER_WAIT = 0.5  # of its cost, for a program that seems faster than any search
_LEAST_WAIT = 2e-3  # the effort between two looks at the plan
_SECONDS_PER_ATTEMPT, _SECONDS_PER_ENTRY = 3e-4, 1e-6  # of min-fill
_ANNEALING_PER_VERTEX = 2e-5


@dataclass
class _Program:
    name: str
    states: int  # of a vertex
    graph: Csr
    estimate: Callable[[Decomposition], Estimate]
    search: Callable[[Decomposition], Search]
    tree: Decomposition
    attempts: int = 0

    def __post_init__(self) -> None:
        self.cost = self.estimate(self.tree)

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
                self.consider(decomposition(graph, order))
        return self.attempt * (1 + by_flow)


def search(state: PieceState, names: list[str], waits: bool = True) -> Search:
    """Run the cheaper program that fits in memory, after the searches have had their chance.

    Once begun it keeps the processor, so that two pieces' tables are never in memory together.
    """
    planner = _Planner(state, waits)
    yield from state.race.booked("decomposition", planner.choose(names))
    if program := planner.chosen:
        with suppress(MemoryError):  # the other engines need far less
            for _ in state.race.booked(program.name, program.search(program.tree)):
                yield 0.0


@dataclass
class _Planner:
    state: PieceState
    waits: bool  # whether searches run meanwhile
    planned: float = 0.0  # the effort for better orders
    waited: float = 0.0  # and that of the searches
    chosen: _Program | None = None

    def choose(self, names: list[str]) -> Search:
        """Seek better orders while that pays, and idle until the searches have had their turn."""
        programs, budget = list[_Program](), self.state.run.budget
        for name in names:
            if not any(one.trivial for one in programs):
                programs += filter(None, [_first_draft(self.state, name)])
        while programs:
            fitting = [one for one in programs if one.cost.memory <= budget.memory]
            best = min(fitting, key=lambda one: one.cost, default=None)
            rough = min(programs, key=lambda one: one.hope)
            cost = best.cost.seconds if best else math.inf
            pays = not (best and best.trivial) and self._pays(rough, cost)
            if pays and self._is_due(rough, cost):
                self.planned += rough.refine(self.state.run.seed)
                yield 0.0
            elif best and cost < budget.left and (best.trivial or self._has_waited(cost, pays)):
                self.chosen = best
                return
            elif pays or cost < budget.left:
                yield (step := self.waited / 8 + _LEAST_WAIT)
                self.waited += step
            else:
                return

    def _pays(self, rough: _Program, cost: float) -> bool:
        """Whether another attempt at a better order is worth its effort."""
        budget = self.state.run.budget
        allowed = min(_PLANNING * cost, _PLANNING_EFFORT * budget.effort)
        allowed = allowed if self.waits else min(allowed, _ALONE)
        return self.planned < allowed and rough.hope < min(cost, budget.left, _HOPELESS)

    def _is_due(self, rough: _Program, cost: float) -> bool:
        """A tree often ends before a better order is found, so it gets a head start."""
        race, waited = self.state.race, self.waited
        head_start = min(at.HEAD_START, 2 * rough.attempt) * CLASSES[self.state.kind].expects_tree
        if told := [race.forecasts[tree] for tree in race.trees if tree in race.forecasts]:
            head_start = at.PATIENCE * (min(told) < at.PATIENCE)
        is_near = rough.hope < at.OUTRIGHT + waited
        is_affordable = self.planned < at.PATIENCE + _PLANNING_EFFORT * waited
        return not self.waits or (waited >= min(head_start, cost) and is_near and is_affordable)

    def _has_waited(self, cost: float, may_improve: bool) -> bool:
        """A short program waits only for a much faster rival.

        A long one always waits, since a forecast may be wrong and the program cannot be paused,
        but less if the searches seem slower still.
        """
        race = self.state.race
        if not self.waits or (cost < at.OUTRIGHT and race.best > cost / 2 and not may_improve):
            return True
        seems_faster = race.is_foreseen and cost < race.best
        return self.waited >= cost * (_SHORTER_WAIT if seems_faster else 1)


def _first_draft(state: PieceState, name: str) -> _Program | None:
    piece, bounds = state.piece, state.bounds
    if name == "elimination":
        width = at.PRIMAL_WIDTH
        may_fit = state.features.has_primal and piece.options.sizes().max() <= width + 1
        graph = primal_graph(piece) if may_fit else None
        engine = long_integers if piece.weights.dtype == object else elimination
        estimate, run = partial(engine.estimate, piece), partial(engine.search, piece, bounds)
    elif piece.arcs > _VERTEX_WIDTH * 2 * (piece.candidates + piece.demands):
        return None
    else:
        vertices = vertex_graph(piece)
        graph, width = vertices.neighbours, _VERTEX_WIDTH
        estimate = partial(treewidth.estimate, piece, vertices)
        run = partial(treewidth.search, piece, bounds, vertices)
    if graph is None or len(graph.items) > 2 * width * graph.height:
        return None
    program = None
    for heuristic in (partial(min_degree_order, budget=state.run.budget), sweep_order):
        if (program and program.trivial) or (order := heuristic(graph, width)) is None:
            continue
        tree = decomposition(graph, order)
        if program:
            program.consider(tree)
        else:
            program = _Program(name, 2 if name == "elimination" else 3, graph, estimate, run, tree)
    return program
