"""Orbital branching (Ostrowski, Linderoth, Rossi and Smriglio, 2011) at the top of the tree.

A candidate's *orbit* is its images under the symmetries of a subtree. If a solution has any of
them, an equally good one has the candidate. So the branch that bans it may ban the whole orbit.
"""

import numpy as np

from pace.core.budget import Search
from pace.core.instance import Instance
from pace.core.subtree import Subtree
from pace.engines.lagrange.tree import Tree
from pace.structure.symmetry import Symmetries

_MOST_CELLS = 2**22  # of the matrix on which a symmetry is checked
_FIRST_TRIAL = 0.01  # the effort before an orbit is sought; later, twice what the last one took


class OrbitalTree:
    def __init__(self, tree: Tree, piece: Instance) -> None:
        self._tree, self._size, self._trial = tree, piece.candidates, _FIRST_TRIAL
        fits = tree.is_plain and piece.candidates * piece.demands <= _MOST_CELLS
        self._symmetries = Symmetries(piece) if fits else None
        self._waiting: list[Subtree] = []
        self._unexamined: Subtree | None = None  # being searched, its orbit not yet known
        self.saving = 1.0  # the tree shrinks by about the product of the first path's orbit sizes

    @property
    def knows_saving(self) -> bool:
        return self._unexamined is None or not _is_on_first_path(self._unexamined)

    def search(self, subtree: Subtree) -> Search:
        self._waiting, owed = [subtree], 0.0
        while self._waiting:
            subtree, spent = self._waiting.pop(), 0.0
            self._unexamined = subtree if self._symmetries and not subtree.same_pairs else None
            for effort in self._tree.search(subtree):
                yield effort + owed
                owed, spent = 0.0, spent + effort
                if self._unexamined and spent > self._trial:
                    children = self._split()
                    owed = 0.0 if self._unexamined else self._trial / 2
                    if children:
                        self._waiting += children
                        break

    def rest(self) -> list[Subtree]:
        """Split by an orbit if possible: the plain tree's branches would lose the symmetries."""
        return self._waiting + (self._split() or self._tree.rest())

    def _split(self) -> list[Subtree]:
        if self._unexamined is None or (branch := self._tree.first_branch) is None:
            return []
        subtree, self._unexamined = self._unexamined, None
        return self._children(subtree, branch)

    def _children(self, subtree: Subtree, branch: int) -> list[Subtree]:
        """Ban the orbit, or take the candidate. Empty if the orbit is only the candidate."""
        assert self._symmetries
        (taken, banned, share, *_), roles = subtree, np.zeros(self._size, np.int64)
        roles[taken], roles[banned], self._symmetries.effort = 1, 2, 0.0
        orbit = np.flatnonzero(self._symmetries.orbit(branch, roles))
        self._trial = 2 * self._symmetries.effort
        if _is_on_first_path(subtree):
            self.saving *= len(orbit)
        if len(orbit) == 1:
            return []
        return [
            Subtree(taken, np.append(banned, orbit), share / 2),
            Subtree(np.append(taken, branch), banned, share / 2),
        ]


def _is_on_first_path(subtree: Subtree) -> bool:
    return not len(subtree.banned) and len(subtree.taken) < 3
