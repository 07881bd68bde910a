"""Baseline: the plain ILP of partial domination on HiGHS.

python scripts/baseline_partial.py --problem partial --budget K < graph.gr
"""

import argparse
import sys

import highspy

from peers.common import read
from peers.highs import new_model, optimum, require_one


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--problem", choices=["partial"])
    parser.add_argument("--budget", type=int, required=True)
    budget, sets = parser.parse_args().budget, read(sys.stdin.read())
    size = max(map(max, sets))
    model = new_model([0] * size + [1] * len(sets))  # the vertices, then an excuse for each set
    for index, members in enumerate(sets):
        require_one(model, [*(member - 1 for member in members), size + index])
    model.addRow(-highspy.kHighsInf, budget, size, range(size), [1] * size)
    chosen = optimum(model, size)
    print(len(chosen), *(vertex + 1 for vertex in chosen), sep="\n")
