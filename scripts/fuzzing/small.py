"""The fuzzer's cases of up to 200 vertices.

Each case also draws an engine, a time limit and a target, and lowers some thresholds, so that small
inputs take the paths of large ones. Every answer on the way must enclose the optimum, which comes
from brute force or, for larger cases, from HiGHS.
"""

import copy
import itertools
import random
import time
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future
from contextlib import ExitStack
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np

from fuzzing import mip_oracle, oracles, proofs
from fuzzing.oracles import BRUTE_FORCE, Case
from fuzzing.random_cases import random_case, with_needs
from pace.compiled import csr
from pace.compiled.jit import Array
from pace.core.budget import Budget
from pace.core.errors import Infeasible
from pace.core.goal import Goal
from pace.core.inputs import Graph, Hypergraph
from pace.core.instance import mask_of
from pace.core.metric import Side
from pace.core.result import Outcome
from pace.core.run import Incumbent, Run
from pace.distances.reach import within
from pace.distances.streets import Streets
from pace.engines.treewidth.program import _advance
from pace.parallel.workers import Workers
from pace.problems.base import Budgeted, Problem
from pace.problems.catalog import PROBLEMS
from pace.problems.center import Center
from pace.problems.clique import Clique
from pace.problems.connected import Connected, RelaxedConnected
from pace.problems.explicit import Covering, VertexCover
from pace.problems.independent import IndependentSet
from pace.problems.partial import partial_problem
from pace.problems.power import PowerDomination
from pace.problems.question import Question
from pace.problems.terms import make_terms, terms_of
from pace.strategy.catalog import EXACT
from pace.structure.components import Components

