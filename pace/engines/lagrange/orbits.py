"""Orbital branching (Ostrowski, Linderoth, Rossi and Smriglio) at the top of the tree.

If a solution has any image of a candidate under the symmetries of a subtree, a mirrored one has
that candidate. So the branch that bans it may ban all its images.
"""

import numpy as np

from pace.core.budget import Search
from pace.core.instance import Instance
from pace.core.subtree import Subtree
from pace.engines.lagrange.tree import Tree
from pace.structure.symmetry import Symmetries

_MOST_CELLS = 2**22  # of the matrix on which a symmetry is checked
_FIRST_TRIAL = 0.01  # for the plain tree; later it gets twice the last look for symmetries


class OrbitalTree:
    def __init__(self, tree: Tree, piece: Instance) -> None:
        self._tree, self._size, self._trial = tree, piece.candidates, _FIRST_TRIAL
        self._symmetries = (
            Symmetries(piece) if piece.candidates * piece.demands <= _MOST_CELLS else None
        )
        self._waiting: list[Subtree] = []
        self.saving = 1.0  # by which the tree shrinks, roughly: the orbits down its first path

    def search(self, subtree: Subtree) -> Search:
        self._waiting, owed = [subtree], 0.0
        while self._waiting:
            subtree, spent, looked = self._waiting.pop(), 0.0, self._symmetries is None
            for effort in self._tree.search(subtree):
                yield effort + owed
                owed = 0.0
                spent += effort
                if (
                    not looked
                    and spent > self._trial
                    and (branch := self._tree.first_branch) is not None
                ):
                    children, owed = self._children(subtree, branch), self._trial / 2
                    if children:
                        self._waiting += children
                        break
                    looked = True

    def rest(self) -> list[Subtree]:
        return self._waiting + self._tree.rest()

    def _children(self, subtree: Subtree, branch: int) -> list[Subtree]:
        """Nothing, if the candidate has no images."""
        assert self._symmetries
        (taken, banned, share), roles = subtree, np.zeros(self._size, np.int64)
        roles[taken], roles[banned], self._symmetries.effort = 1, 2, 0.0
        orbit = np.flatnonzero(self._symmetries.orbit(branch, roles))
        self._trial = 2 * self._symmetries.effort
        if not len(banned) and len(taken) < 3:
            self.saving *= len(orbit)
        if len(orbit) == 1:
            return []
        return [
            Subtree(taken, np.append(banned, orbit), share / 2),
            Subtree(np.append(taken, branch), banned, share / 2),
        ]
