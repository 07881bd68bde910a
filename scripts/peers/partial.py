"""Baseline: the plain ILP of partial domination on HiGHS.

python scripts/baseline_partial.py --problem partial --budget K < graph.gr
"""

import argparse
import sys
from pathlib import Path

import highspy

from peers.common import read, read_weights
from peers.highs import new_model, optimum, require_one


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--problem", choices=["partial"])
    parser.add_argument("--budget", type=int, required=True)
    parser.add_argument("--demand-weights", type=Path, help="a number and its worth per line")
    options, sets = parser.parse_args(), read(sys.stdin.read())
    size, worth, budget = max(map(max, sets)), read_weights(options.demand_weights), options.budget
    # The vertices, then an excuse for each set.
    model = new_model([0] * size + [worth[number + 1] for number in range(len(sets))])
    for index, members in enumerate(sets):
        require_one(model, [*(member - 1 for member in members), size + index])
    model.addRow(-highspy.kHighsInf, budget, size, range(size), [1] * size)
    chosen = optimum(model, size)
    print(len(chosen), *(vertex + 1 for vertex in chosen), sep="\n")
