"""`pace compile`: fills the kernel cache by solving small instances that reach every kernel."""

import compileall
import os
from argparse import Namespace
from collections.abc import Callable
from concurrent.futures import as_completed
from io import BytesIO
from itertools import product
from tempfile import TemporaryDirectory

import numpy as np

from pace.cli.exits import Status
from pace.compiled import cache, csr
from pace.compiled.jit import Kernel
from pace.core.bounds import Bounds
from pace.core.budget import Budget, finished
from pace.core.inputs import Graph
from pace.core.instance import Instance, from_options
from pace.core.processes import Pool
from pace.core.run import Run
from pace.distances import nearby
from pace.formats.files import parse_instance
from pace.formats.options import ReadOptions
from pace.heuristics import max_coverage
from pace.heuristics.annealing import Annealer
from pace.pipeline import stages
from pace.problems.clique import Clique
from pace.problems.connected import Connected, RelaxedConnected, race
from pace.problems.connected.part import Part
from pace.problems.connected.separators import Separators
from pace.problems.explicit import Covering, VertexCover, instance_of
from pace.problems.implicit.known import Known
from pace.problems.lazy import balls, listed
from pace.problems.partial import lagrange, maximum, tree
from pace.problems.partial.demands import Demands
from pace.problems.partial.relaxation import Relaxation
from pace.problems.power import PowerDomination
from pace.problems.terms import make_terms
from pace.proofs import cover
from pace.proofs.piece import Piece
from pace.proofs.writer import Writer
from pace.reduce.graph import blow_up
from pace.solving.settings import Settings
from pace.solving.solve import solve
from pace.strategy import catalog, schedule
from pace.strategy.state import PieceState
from pace.structure.cliques import regrouped
from pace.structure.decomposition import decomposition
from pace.structure.graphs import pair_graph, undirected
from pace.structure.rotations import annealed_order
from pace.structure.rows import clique_cover
from pace.structure.symmetry import Symmetries


def run(options: Namespace) -> Status:
    cache.check_writable()
    compileall.compile_dir(os.path.dirname(os.path.dirname(__file__)), quiet=2)  # as pip would
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    with Pool(min(cores or 1, len(_TASKS))) as pool:
        pending = as_completed([pool.submit(_work, task) for task in _TASKS])
        if os.isatty(2):
            from rich.console import Console
            from rich.progress import track

            console = Console(stderr=True)
            pending = iter(
                track(pending, "compiling", len(_TASKS), console=console, transient=True)
            )
        for task in pending:
            task.result()
    return Status.DONE


def warm_up() -> None:
    for task in _TASKS:
        _work(task)


def _work(task: Callable[[], None]) -> None:
    Kernel.interprets = False
    task()
    Kernel.interprets = True


def _main_path() -> None:
    parse_instance(b"p ds 2 1\n1 2\n", "-", ReadOptions())
    for piece in (*_pieces(), _necklace()):
        stages.solve(piece, Run())


def _weights() -> None:
    pairs = _pairs(7)._replace(weights=np.arange(100, 107))
    trail = stages.shrink(pairs, Run())[1]
    trail.project(np.ones(7, np.bool_))
    finished(blow_up(pairs, 0))
    clique_cover(pair_graph(pairs), pairs.weights)
    ring = np.arange(7, dtype=np.int32)
    Clique(Graph(range(7), ring, np.roll(ring, 1)), make_terms(range(7))).solve(Run())


def _other_engines() -> None:
    for engine, piece in product(
        sorted(
            set(catalog.ENGINES)
            - {"treewidth", "pareto", "dense", "lagrange", "cuts", "diving", "blow-up"}
        ),
        _pieces(),
    ):
        _exercise(engine, piece)
    _exercise("surplus", _pairs(8))


def _three_states() -> None:
    for piece in _pieces():
        _exercise("treewidth", piece)
    ring = pair_graph(_pairs(7))
    annealed_order(ring, decomposition(ring, np.arange(7)), 2, 1e-4, 0)


def _fronts() -> None:
    """A grid that is wide enough for passes."""
    cells = np.arange(400, dtype=np.int32).reshape(20, 20)
    tails, heads = np.append(cells[1:], cells[:, 1:]), np.append(cells[:-1], cells[:, :-1])
    _exercise("pareto", instance_of(Graph(range(400), tails, heads)), 2.0)
    _exercise("pareto", _ring(7))


def _dense() -> None:
    _exercise("dense", _ring(7))


