"""Brute force for every problem, straight from its definition. For the tests and the fuzzer."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import combinations

Set = frozenset[int]
BRUTE_FORCE = 12  # vertices
MAXIMISED = ("independent-set", "clique")


@dataclass(frozen=True)
class Case:
    """A problem on the vertices 1 to `size`. The lines are edges, or sets for `hs`."""

    problem: str
    size: int
    lines: tuple[tuple[int, ...], ...]
    include: Set = frozenset()
    exclude: Set = frozenset()
    non_propagating: Set = frozenset()
    weights: dict[int, int] = field(default_factory=dict)
    budget: int | None = None
    coverage: float | None = None
    demand_weights: dict[int, int] = field(default_factory=dict)
    distance: int = 1
    total: bool = False
    redundant: bool = False
    times: dict[int, int] = field(default_factory=dict)  # by a demand's index
    penalty: dict[int, int] = field(default_factory=dict)

    def cost(self, vertices: Iterable[int]) -> int:
        return sum(self.weights.get(vertex, 1) for vertex in vertices)

    def worth(self, vertices: Iterable[int]) -> int:
        return sum(self.demand_weights.get(vertex, 1) for vertex in vertices)

    @property
    def target(self) -> int:
        return math.ceil(Fraction(self.coverage or 0) * self.worth(range(1, self.size + 1)))


def optimum(case: Case) -> int | None:
    """The best value, or None if there is no solution."""
    if case.budget is not None:
        cheap = [chosen for chosen in _selections(case) if case.cost(chosen) <= case.budget]
        if case.problem == "center":
            return min(
                (one for chosen in cheap if (one := radius(case, chosen)) >= 0), default=None
            )
        return max((case.worth(dominated(case, chosen)) for chosen in cheap), default=None)
    if case.times or case.penalty:
        rows = demands(case)
        values = (priced(case, rows, chosen) for chosen in _selections(case))
        return min((value for value in values if value is not None), default=None)
    costs = sorted((case.cost(chosen), chosen) for chosen in _selections(case))
    costs = costs[:: -1 if case.problem in MAXIMISED else 1]
    return next((cost for cost, chosen in costs if is_solution(case, chosen)), None)


def demands(case: Case) -> list[set[int]]:
    """The options of each."""
    if case.problem in ("hs", "set-cover", "vc"):
        return list(map(set, case.lines))
    return [dominated(case, frozenset([vertex + 1])) for vertex in range(case.size)]


def priced(case: Case, rows: list[set[int]], chosen: Set) -> int | None:
    """The cost with the penalties, unless a demand without one is short."""
    short = {at: case.times.get(at, 1) - len(row & chosen) for at, row in enumerate(rows)}
    short = {at: missing for at, missing in short.items() if missing > 0}
    if short.keys() - case.penalty.keys():
        return None
    return case.cost(chosen) + sum(missing * case.penalty[at] for at, missing in short.items())


def is_solution(case: Case, chosen: Set) -> bool:
    if case.redundant:
        plain = replace(case, redundant=False)
        return all(is_solution(plain, chosen - {lost}) for lost in chosen or [0])
    if case.problem in ("hs", "set-cover", "vc"):
        return all(chosen.intersection(line) for line in case.lines)
    if case.problem in MAXIMISED:
        return not any(map(chosen.issuperset, conflicts(case)))
    reached = dominated(case, chosen)
    if case.coverage is not None:
        return case.worth(reached) >= case.target
    if "power" in case.problem:
        reached = _observed(case, reached)
    if case.problem == "relaxed-connected" and len(reached) == case.size > 0:
        reached = _joined(1, [line for line in case.lines if chosen.intersection(line)])
    if case.problem == "connected" and chosen:
        inner = [line for line in case.lines if chosen.issuperset(line)]
        return len(reached) == case.size and _joined(min(chosen), inner) == chosen
    return len(reached) == case.size


def conflicts(case: Case) -> set[Set]:
    """The vertices that do not go together."""
    edges = set(map(frozenset, case.lines))
    pairs = set(map(frozenset, combinations(range(1, case.size + 1), 2)))
    return pairs - edges if case.problem == "clique" else edges


def _selections(case: Case) -> Iterator[Set]:
    free = set(range(1, case.size + 1)) - case.include - case.exclude
    return (
        case.include.union(extra)
        for size in range(len(free) + 1)
        for extra in combinations(free, size)
    )


def dominated(case: Case, chosen: Set) -> set[int]:
    if case.total:
        plain = replace(case, total=False)
        return set().union(*(dominated(plain, frozenset([vertex])) - {vertex} for vertex in chosen))
    reached = set(chosen)
    for _ in range(case.distance):
        reached = reached.union(*(line for line in case.lines if not reached.isdisjoint(line)))
    return reached


def length(edge: tuple[int, ...]) -> int:
    """For p-center: with many ties, and some of 0."""
    return edge[0] * edge[1] % 7


def radius(case: Case, chosen: Set) -> int:
    """-1 if some vertex has no route."""
    distances, before = dict.fromkeys(chosen, 0), None
    while distances != before:
        before = dict(distances)
        for edge in case.lines:
            for tail, head in (edge, edge[::-1]):
                if tail in before and before[tail] + length(edge) < distances.get(head, math.inf):
                    distances[head] = before[tail] + length(edge)
    return max(distances.values()) if len(distances) == case.size else -1


def _joined(first: int, edges: list[tuple[int, ...]]) -> set[int]:
    joined, before = {first}, 0
    while before < len(joined):
        before = len(joined)
        for edge in edges:
            if joined.intersection(edge):
                joined.update(edge)
    return joined


def _observed(case: Case, observed: set[int]) -> set[int]:
    laws: dict[int, set[int]] = {vertex + 1: set() for vertex in range(case.size)}
    for one, other in case.lines:
        laws[one] |= {other} - {one}
        laws[other] |= {one} - {other}
    before = -1
    while before < len(observed) < case.size:
        before = len(observed)
        for vertex in laws.keys() - case.non_propagating:
            neighbours = laws[vertex]
            if vertex in observed and len(neighbours - observed) == 1:
                observed |= neighbours
            elif case.problem == "weak-power" and neighbours and neighbours <= observed:
                observed.add(vertex)
    return observed
