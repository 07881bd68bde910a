"""Baseline: power domination with one fort per round, HiGHS, and no rules.

python scripts/baseline_power.py --problem power [--non-propagating FILE] < grid.gr
"""

import argparse
import sys
from pathlib import Path

from peers.common import read
from peers.highs import new_model, optimum, require_one


def unobserved(closed: list[set[int]], chosen: list[int], stops: set[int], weak: bool) -> set[int]:
    """A fort, or nothing. `closed` has each vertex's closed neighbourhood."""
    rest = set(range(len(closed))).difference(*(closed[vertex] for vertex in chosen))
    waiting = list({other for vertex in rest for other in closed[vertex]})
    while waiting:
        centre = waiting.pop()
        unknown = closed[centre] & rest
        if (
            len(unknown) == 1 < len(closed[centre])
            and centre not in stops
            and (weak or centre not in rest)
        ):
            rest -= unknown
            waiting += closed[unknown.pop()]
    return rest


def one_part(closed: list[set[int]], fort: set[int], stops: set[int]) -> set[int]:
    """A smaller fort: the vertices linked to one of them through propagating neighbours."""
    part = [fort.pop()]
    for vertex in part:
        for centre in closed[vertex] - stops:
            part += closed[centre] & fort
            fort -= closed[centre]
    return set(part)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--problem", choices=("power", "weak-power"), default="power")
    parser.add_argument("--non-propagating", type=Path)
    options = parser.parse_args()
    closed = [{vertex - 1 for vertex in near} for near in read(sys.stdin.read())]
    listed = options.non_propagating.read_text().split() if options.non_propagating else []
    stops, weak = {int(word) - 1 for word in listed}, options.problem == "weak-power"
    model, chosen = new_model([1] * len(closed)), list[int]()
    while fort := unobserved(closed, chosen, stops, weak):
        require_one(
            model,
            sorted(set().union(*(closed[vertex] for vertex in one_part(closed, fort, stops)))),
        )
        chosen = optimum(model, len(closed))
    print(len(chosen), *(vertex + 1 for vertex in chosen), sep="\n")
