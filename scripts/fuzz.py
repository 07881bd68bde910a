"""Solves random cases, compares with an oracle, and shrinks a failure to a small file.

    NUMBA_BOUNDSCHECK=1 python scripts/fuzz.py --seconds 1800 --seed 1

Each case also draws an engine and lowers some thresholds, so that small inputs take the paths of
large ones. Small cases are checked by brute force, and larger covering ones by HiGHS.
"""

import argparse
import random
import sys
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

import numpy as np
import oracles
import peer_highs
from oracles import Case

from pace.core import csr
from pace.core.budget import Budget
from pace.core.errors import Infeasible
from pace.core.inputs import Graph, Hypergraph
from pace.core.run import Run
from pace.flags import ENGINES, PROBLEMS
from pace.problems.base import Problem
from pace.problems.connected import RelaxedConnected
from pace.problems.covering import Covering
from pace.problems.partial import partial_problem
from pace.problems.power import PowerDomination
from pace.problems.terms import make_terms, mask_of

BRUTE_FORCE = 12  # vertices
LOWERED = {
    "pace.strategy.thresholds.LEAF_SHARE": 0.9,
    "pace.strategy.thresholds.PRIMAL_WIDTH": 2,
    "pace.strategy.thresholds.VERTEX_WIDTH": 2,
    "pace.strategy.thresholds.TRIVIAL": 0,
    "pace.strategy.thresholds.SMALL_PART": 3,
    "pace.strategy.thresholds.FIRST_ROUND": 1e-4,
    "pace.strategy.thresholds.ILP_PICKS": 0,
    "pace.strategy.thresholds.HEAD_START": 0,
    "pace.strategy.thresholds.LONG_PROOF": 0,
    "pace.strategy.thresholds.SWAP_PASSES": 0,
    "pace.strategy.thresholds.TREE_ENTRIES": 0,
    "pace.problems.partial.lagrange._ROUNDS": 1,
    "pace.problems.connected.program.MAX_WIDTH": 2,
    "pace.problems.connected.program._CHOICES_PER_SLICE": 3,
    "pace.problems.power.problem.ALL_RULES": frozenset(),
    "pace.engines.treewidth.tables.FAST_JOIN_FROM": 0,
    "pace.engines.elimination._VECTORS_PER_SLICE": 64,
    "pace.engines.dense.branching._WORK_PER_SLICE": 100,
    "pace.engines.cover.branching._STEPS_PER_SLICE": 5,
    "pace.engines.cores.counters._LARGEST_MERGE": 3,
    "pace.engines.cores.oll._NEARBY": 4,
    "pace.engines.cores.oll._SLICE_CONFLICTS": 2,
    "pace.engines.cores.oll._FIRST_WINDOW": 6,
}


