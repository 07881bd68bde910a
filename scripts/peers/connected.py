"""Baseline and oracle: the flow MILP of relaxed connected domination on HiGHS.

python scripts/baseline_connected.py --problem relaxed-connected < graph.gr
"""

import sys
from collections.abc import Sequence

import highspy

from peers.common import read
from peers.highs import new_model, optimum, require_one


def solve(size: int, edges: Sequence[tuple[int, int]]) -> list[int]:
    """Vertex 0 sends a unit to each other vertex, along edges that have a chosen end."""
    model, most = new_model([1] * size), size - 1
    model.addVars(len(edges), [-most] * len(edges), [most] * len(edges))
    balance: list[dict[int, int]] = [{} for _ in range(size)]
    for flow, (tail, head) in enumerate(edges, size):
        balance[tail][flow], balance[head][flow] = -1, 1
        for sign in (1, -1):
            model.addRow(0, highspy.kHighsInf, 3, [tail, head, flow], [most, most, sign])
    for flows in balance[1:]:
        model.addRow(1, 1, len(flows), list(flows), list(flows.values()))
    require_one(model, range(size))
    return optimum(model, size)


def main() -> None:
    closed = read(sys.stdin.read())
    pairs = [
        (one, other - 1) for one, near in enumerate(closed) for other in near if other - 1 > one
    ]
    chosen = solve(len(closed), pairs)
    print(len(chosen), *(vertex + 1 for vertex in chosen), sep="\n")