SIZES = {
    "ds": (40, 80, 200),
    "hs": (40, 80, 200),
    "partial": (40, 100),
    "relaxed-connected": (24,),
    "connected": (20,),
    "vc": (40, 80, 200),
    "independent-set": (40, 80),
    "clique": (40,),
    "center": (),
}
LOWERED = {
    "pace.pipeline.stages._LEAF_SHARE": 0.9,
    "pace.strategy.thresholds.PRIMAL_WIDTH": 2,
    "pace.strategy.programs._WIDTHS": {"treewidth": 2, "pareto": 2},
    "pace.strategy.programs._TRIVIAL": 0,
    "pace.problems.power.problem._SMALL_PART": 3,
    "pace.strategy.thresholds.FIRST_ROUND": 1e-4,
    "pace.problems.partial.maximum._ILP_PICKS": 0,
    "pace.strategy.thresholds.HEAD_START": 0,
    "pace.strategy.thresholds.FALLBACK": 1,
    "pace.problems.partial.maximum._SWAP_PASSES": 0,
    "pace.problems.partial.maximum._TREE_ENTRIES": 0,
    "pace.strategy.thresholds.OUTRIGHT": 0,
    "pace.strategy.thresholds.PRIMAL_ENTRIES": 0,
    "pace.strategy.thresholds.PROVABLE": 0,
    "pace.strategy.thresholds.DENSE_OPTIONS": 0,
    "pace.problems.implicit.steps._MEND_SET": 2,
    "pace.strategy.thresholds.WIDE": 0,
    "pace.strategy.thresholds.WIDE_WEIGHTED": 0,
    "pace.heuristics.local_search.CORE": 1,
    "pace.strategy.thresholds.SWAP_PICKS": 0,
    "pace.strategy.thresholds.DENSE_GRAPH": 0,
    "pace.problems.explicit._LAZY_SET": 0,
    "pace.problems.lazy.listed._LEAST_OVERLAP": 0,
    "pace.strategy.thresholds.LAZY_SHARE": 1,
    "pace.strategy.thresholds.QUICK_ENTRIES": 0,
    "pace.problems.lazy.balls.are_large": lambda *_: True,
    "pace.problems.implicit.descent._PASSES": 0,
    "pace.problems.connected.local_search.search": lambda *_: (effort for effort in [0.0]),
    "pace.strategy.thresholds.LAGRANGE_PICKS": 0,
    "pace.engines.tiny.solve_components": lambda parts, budget: _none_solved(parts),
    "pace.engines.lagrange.tree._MOST_SLOTS": 0,
    "pace.engines.lagrange.tree._WORK_PER_SLICE": 64,
    "pace.engines.lagrange.root._MOST_ROUNDS": 1,
    "pace.engines.lagrange.root._LONG": 0,
    "pace.engines.lagrange.root._LONG_ARCS": 0,
    "pace.engines.lagrange.sifting._PER_DEMAND": 1,
    "pace.problems.implicit._TREE_PICKS": 0,
    "pace.pipeline.stages._EXPANDED_SUBSETS": 0,
    "pace.pipeline.stages._EXPANDED_REST": 1,
    "pace.engines.lagrange.cuts._MOST_ROUNDS": 1,
    "pace.engines.lagrange.cuts._PER_ROUND": 2,
    "pace.parallel.backlog._PLENTY": 1,
    "pace.engines.lagrange.orbits._FIRST_TRIAL": 0,
    "pace.heuristics.diving._CORE": 1,
    "pace.structure.packing._LARGE_CLIQUE": 1,
    "pace.problems.power.spare._DOUBLED": 2,
    "pace.problems.connected.separators._MOST_ARCS": 0,
    "pace.problems.partial.demands._ROOM": 500,
    "pace.heuristics.regions._FIRST_SIZE": 8.0,
    "pace.pipeline.peel._BLOCKS_PER_SLICE": 2,
    "pace.reduce.local._TASKS_PER_SLICE": 3,
    "pace.problems.clique.problem._LEAST_DENSE": 0,
    "pace.problems.clique.problem._QUICK_TREE": 0,
    "pace.reduce.graph.driver._SPARE_STEPS": -(10**9),
    "pace.strategy.blow_up._LEAVES": 1,
    "pace.strategy.thresholds.MIP_WEIGHT": 40,
    "pace.problems.partial.lagrange.ROOT_STEPS": [0.3],
    "pace.problems.partial.maximum._FIRST_ROUNDS": 1,
    "pace.problems.partial.maximum._PROBING_SET": 0,
    "pace.problems.partial.maximum._ANNEALING_FIRST": 1e-12,
    "pace.strategy.thresholds.OVERLAP": 0,
    "pace.engines.lagrange.tree._MOST_SAME_PAIRS": 2,
    "pace.problems.center.radii._PASSES": 0,
    "pace.problems.center.radii._MANY_PICKS": 1,
    "pace.problems.center.radii._SAMPLED": 2,
    "pace.problems.center.radii._CENTER_ROUGH": 1,
    "pace.problems.partial.tree._WORK_PER_SLICE": 20,
    "pace.engines.treewidth.program._advance": lambda plan, memory, scratch, _: _advance(
        plan, memory, scratch, 64
    ),
    "pace.problems.connected.program.MAX_WIDTH": 2,
    "pace.problems.connected.program._CHOICES_PER_SLICE": 3,
    "pace.problems.power.problem.ALL_RULES": frozenset(),
    "pace.engines.treewidth.tables.FAST_JOIN_FROM": 0,
    "pace.engines.pareto.passes._CHEAP": 4,
    "pace.engines.pareto.passes._WORK_PER_SLICE": 50,
    "pace.engines.pareto.program._LONG": 0,
    "pace.engines.pareto.program._WIDE": 0,
    "pace.engines.pareto.tables._STATES_PER_NODE": 0,
    "pace.strategy.tables._OVERDUE": 0.1,
    "pace.engines.elimination.program._VECTORS_PER_SLICE": 64,
    "pace.heuristics.probsat._ARCS_PER_SLICE": 20,
    "pace.engines.elimination.long_integers._MAX_WIDTH": 2,
    "pace.engines.cores.oll.LOCAL_SET": 3,
    "pace.strategy.state.LOCAL_SET": 3,
    "pace.engines.dense.tree._WORK_PER_SLICE": 100,
    "pace.engines.dense.tree.STYLES": (4, 4, 4),
    "pace.engines.dense.proof.STYLES": (4, 4, 4),
    "pace.engines.dense.proof._UNSAMPLED": 0,
    "pace.engines.dense.proof._ONE_STYLE": 0,
    "pace.engines.dense.frames._LONGEST_BATCH": 1,
    "pace.strategy.restarts._LEAST_EFFORT": 0,
    "pace.engines.vertex_cover.branching._STEPS_PER_SLICE": 5,
    "pace.engines.cores.totalizers._LARGEST_MERGE": 3,
    "pace.engines.cores.oll._MOST_NEARBY": 4,
    "pace.engines.cores.oll._EXCESS": 2,
    "pace.problems.implicit._ROUNDS_ALONE": 0,
    "pace.problems.implicit._CORES_WAIT": 0,
    "pace.strategy.catalog._PAIRED": 0,
    "pace.engines.cores.oll._SLICE_CONFLICTS": 2,
    "pace.engines.cores.oll._FIRST_WINDOW": 6,
}
_PATIENCE = 60  # seconds for a case. Lowered constants can cripple every engine that would prove it
_LARGEST_PROOF = 60  # vertices; larger ones would take most of the time
_LARGEST_FORCED = 100  # vertices; on more, an unsuitable engine can take many minutes
HURRIED_TASKS = {
    "pace.pipeline.stages._ALONE": 0,
    "pace.strategy.thresholds.TASK": 4e-3,
    "pace.parallel.backlog._SHORT_TASK": 0,
}


