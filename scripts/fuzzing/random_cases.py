"""Random cases of every problem, with terms. For the tests and the fuzzer."""

import random
from dataclasses import replace
from itertools import combinations

from generators import families

from fuzzing.oracles import BRUTE_FORCE, Case, demands
from pace.problems.catalog import PROBLEMS

Lines = list[tuple[int, ...]]


def random_case(rng: random.Random, problem: str, most: int = BRUTE_FORCE) -> Case:
    """At most `most` vertices."""
    size = rng.randint(max(1, most // 3), most)
    lines = rng.choice(_SHAPES)(size, rng)
    if problem in ("hs", "set-cover"):
        extra = rng.choice([0, 0, 1, 2, 8])
        lines = [
            (*line, *rng.choices(range(1, size + 1), k=rng.randint(0, extra))) for line in lines
        ]
        if size >= 6 and rng.random() < 0.15:
            lines = _formula(size, rng)

    def some(*shares: float) -> frozenset[int]:
        share = rng.choice(shares)
        return frozenset(vertex + 1 for vertex in range(size) if rng.random() < share)

    exclude = some(0, 0, 0, 0.03, 0.1, 0.4)
    heaviest = rng.choice(
        [0, 0, 0, 0, 3, 100, *([10**9, 2**45, 10**30] if size <= BRUTE_FORCE else [])]
    )
    weighted = range(1, size + 1) if heaviest else ()
    unit = rng.choice([1, 1, 2**41, 10**25]) if size <= BRUTE_FORCE else 1  # for near ties
    by_budget = rng.random() < 0.6
    coverage = rng.choice([0, 0.5, 0.75, 0.875, 1])
    weights = {
        vertex: rng.randint(0, heaviest) * unit + rng.randrange(min(unit, 3)) for vertex in weighted
    }
    has_costs = problem == "partial" and size <= BRUTE_FORCE and rng.random() < 0.5
    costs = dict(zip(weights, rng.sample(list(weights.values()), len(weights)), strict=True))
    budget = rng.randint(0, 4 + size // 8)
    if has_costs and costs:  # often exactly what some vertices cost
        budget = max(sum(rng.choices(list(costs.values()), k=budget)) - rng.randrange(2), 0)
    return Case(
        problem,
        size,
        tuple(lines),
        include=some(0, 0, 0.1) - exclude,
        exclude=exclude,
        non_propagating=some(0, 0.3, 0.7) if "power" in problem else frozenset(),
        weights=costs if has_costs else {} if problem in _UNWEIGHTED else weights,
        budget=budget if problem == "center" or (problem == "partial" and by_budget) else None,
        coverage=coverage if problem == "partial" and not by_budget else None,
        demand_weights=weights if problem == "partial" else {},
        distance=rng.choice([1, 1, 1, 1, 1, 0, 2, 3]) if problem == "ds" else 1,
        total=problem == "ds" and rng.random() < 0.15,
        redundant="redundant" in PROBLEMS[problem].flags and rng.random() < 0.2,
    )


def with_needs(case: Case, rng: random.Random) -> Case:
    """Mostly feasible. Some demands are free, and in some cases they have penalties."""
    rows, most, priced = demands(case), rng.choice([1, 2, 2, 3, 6]), rng.choice([0, 0, 0, 0.3, 1])
    least, dearest = rng.choice([0, 1, most]), 2 * max(case.weights.values(), default=1)
    penalty = {at: rng.randint(0, dearest) for at in range(len(rows)) if rng.random() < priced}
    spare = rng.choice([0, 1, 1])  # so that not every option is forced
    limits = [max(len(row - case.exclude) - spare, 1) for row in rows]
    times = {
        at: min(rng.randint(least, most), most if at in penalty else limit)
        for at, limit in enumerate(limits)
    }
    return replace(case, times=times, penalty=penalty, redundant=False)


def _tree_with_chords(size: int, rng: random.Random) -> Lines:
    """Paths, leaves and blocks for the rules, with loops and repeated edges."""
    vertices, reach = range(1, size + 1), rng.choice([2, 4, size])
    kept = [vertex for vertex in vertices if rng.random() < 1 - 0.4 / (size + 1)]
    chords = int(min(size, 50) * rng.choice([0, 0.2, 0.5, 1, 3]))
    lines: Lines = [(vertex, max(1, vertex - rng.randint(1, reach))) for vertex in kept]
    return lines + [tuple(rng.choices(vertices, k=2)) for _ in range(chords)]


def _cactus(size: int, rng: random.Random) -> Lines:
    """Cycles with a few chords, each hung from an earlier vertex."""
    lines: Lines = []
    used, longest = 1, rng.choice([4, 10, 90])
    while used < size:
        end = min(size, used + rng.randint(1, longest))
        cycle = [rng.randint(1, used), *range(used + 1, end + 1)]
        lines += zip(cycle, cycle[1:] + cycle[:1], strict=True)
        lines += [tuple(rng.choices(cycle, k=2)) for _ in range(rng.randint(0, len(cycle) // 3))]
        used = end
    return lines


def _mesh(size: int, rng: random.Random) -> Lines:
    """Little for the rules, and any width. Some have hubs."""
    width = rng.randint(2, 7)
    steps = [(vertex, vertex + step) for vertex in range(1, size) for step in (1, width)]
    lines: Lines = [step for step in steps if step[1] <= size and rng.random() < 0.9]
    for hub in rng.choices(range(1, size + 1), k=rng.choice([0, 0, 1, 3])):
        lines += [(hub, other + 1) for other in range(size) if rng.random() < 0.6]
    return lines


def _dense(size: int, rng: random.Random) -> Lines:
    """Above 36 vertices HiGHS would take too long, so the others hang from those."""
    core, share = min(size, 36), rng.choice([0.2, 0.35, 0.5])
    lines: Lines = [pair for pair in combinations(range(1, core + 1), 2) if rng.random() < share]
    return lines + [(vertex, vertex - rng.randint(1, 3)) for vertex in range(core + 1, size + 1)]


def _circulant(size: int, rng: random.Random) -> Lines:
    """Symmetric, and with short steps full of cliques."""
    size = min(size, 40)
    steps = rng.choice([range(1, rng.randint(2, 6)), rng.choices(range(1, size + 1), k=2)])
    return [(vertex + 1, (vertex + step) % size + 1) for vertex in range(size) for step in steps]


def _formula(size: int, rng: random.Random) -> Lines:
    """3-SAT as a hitting set, which meets its packing bound only if it is satisfiable."""
    sets = families.sat(min(size, 50) // 2, rng, rng.choice([3, 4.3, 6]), planted=False).lines
    return [tuple(member + 1 for member in members) for members in sets]


_SHAPES = _tree_with_chords, _tree_with_chords, _cactus, _mesh, _dense, _circulant
_UNWEIGHTED = "partial", "center", "relaxed-connected"
