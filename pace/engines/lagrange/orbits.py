"""Orbital branching (Ostrowski, Linderoth, Rossi and Smriglio) at the top of the tree.

If a solution has any image of a candidate under the symmetries of a subtree, a mirrored one has
that candidate. So the branch that bans it may ban all its images.
"""

from contextlib import closing
from dataclasses import dataclass

import numpy as np

from pace.core.budget import Search
from pace.core.instance import Instance
from pace.engines.lagrange.tree import Subtree, Tree
from pace.structure.symmetry import Symmetries

_MOST_CELLS = 2**22  # of the matrix on which a symmetry is checked
_FIRST_TRIAL = 0.01
_TRIAL = 2.0  # a subtree first gets this many times the effort of the last look for symmetries


@dataclass
class Savings:
    factor: float = 1.0  # by which the tree shrinks, roughly: the orbits down its first path


def search(tree: Tree, subtree: Subtree, piece: Instance, savings: Savings) -> Search:
    if piece.candidates * piece.demands > _MOST_CELLS:
        return (yield from tree.search(subtree))
    waiting, trial, symmetries = [subtree], _FIRST_TRIAL, Symmetries(piece)
    while waiting:
        taken, banned, share = subtree = waiting.pop()
        with closing(tree.search(subtree)) as plain:
            spent = 0.0
            for effort in plain:
                yield effort
                spent += effort
                if spent > trial and (branch := tree.first_branch) is not None:
                    break
            else:
                continue
            roles = np.zeros(piece.candidates, np.int64)
            roles[taken], roles[banned], symmetries.effort = 1, 2, 0.0
            orbit = np.flatnonzero(symmetries.orbit(branch, roles))
            yield symmetries.effort
            trial = _TRIAL * symmetries.effort
            if len(banned) == 0 and len(taken) < 3:
                savings.factor *= len(orbit)
            if len(orbit) == 1:
                yield from plain
            else:
                waiting.append(Subtree(taken, np.append(banned, orbit), share / 2))
                waiting.append(Subtree(np.append(taken, branch), banned, share / 2))
