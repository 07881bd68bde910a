"""Times `pace.HittingSet` beside PySAT's Hitman, in loops that add a set after each solution.

    python scripts/loops.py [SECONDS]

Each solver leads each loop once, for at most so many seconds. The other gets the same sets.
"""

import random
import sys
import time
from collections.abc import Callable, Iterator
from typing import Any

import networkx as nx
from pysat.examples.hitman import Hitman
from pysat.solvers import Glucose4

import pace

Missed = Callable[[set[int]], list[int]]  # a set that a solution misses, or none
Weights = dict[int, int] | None
_MOST_CALLS = 3000


def cycles(size: int, degree: float, seed: int) -> tuple[int, Missed]:
    """Feedback vertex set in a random digraph."""
    graph = nx.gnm_random_graph(size, int(size * degree), seed, directed=True)

    def missed(chosen: set[int]) -> list[int]:
        rest = graph.copy()
        rest.remove_nodes_from(chosen)
        best: list[int] = []
        for vertex in rest:
            paths = nx.single_source_shortest_path(rest, vertex, len(best) - 2 if best else None)
            found = [paths[last] for last in rest.predecessors(vertex) if last in paths]
            best = min(found, key=len, default=best)
        return best

    return size, missed


def corrections(variables: int, ratio: float, seed: int) -> tuple[int, Missed]:
    """A smallest unsatisfiable core of a random 3-SAT formula hits each correction set."""
    rng, size, oracle = random.Random(seed), int(variables * ratio), Glucose4()
    for clause in range(size):
        literals = [rng.choice((1, -1)) * one for one in rng.sample(range(1, variables + 1), 3)]
        oracle.add_clause([*literals, -(variables + 1 + clause)])

    def holds(clauses: set[int]) -> bool:
        return bool(oracle.solve([variables + 1 + clause for clause in clauses]))

    def missed(chosen: set[int]) -> list[int]:
        if not holds(kept := set(chosen)):
            return []
        for clause in range(size):
            kept |= {clause} if holds(kept | {clause}) else set()
        return sorted(set(range(size)) - kept)

    return size, missed


class Timed:
    """Either solver, with the CPU seconds and the value of each call."""

    def __init__(self, name: str, size: int, weights: Weights) -> None:
        began, self._weights = time.process_time(), weights
        if name == "pace":
            solver: Any = pace.HittingSet(weights)
            self._add, self._solve = solver.add, lambda: solver.solve().vertices
        else:
            solver = Hitman(htype="sorted")
            self._add, self._solve = lambda members: solver.hit(members, weights), solver.get
        self.seconds, self.values = [time.process_time() - began], list[int]()

    def step(self, members: list[int]) -> set[int]:
        began = time.process_time()
        self._add(members)
        chosen = self._solve()
        self.seconds.append(self.seconds[-1] + time.process_time() - began)
        self.values.append(sum(self._weights[one] if self._weights else 1 for one in chosen))
        return set(chosen)


def race(leader: str, size: int, missed: Missed, weights: Weights, limit: float) -> str:
    solvers = {name: Timed(name, size, weights) for name in ("Hitman", "pace")}
    chosen, (theirs, ours) = set[int](), solvers.values()
    while len(ours.values) < _MOST_CALLS and max(theirs.seconds[-1], ours.seconds[-1]) < limit:
        if not (members := missed(chosen)):
            break
        chosen = {name: solver.step(members) for name, solver in solvers.items()}[leader]
    assert theirs.values == ours.values
    own, other = ours.seconds[-1], theirs.seconds[-1]
    return f"{len(ours.values):5} calls {own:7.3f} s against {other:7.3f} s: {own / other:5.2f}"


def loops() -> Iterator[tuple[str, int, Missed]]:
    for size, degree in ((70, 4), (150, 3), (300, 2.2), (60, 8), (150, 4), (400, 2.6)):
        yield f"cycles {size} {degree}", *cycles(size, degree, size)
    for variables, ratio in ((9, 8), (14, 6), (20, 6), (16, 10)):
        yield f"core {variables} {ratio}", *corrections(variables, ratio, variables)


def main() -> None:
    limit = float(sys.argv[1]) if sys.argv[1:] else 12.0
    race("pace", *cycles(70, 4, 0), {vertex: 1 + vertex % 9 for vertex in range(70)}, 0.5)  # loads
    for name, size, missed in loops():
        rng = random.Random(size)
        for weights in (None, {element: rng.randint(1, 20) for element in range(size)}):
            for leader in ("Hitman", "pace"):
                title = f"{name}{', weighted' * bool(weights)}, led by {leader}"
                print(f"{title:42}{race(leader, size, missed, weights, limit)}", flush=True)


if __name__ == "__main__":
    main()
