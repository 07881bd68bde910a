"""Baseline and oracle: the flow MILPs of connected domination and its relaxed form, on HiGHS.

python scripts/baseline_connected.py --problem relaxed-connected < graph.gr
"""

import argparse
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


def solve_strict(closed: Sequence[Sequence[int]]) -> list[int]:
    """One pick near vertex 0 sends a unit to each vertex, and only picks pass it on."""
    size, roots = len(closed), closed[0]
    model = new_model([1] * size + [0] * len(roots))
    arcs = [(tail, head) for tail, near in enumerate(closed) for head in near if head != tail]
    model.addVars(len(arcs), [0] * len(arcs), [size] * len(arcs))
    balance: list[dict[int, int]] = [{} for _ in range(size)]
    for index, root in enumerate(roots, size):
        balance[root][index] = size
    for flow, (tail, head) in enumerate(arcs, size + len(roots)):
        balance[tail][flow], balance[head][flow] = -1, 1
        model.addRow(0, highspy.kHighsInf, 2, [tail, flow], [size, -1])
    for flows, near in zip(balance, closed, strict=True):
        model.addRow(1, 1, len(flows), list(flows), list(flows.values()))
        require_one(model, near)
    return optimum(model, size)


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("--problem", default="relaxed-connected")
    strict = parser.parse_known_args()[0].problem == "connected"
    closed = read(sys.stdin.read())
    pairs = [
        (one, other - 1) for one, near in enumerate(closed) for other in near if other - 1 > one
    ]
    near = [[other - 1 for other in others] for others in closed]
    chosen = solve_strict(near) if strict else solve(len(closed), pairs)
    print(len(chosen), *(vertex + 1 for vertex in chosen), sep="\n")