def _lagrange() -> None:
    for engine in ("lagrange", "cuts", "diving"):
        _exercise(engine, _ring(7))
    Symmetries(_ring(7)).orbit(0, np.zeros(7, np.int64))
    regrouped(pair_graph(_pairs(7)), np.full(7, -1))


def _pieces() -> list[Instance]:
    ring = _ring(7)
    return [ring, ring._replace(weights=np.arange(100, 107)), _pairs(7)]


def _pairs(size: int) -> Instance:
    return from_options(csr.from_lists([[v, (v + 1) % size] for v in range(size)]), size)


def _exercise(engine: str, piece: Instance, effort: float = 0.2) -> None:
    state = PieceState(piece, Bounds(piece, np.arange(piece.candidates)), Run())
    Budget(effort=effort).spend_on(schedule.start(engine, state))


def _related_problems() -> None:
    tails, heads = np.triu_indices(12, 1)
    ring = np.arange(12, dtype=np.int32)
    labels, terms = range(12), make_terms(range(12))
    cycle, clique = (
        Graph(labels, ring, np.roll(ring, 1)),
        Graph(labels, csr.int32(tails), csr.int32(heads)),
    )
    demands = Demands.of(_ring(7), np.ones(7, np.int64), 2)
    bounds = Bounds(demands, np.arange(0))
    Budget().spend_on(tree.search(demands, bounds, bounds.offer))
    Budget().spend_on(lagrange.search(demands, bounds, bounds.offer))
    finished(Relaxation(lagrange.Node.root(demands), maximum.start(demands)).refine(1))
    list(max_coverage.greedy_for_each(demands.coverage(), [1]))
    max_coverage.swap(demands.coverage(), maximum.start(demands).best[:0], 2)
    finished(Annealer(_ring(7), demands.sizes, 2, 0.0, 2, 0).run(bounds.best, (1.0, 0.1), 1))
    points = np.column_stack((ring, ring, ring)).astype(float)
    nearby.undominated(points, ring, points, (1.0, 1.1))
    nearby.two_nearest(points.T, points)
    for graph, problem in product((cycle, clique), (RelaxedConnected, Connected)):
        problem(graph, terms).solve(Run())
    part = Part(
        undirected(cycle.tails, cycle.heads, 12), ~terms.exclude, terms.include, terms.weights
    )
    separators = Separators(part, Run())
    Budget(effort=0.01).spend_on(race.search(part, Known(separators, 0), Run()))
    separators.repaired(terms.include)
    separators.missed(ring == 0)
    Covering(cycle, terms, distance=2).solve(Run())
    Covering(cycle, terms, distance=2, total=True).unmet(ring == 0)
    balls.solve_within(_ring(12), 2, terms, Run())
    balls.scattered(_ring(12), 2, terms)
    listed.solve_lazily(_ring(12), Run())


def _power() -> None:
    ring = np.arange(12, dtype=np.int32)
    cycle = Graph(range(12), ring, np.roll(ring, 1))
    PowerDomination(cycle, make_terms(range(12)), np.zeros(12, np.bool_)).solve(Run())


def _proofs() -> None:
    ring = np.arange(7, dtype=np.int32)
    problem = VertexCover(Graph(range(7), ring, np.roll(ring, 1)), make_terms(range(7)))
    with TemporaryDirectory() as folder:
        solve(problem, Settings(proof=os.path.join(folder, "ring.pbp")))
    writer = Writer(BytesIO(), 7, 7, Budget())
    cover.prove(Piece(writer, problem.instance(), ring + 1, list(range(1, 8)), ring[[0, 2, 4, 6]]))


def _ring(size: int) -> Instance:
    vertices = np.arange(size, dtype=np.int32)
    return instance_of(Graph(range(size), vertices, np.roll(vertices, 1)))


def _necklace() -> Instance:
    """A large ring with a leaf block too large for the tiny engine at two of its vertices."""
    rings = [np.arange(700), np.arange(699, 799), np.append(np.arange(799, 898), 300)]
    tails, heads = np.concatenate(rings), np.concatenate([np.roll(ring, 1) for ring in rings])
    return instance_of(Graph(range(898), csr.int32(tails), csr.int32(heads)))


# They share few kernels, so each can have a process.
_TASKS = (
    _main_path,
    _weights,
    _three_states,
    _fronts,
    _other_engines,
    _lagrange,
    _dense,
    _related_problems,
    _power,
    _proofs,
)