def random_case(rng: random.Random, problem: str, most: int = BRUTE_FORCE) -> Case:
    size = rng.randint(max(1, most // 3), most)
    vertices = range(1, size + 1)
    # Mostly a tree with some more edges: that has paths, leaves and blocks for the rules.
    reach = rng.choice([2, 4, size])
    lines = [
        (vertex, max(1, vertex - rng.randint(1, reach)))
        for vertex in vertices
        if rng.random() < 0.97
    ]
    lines += [
        (rng.choice(vertices), rng.choice(vertices))
        for _ in range(int(size * rng.choice([0, 0.2, 0.5, 1, 3])))
    ]
    extra = rng.choice([0, 1, 2, 8]) if problem == "hs" else 0

    def some(share: float) -> frozenset[int]:
        return frozenset(vertex for vertex in vertices if rng.random() < share)

    exclude, heaviest = (
        some(rng.choice([0, 0, 0.1, 0.4])),
        rng.choice([0, 0, 0, 3, 100, 10**9, 10**30]),
    )
    weighted = (
        heaviest
        and problem not in ("partial", "relaxed-connected")
        and (size <= BRUTE_FORCE or heaviest <= 100)
    )
    by_budget = rng.random() < 0.6
    return Case(
        problem,
        size,
        tuple((*line, *rng.choices(vertices, k=rng.randint(0, extra))) for line in lines),
        include=some(rng.choice([0, 0, 0.1])) - exclude,
        exclude=exclude,
        non_propagating=some(rng.choice([0, 0.3, 0.7])) if "power" in problem else frozenset(),
        weights={vertex: rng.randint(0, heaviest) for vertex in vertices} if weighted else {},
        budget=rng.randint(0, 5) if problem == "partial" and by_budget else None,
        coverage=rng.choice([0, 0.5, 0.75, 0.875, 1])
        if problem == "partial" and not by_budget
        else None,
    )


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
        return partial_problem(graph, terms, case.budget, case.coverage)
    if case.problem == "relaxed-connected":
        return RelaxedConnected(graph, terms)
    if "power" in case.problem:
        return PowerDomination(
            graph, terms, ~mask_of(stops, case.size), case.problem == "weak-power"
        )
    return Covering(Hypergraph(labels, rows) if case.problem == "hs" else graph, terms)


def expected(case: Case) -> int | None:
    if case.size <= BRUTE_FORCE:
        return oracles.optimum(case)
    sets = [set(line) for line in case.lines]
    if case.problem == "ds":
        sets = [
            {vertex}.union(*(line for line in case.lines if vertex in line))
            for vertex in range(1, case.size + 1)
        ]
    rows = [sorted(vertex - 1 for vertex in members - case.exclude) for members in sets]
    weights = [case.weights.get(vertex + 1, 1) for vertex in range(case.size)]
    if not all(rows):
        return None
    chosen = peer_highs.solve(case.size, rows + [[vertex - 1] for vertex in case.include], weights)
    return int(np.array(weights)[chosen].sum())


def fault(case: Case, seed: int, used: Counter[str] | None = None) -> str | None:
    """What the solver gets wrong, under the settings that the seed draws."""
    rng, problem = random.Random(seed), problem_of(case)
    run = Run(
        Budget.of(rng.choice([None, 600])), seed=seed, engine=rng.choice([*[None] * 5, *ENGINES])
    )
    with ExitStack() as settings:
        for name in rng.sample(sorted(LOWERED), rng.randint(0, len(LOWERED) // 2)):
            settings.enter_context(patch(name, LOWERED[name]))
        try:
            found = list(map(problem.in_units, problem.checked(problem.solve(run))[1:]))
        except Infeasible:
            found = []
        except Exception as error:
            return repr(error)
    if used is not None:
        used.update([case.problem, *(f"engine {name}" for name in run.report.engines)])
    best = expected(case)
    return None if found == [best] * (2 * (best is not None)) else f"got {found}, expected {best}"


def smaller(case: Case) -> Iterator[Case]:
    for index in range(len(case.lines)):
        yield replace(case, lines=case.lines[:index] + case.lines[index + 1 :])
    for name in ("include", "exclude", "non_propagating"):
        yield from (
            replace(case, **{name: getattr(case, name) - {vertex}})
            for vertex in getattr(case, name)
        )
    named = case.include.union(case.exclude, case.non_propagating, *case.lines)
    if case.size > max(named, default=1):
        yield replace(case, size=case.size - 1)


def shrunk(case: Case, seed: int) -> Case:
    while simpler := next((other for other in smaller(case) if fault(other, seed)), None):
        case = simpler
    return case


def save(case: Case, seed: int, folder: Path) -> Path:
    kind, path = (
        ("hs", folder / f"{seed}.hgr") if case.problem == "hs" else ("ds", folder / f"{seed}.gr")
    )
    head = [
        f"c --seed {seed} --cases 1: {fault(case, seed)}",
        f"c {case}",
        f"p {kind} {case.size} {len(case.lines)}",
    ]
    folder.mkdir(exist_ok=True)
    path.write_text("\n".join([*head, *(" ".join(map(str, line)) for line in case.lines), ""]))
    return path


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("--seed", type=int, default=0, help="of the first case")
    parser.add_argument("--cases", type=int, default=10**9)
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--out", type=Path, default=Path("fuzz-failures"))
    options, used, began = parser.parse_args(), Counter[str](), time.monotonic()
    for seed in range(options.seed, options.seed + options.cases):
        rng = random.Random(-seed - 1)
        problem = rng.choice(PROBLEMS)
        case = random_case(
            rng,
            problem,
            rng.choice([BRUTE_FORCE, 40, 80]) if problem in ("ds", "hs") else BRUTE_FORCE,
        )
        if cause := fault(case, seed, used):
            print(f"{cause}: see {save(shrunk(case, seed), seed, options.out)}")
            return 1
        if time.monotonic() - began > options.seconds:
            break
    print("no fault in", ", ".join(f"{count} {name}" for name, count in sorted(used.items())))
    return 0


if __name__ == "__main__":
    sys.exit(main())
