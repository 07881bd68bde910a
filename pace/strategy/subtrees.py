"""Subtrees for an engine that searches whole pieces: each becomes a smaller piece."""

from collections.abc import Callable
from typing import Any

import numpy as np

from pace.compiled.jit import Array
from pace.core.bounds import Bounds
from pace.core.budget import Search
from pace.core.instance import Instance, mask_of
from pace.core.subtree import WHOLE, Subtree


class Restricted:
    def __init__(
        self, new_tree: Callable[[Instance, Bounds], Any], piece: Instance, bounds: Bounds
    ) -> None:
        self._new_tree, self._piece, self._bounds = new_tree, piece, bounds
        self._subtree, self._names = WHOLE, WHOLE.taken
        self._tree: Any = None

    def search(self, subtree: Subtree) -> Search:
        piece, cost = self._piece, self._piece.cost(subtree.taken)
        uncovered = ~piece.covered_by(mask_of(subtree.taken, piece.candidates))
        useful = mask_of(piece.covers.owners()[uncovered[piece.covers.items]], piece.candidates)
        useful[subtree.banned] = False
        self._subtree, self._names = subtree, np.flatnonzero(useful)
        rest = piece.restrict(self._names, np.flatnonzero(uncovered))
        if not rest.demands:
            self._bounds.offer(subtree.taken)
        elif rest.options.sizes().all() and cost < self._bounds.cutoff:
            bounds = Bounds(rest, np.arange(rest.candidates))
            self._offer(bounds.best)
            bounds.cap(self._bounds.cutoff - cost)
            self._tree = self._new_tree(rest, bounds)
            for effort in self._tree.search():
                if bounds.upper + cost < self._bounds.upper:
                    self._offer(bounds.best)
                yield effort

    def rest(self) -> list[Subtree]:
        names, (taken, banned, share, *_) = self._names, self._subtree
        return [
            Subtree(
                np.append(taken, names[part.taken]),
                np.append(banned, names[part.banned]),
                share * part.share,
            )
            for part in self._tree.rest()
        ]

    def _offer(self, chosen: Array) -> None:
        self._bounds.offer(np.append(self._subtree.taken, self._names[chosen]))