def _none_solved(parts: Components) -> tuple[Array, Array]:
    return np.zeros(parts.number, np.bool_), np.zeros(parts.whole.candidates, np.bool_)


class FlakyExecutor(Executor):
    """Runs a task at once, on a copy as another process would. Some answers get lost."""

    def __init__(self, rng: random.Random) -> None:
        self._rng = rng

    def submit(self, function: Callable[..., Any], /, *arguments: Any, **_: Any) -> Future[Any]:
        future: Future[Any] = Future()
        answer = function(*copy.deepcopy(arguments))
        if self._rng.random() < 0.1:
            future.set_exception(ConnectionError())
        else:
            future.set_result(answer)
        return future


def problem_of(case: Case) -> Problem:
    labels, rows = (
        range(1, case.size + 1),
        csr.from_lists([[end - 1 for end in line] for line in case.lines]),
    )
    include, exclude, stops = (
        [vertex - 1 for vertex in some]
        for some in (case.include, case.exclude, case.non_propagating)
    )
    terms = make_terms(
        labels, {vertex - 1: weight for vertex, weight in case.weights.items()}, include, exclude
    )
    graph = Graph(labels, rows.items[::2], rows.items[1::2])
    if case.problem == "partial":
        worth = {vertex - 1: weight for vertex, weight in case.demand_weights.items()}
        return partial_problem(
            graph,
            terms,
            case.budget,
            Fraction(case.coverage) if case.coverage else case.coverage,
            worth,
        )
    if case.problem == "center":
        lengths, side = np.array([oracles.length(edge) for edge in case.lines], float), Side(labels)
        metric = Streets(graph, lengths, (side, side), (np.arange(case.size), np.arange(case.size)))
        return Center(within(metric, None), terms, case.budget or 0, metric)
    plain = {
        "connected": Connected,
        "relaxed-connected": RelaxedConnected,
        "vc": VertexCover,
        "independent-set": IndependentSet,
        "clique": Clique,
    }
    if case.problem in plain:
        return plain[case.problem](graph, terms)
    if "power" in case.problem:
        return PowerDomination(
            graph, terms, ~mask_of(stops, case.size), case.problem == "weak-power", case.redundant
        )
    sets = Hypergraph(labels, rows)
    if case.problem == "set-cover":
        sets = sets.transposed(range(rows.height)).transposed(labels)
    source = graph if case.problem == "ds" else sets
    if case.times or case.penalty:
        weights = {vertex - 1: weight for vertex, weight in case.weights.items()}
        question = Question(weights, include, exclude, times=case.times, penalty=case.penalty)
        terms = terms_of(source, question)
    return Covering(source, terms, case.distance, case.total, case.redundant)


class _Clock:
    """A millisecond passes at each look, so that a time limit ends at the same step every time."""

    def __init__(self) -> None:
        self._ticks, self._end = itertools.count(step=1e-3), time.process_time() + _PATIENCE

    def monotonic(self) -> float:
        if time.process_time() > self._end:
            raise TimeoutError
        return next(self._ticks)


