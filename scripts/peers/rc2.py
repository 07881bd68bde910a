"""Peer: PySAT's stock RC2."""

from pysat.examples.rc2 import RC2
from pysat.formula import WCNF

from peers.common import Sets


def solve(size: int, sets: Sets, weights: list[int]) -> list[int]:
    formula = WCNF()
    formula.extend([[member + 1 for member in members] for members in sets])
    for element in range(size):
        formula.append([-element - 1], weight=weights[element])
    with RC2(formula, solver="cadical195", adapt=True, exhaust=True, minz=True) as rc2:
        return [literal - 1 for literal in rc2.compute() if literal > 0]
