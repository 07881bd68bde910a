"""The fuzzer's mode for inputs of 100,000 to a million vertices, where no oracle reaches.

Each case runs in a process of its own, as a library call would. It must end without an error,
with a valid set and a bound, within its time limit and its memory, and then stop computing.
"""

import multiprocessing
import random
import resource
import threading
import time
from collections import Counter
from collections.abc import Callable
from multiprocessing.connection import Connection

import numpy as np

from pace.compiled import csr
from pace.compiled.jit import Array
from pace.core.budget import Budget
from pace.core.errors import Infeasible, InputError
from pace.core.inputs import Graph
from pace.core.metric import Side
from pace.core.notes import held_notes
from pace.distances.points import Points
from pace.distances.reach import within
from pace.problems.base import Problem
from pace.problems.catalog import PROBLEMS
from pace.problems.center import Center
from pace.problems.connected import Connected, RelaxedConnected
from pace.problems.explicit import Covering, edges_as_sets
from pace.problems.partial import partial_problem
from pace.problems.power import PowerDomination
from pace.problems.question import Question
from pace.problems.terms import make_terms
from pace.solving.settings import Settings
from pace.solving.solve import solve

_MEMORY = Budget().memory + 2 * 2**30
_LAST_STEP = 5  # seconds for which the solver may outlive the call
_HANG = 60  # seconds past the limit


def _grid(size: int, rng: np.random.Generator) -> Array:
    width = int(rng.choice([4, 12, 40, size**0.5]))
    vertices = np.arange(size - width)
    return np.vstack([np.column_stack((vertices, vertices + step)) for step in (1, width)])


def _subdivided(size: int, rng: np.random.Generator) -> Array:
    """A small grid whose edges are long paths."""
    side = int(rng.choice([6, 11, 30, 150]))
    corners = np.arange(side * side).reshape(side, side)
    tails = np.append(corners[:-1], corners[:, :-1])
    heads = np.append(corners[1:], corners[:, 1:])
    inner = side * side + np.arange(size // len(tails) * len(tails)).reshape(len(tails), -1)
    paths = np.column_stack((tails, inner, heads))
    return np.column_stack((paths[:, :-1].ravel(), paths[:, 1:].ravel()))


def _hubs(size: int, rng: np.random.Generator) -> Array:
    tails = np.tile(np.arange(1, size), rng.integers(1, 4))
    reach = np.minimum(tails, rng.choice([30, 3000, size]))
    return np.column_stack((tails, (reach * rng.random(len(tails)) ** 4).astype(np.int64)))


def _expander(size: int, rng: np.random.Generator) -> Array:
    cycles = [rng.permutation(size) for _ in range(2)]
    return np.vstack([np.column_stack((cycle, np.roll(cycle, 1))) for cycle in cycles])


def _components(size: int, rng: np.random.Generator) -> Array:
    """Many small expanders, at times joined in a chain."""
    each = int(rng.choice([8, 60, 100, 2000]))
    firsts = np.arange(0, size - each, each)
    parts = [first + _expander(each, rng) for first in firsts]
    return np.vstack(parts + [np.column_stack((firsts[1:], firsts[1:] - 1))] * rng.integers(2))


_SHAPES: tuple[Callable[[int, np.random.Generator], Array], ...] = (
    *(_grid, _subdivided, _hubs, _expander, _components),
)


def draw(seed: int, most: int) -> tuple[Problem, float, str]:
    """A problem, a time limit, and their description."""
    rng, numbers = random.Random(seed), np.random.default_rng(seed)
    name, shape = rng.choice([*PROBLEMS]), rng.choice(_SHAPES)
    edges = shape(rng.choice([most // 10, most // 3, most]), numbers)
    size = int(edges.max()) + 1
    tails, heads = map(csr.int32, numbers.permutation(size)[edges].T)
    graph, seconds = Graph(range(size), tails, heads), rng.choice([2, 4, 8])
    weights = rng.choice([None, None, (1, 100), (50, 60), (10**9, 10**10)])
    if name in ("center", "connected", "relaxed-connected"):
        weights = None
    drawn = dict(enumerate(numbers.integers(*weights, size).tolist())) if weights else None
    terms = make_terms(graph.labels, drawn)
    problem: Problem
    if name == "partial":
        goal = rng.choice([(10, None), (1000, None), (size // 7, None), (None, 0.5), (None, 0.98)])
        problem, name = partial_problem(graph, terms, *goal), f"partial {goal}"
    elif name == "center":
        side, budget = Side(graph.labels, numbers.random((size, 2))), rng.choice([1, 10, 1000])
        metric = Points(side, side, geographic=rng.random() < 0.5)
        problem, name = Center(within(metric, None), terms, budget, metric), f"center {budget}"
    elif "connected" in name:
        problem = (Connected if name == "connected" else RelaxedConnected)(graph, terms)
    elif "power" in name:
        propagating = numbers.random(size) < rng.choice([0.3, 0.7, 1])
        problem = PowerDomination(graph, terms, propagating, name == "weak-power")
    elif name == "ds":
        total, redundant = (rng.random() < 0.4 for _ in range(2))
        problem = Covering(graph, terms, rng.choice([1, 1, 1, 2]), total, redundant)
        if not redundant and rng.random() < 0.5:
            times, penalty = numbers.integers(0, 4, size), rng.choice([None, 2])
            question = Question(drawn, times=times, cap_times=True, penalty=penalty)
            with held_notes():
                problem = PROBLEMS[name].posed(graph, question)
    elif name in ("independent-set", "clique"):
        problem = PROBLEMS[name].build(graph, terms, Question())
    else:
        problem = Covering(edges_as_sets(graph), terms)
    title = f"{name} on {shape.__name__[1:]} of {size}, weights {weights}, {seconds} s"
    return problem, seconds, title


def fault(seed: int, used: Counter[str], most: int = 10**6) -> str | None:
    """What goes wrong in the case of this seed."""
    problem, seconds, title = draw(seed, most)
    used[type(problem).__name__] += 1
    fork = multiprocessing.get_context("fork")
    verdict, sender = fork.Pipe(duplex=False)
    child = fork.Process(target=_judge, args=(problem, seconds, seed, sender))
    child.start()
    child.join(seconds + _HANG)
    child.kill()
    cause = verdict.recv() if verdict.poll() else f"a hang or a crash (status {child.exitcode})"
    return cause and f"{title}: {cause}"


def _judge(problem: Problem, seconds: float, seed: int, verdict: Connection) -> None:
    began, cause = time.monotonic(), None
    try:
        outcome = solve(problem, Settings(seconds, seed=seed)).outcome
        if not min(outcome[1:]):
            cause = f"a trivial bound: {outcome[1:]}"
    except InputError as error:
        cause = None if "too large" in str(error) else repr(error)
    except Infeasible as error:
        cause = None if problem.unmet(~problem.terms.exclude) else repr(error)
    except Exception as error:
        cause = repr(error)
    if (taken := time.monotonic() - began) > 1 + 1.1 * seconds:
        cause = f"it took {taken:.1f} s"
    for thread in set(threading.enumerate()) - {threading.current_thread()}:
        thread.join(_LAST_STEP)
        cause = "it goes on computing" if thread.is_alive() else cause
    if (peak := 1024 * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss) > _MEMORY:
        cause = f"it took {peak / 2**30:.1f} GB"
    verdict.send(cause)
