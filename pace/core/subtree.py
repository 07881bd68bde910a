"""Parts of a search tree, as data."""

from typing import NamedTuple, Protocol

import numpy as np

from pace.compiled.jit import Array
from pace.core.budget import Search

_LAST_PART = 0.05  # of its effort so far, an unfinished search seems to need at least


class Subtree(NamedTuple):
    """The solutions that have some candidates and lack others. It says all that a worker needs."""

    taken: Array
    banned: Array
    share: float = 1.0  # of the whole tree, as far as the engine can guess
    same_pairs: tuple[tuple[int, int], ...] = ()  # pairs of demands that must share a pick
    style: int = 0  # of branching, if the engine has several


WHOLE = Subtree(np.empty(0, np.int64), np.empty(0, np.int64))


class Branching(Protocol):
    """An exhaustive search that can stop after any slice, and say what it leaves."""

    def search(self, subtree: Subtree) -> Search:
        """Ends when the subtree holds no solution that is better than the best."""

    def rest(self) -> list[Subtree]:
        """If the unfinished subtree has a better solution, one of these has one as good."""


def effort_left(expected: float, spent: float) -> float:
    """The effort that a search still seems to need. Once it is overdue, that grows."""
    return max(expected - spent, spent * (spent / max(expected, 1e-9) - 1), _LAST_PART * spent)