def answers(
    problem: Problem, seed: int, used: Counter[str], best: int | None
) -> tuple[list[Outcome], bool]:
    """All that a run tells under the settings that the seed draws, and whether it gave up."""
    rng, told, incumbents = random.Random(seed), [], []
    seconds = rng.choice([None, None, 10**6, 10 ** rng.uniform(-3, 0)])
    unhurried = seconds is None or seconds > 1

    def watch(incumbent: Incumbent) -> None:
        told.append(incumbent())
        incumbents.append(incumbent)

    with ExitStack() as settings:
        settings.enter_context(patch("pace.core.budget.time", _Clock()))
        for name in rng.sample(sorted(LOWERED), rng.randint(0, len(LOWERED) * 2 // 3)):
            settings.enter_context(patch(name, LOWERED[name]))
        for name, value in HURRIED_TASKS.items():
            settings.enter_context(patch(name, value))
        if rng.random() < 0.85:  # or it would leave few cases to the engines
            settings.enter_context(patch("pace.pipeline.attempt._ATTEMPT_SIZE", -1))
        engine = rng.choice([*[None] * 8, *EXACT])
        run = Run(
            Budget.of(seconds),
            seed=seed,
            engine=engine if len(problem.terms.weights) <= _LARGEST_FORCED else None,
            heuristic=not unhurried and rng.random() < 0.5,
            watcher=rng.choice([None, watch]),
            workers=Workers(rng.randint(2, 4), FlakyExecutor(rng)) if rng.random() < 0.2 else None,
        )
        sign = -1 if problem.maximise else 1
        if best is not None and rng.random() < 0.3:  # a target near the optimum
            enough = problem.enough(best) + rng.randint(-2, 1)
            takes_all = not isinstance(problem, Budgeted) and rng.random() < 0.2
            hint = ~problem.terms.exclude if takes_all else None
            run = replace(run, goal=Goal(enough + 1, enough), hint=hint)
        last = problem.solve(run)
    settled = last.is_optimal or (
        run.goal and run.goal.is_settled(sign * last.value, sign * last.bound)
    )
    used.update(["target"] * bool(run.goal))
    used.update(f"engine {name}" for name in run.report.engines)
    fired = (
        name for name, rule in run.report.rules.items() if rule["candidates"] + rule["demands"]
    )
    used.update(f"rule {name}" for name in fired)
    used.update(["unfinished"] * (last.value != last.bound))
    return [*told, *(incumbent() for incumbent in incumbents), last], unhurried and not settled


def fault(case: Case, seed: int, used: Counter[str] | None = None) -> str | None:
    """What the solver gets wrong."""
    problem = problem_of(case)
    used = Counter() if used is None else used
    try:
        best = oracles.optimum(case) if case.size <= BRUTE_FORCE else mip_oracle.best_value(case)
    except TimeoutError:
        used["skipped, since the oracle ran out of time"] += 1
        return None
    try:
        outcomes, gave_up = answers(problem, seed, used, best)
        ranges = [sorted(map(problem.in_units, problem.checked(one)[1:])) for one in outcomes]
    except Infeasible:
        return None if best is None else f"got no solution, expected {best}"
    except Exception as error:
        return repr(error)
    for low, high in ranges:
        if best is None or not low <= best <= high:
            return f"got {low} to {high}, expected {best}"
    if gave_up:
        return f"no proof of {best}"
    return proof_fault(case, seed, used)


def proof_fault(case: Case, seed: int, used: Counter[str]) -> str | None:
    problem = problem_of(case)
    if not isinstance(problem, Covering) or case.size > _LARGEST_PROOF or case.penalty:
        return None
    # As many demands, but perhaps a lower optimum: a further edge, or a set in place of another.
    more = (*case.lines, (1, case.size)) if case.problem == "ds" else case.lines
    if case.problem != "ds" and case.lines:
        more = (*case.lines[1:], case.lines[-1])
    try:
        return proofs.fault(problem, problem_of(replace(case, lines=more)), seed, used)
    except Exception as error:
        return repr(error)


def smaller(case: Case) -> Iterator[Case]:
    for index in range(0 if case.times and case.problem != "ds" else len(case.lines)):
        yield replace(case, lines=case.lines[:index] + case.lines[index + 1 :])
    for name in ("include", "exclude", "non_propagating"):
        yield from (
            replace(case, **{name: getattr(case, name) - {vertex}})
            for vertex in getattr(case, name)
        )
    named = case.include.union(case.exclude, case.non_propagating, *case.lines)
    if case.size > max(named, default=1) and not case.times:
        yield replace(case, size=case.size - 1)


def shrunk(case: Case, seed: int) -> Case:
    while simpler := next((other for other in smaller(case) if fault(other, seed)), None):
        case = simpler
    return case


def save(case: Case, seed: int, folder: Path) -> Path:
    kind, path = (
        ("hs", folder / f"{seed}.hgr")
        if case.problem in ("hs", "set-cover")
        else ("ds", folder / f"{seed}.gr")
    )
    head = [
        f"c --seed {seed} --cases 1: {fault(case, seed)}",
        f"c {case}",
        f"p {kind} {case.size} {len(case.lines)}",
    ]
    folder.mkdir(exist_ok=True)
    path.write_text("\n".join([*head, *(" ".join(map(str, line)) for line in case.lines), ""]))
    return path


def tried(seed: int, used: Counter[str], folder: Path) -> str | None:
    """The fault in the case of this seed, and the file that it is shrunk to."""
    rng = random.Random(-seed - 1)
    problem = rng.choice([*PROBLEMS, "ds", "hs"])
    case = random_case(rng, problem, rng.choice([BRUTE_FORCE, *SIZES.get(problem, (20, 40))]))
    if "times" in PROBLEMS[problem].flags and rng.random() < 0.35:
        case = with_needs(case, rng)
    used[problem] += 1
    if (cause := fault(case, seed, used)) == repr(TimeoutError()):
        used[f"seed {seed}, abandoned after {_PATIENCE} s"] += 1
        return None
    return cause and f"{cause}; shrunk to {save(shrunk(case, seed), seed, folder)}"
