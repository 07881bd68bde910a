"""Peer: PySAT's stock RC2. `python scripts/peer_rc2.py < instance.gr`"""

from peer_common import Sets, main
from pysat.examples.rc2 import RC2
from pysat.formula import WCNF


def solve(size: int, sets: Sets) -> list[int]:
    formula = WCNF()
    formula.extend([[member + 1 for member in members] for members in sets])
    for element in range(size):
        formula.append([-element - 1], weight=1)
    with RC2(formula, solver="cadical195", adapt=True, exhaust=True, minz=True) as rc2:
        return [literal - 1 for literal in rc2.compute() if literal > 0]


if __name__ == "__main__":
    main(solve)
