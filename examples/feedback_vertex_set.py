"""A minimum directed feedback vertex set: the fewest vertices that meet every cycle.

    python examples/feedback_vertex_set.py < instance

The input is that of PACE 2022: `n m 0`, then the out-neighbours of each vertex on a line.
The cycles are too many to list, so pace asks for those that its solutions miss.
"""

import sys
from collections import deque
from collections.abc import Iterable, Iterator

import pace

Graph = dict[int, set[int]]  # vertex -> its successors, or its predecessors


def read(lines: Iterable[str]) -> Graph:
    header, *rows = (line.split() for line in lines if not line.startswith("%"))
    rows += [[]] * int(header[0])  # the last lines may be left out if they are empty
    return {vertex: set(map(int, rows[vertex - 1])) for vertex in range(1, int(header[0]) + 1)}


def reverse(graph: Graph) -> Graph:
    tails: Graph = {vertex: set() for vertex in graph}
    for tail, heads in graph.items():
        for head in heads:
            tails[head].add(tail)
    return tails


def simplify(after: Graph) -> list[int]:
    """Shrinks the graph without changing the optimum. Returns the vertices that must be chosen."""
    before, forced, waiting = reverse(after), [], set(after)
    while waiting:
        vertex = waiting.pop()
        has_loop = vertex in after[vertex]
        if not has_loop and min(len(before[vertex]), len(after[vertex])) > 1:
            continue
        # With one way in or out, a neighbour is on all its cycles, so the vertex is bypassed.
        tails, heads = before.pop(vertex) - {vertex}, after.pop(vertex) - {vertex}
        for ends, others, arcs in ((tails, heads, after), (heads, tails, before)):
            for end in ends:
                arcs[end].remove(vertex)
                arcs[end].update(() if has_loop else others)
        forced += [vertex] * has_loop
        waiting |= tails | heads
    return forced


def without_sinks(after: Graph) -> Graph:
    before, sinks = reverse(after), [vertex for vertex, heads in after.items() if not heads]
    for sink in sinks:
        del after[sink]
        for tail in before[sink]:
            after[tail].remove(sink)
            sinks += [tail] * (not after[tail])
    return after


def cycles(graph: Graph, chosen: frozenset[int]) -> Iterator[list[int]]:
    """A shortest cycle through each vertex that is still on one."""
    rest = {vertex: heads - chosen for vertex, heads in graph.items() if vertex not in chosen}
    rest = without_sinks(reverse(without_sinks(rest)))
    for start in rest:
        parents, queue = {start: start}, deque([start])
        while queue and start not in rest[queue[0]]:
            tail = queue.popleft()
            for head in rest[tail].difference(parents):
                parents[head] = tail
                queue.append(head)
        if queue:
            cycle = [queue[0]]
            while cycle[-1] != start:
                cycle.append(parents[cycle[-1]])
            yield cycle


graph = read(sys.stdin)
forced = simplify(graph)
solver = pace.HittingSet()
for tail, heads in graph.items():
    for head in heads:
        if tail < head and tail in graph[head]:
            solver.add((tail, head))
found = solver.solve(missed=lambda chosen: cycles(graph, chosen))
print(*sorted([*forced, *found.vertices]), sep="\n")
