"""When a search may end before it is optimal, given a target or a known solution."""

import itertools
from collections.abc import Sequence
from contextlib import closing
from typing import TYPE_CHECKING, NamedTuple

from pace.core.budget import Search

if TYPE_CHECKING:
    from pace.core.bounds import Bounds

_EFFORT_PER_PART = 1e-5  # between two looks, since a look adds up the bounds of all parts


class Goal(NamedTuple):
    """Both are costs. Where a value is maximised, they are those of its negative."""

    ceiling: int  # a solution that costs this much or more is of no use
    enough: int  # one that costs no more than this ends the search

    def less(self, cost: int) -> "Goal":
        """The goal for what is left of a problem once this cost is paid."""
        return Goal(self.ceiling - cost, self.enough - cost)

    def is_settled(self, value: int, bound: int) -> bool:
        return value <= self.enough or bound >= self.ceiling

    def pursued(self, search: Search, parts: Sequence["Bounds"]) -> Search:
        """The search of independent parts, which ends as soon as their sums settle the goal.

        A part's cut-off is what the ceiling leaves after the lower bounds of the others. So a part
        may close without being optimal: then no solution of the whole is below the ceiling.
        """
        until_look = 0.0
        with closing(search):
            for effort in itertools.chain([0.0], search):
                until_look -= effort
                if until_look <= 0:
                    until_look = _EFFORT_PER_PART * len(parts)
                    lower = sum(part.lower for part in parts)
                    if self.is_settled(sum(part.upper for part in parts), lower):
                        return
                    for part in parts:
                        part.cap(self.ceiling - lower + part.lower)
                yield effort
