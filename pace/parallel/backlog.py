"""The subtrees of one tree that are not yet searched, and how they are cut into tasks.

Each is either waiting here or in exactly one task. A task's subtrees are replaced by those that it
leaves, which are all if it failed. So when none is left, all were searched.

The largest go first, in short tasks that only split them. That soon leaves many subtrees which fit
a task, and few that must wait for another. The tasks get shorter towards the end.
"""

from collections.abc import Sequence

from pace.core.subtree import Subtree
from pace.strategy import thresholds

_SHORT_TASK = 0.04  # seconds, for a task that is to split a subtree
_PLENTY = 200  # waiting subtrees per worker; beyond that, the smallest go first
_TASKS_LEFT = 2  # a task is planned so that each worker has this many more
_OVERRUN = 1.5  # a task ends after this many times its forecast, and so splits a straggler
_UNFORECAST = 10.0  # stands in for the seconds of a tree that has no forecast
_TRUST = 0.01  # the forecast counts as much as having searched this share of the tree


class Backlog:
    def __init__(self, waiting: Sequence[Subtree] = (), forecast: float | None = None) -> None:
        self.waiting, self._tasks = list(waiting), 0
        self._forecast = min(forecast or _UNFORECAST, thresholds.OUT_OF_REACH)
        self.seconds = self.searched = 0.0  # of all tasks; `searched` is a share of the tree

    @property
    def is_done(self) -> bool:
        return not (self.waiting or self._tasks)

    def take(self, jobs: int) -> tuple[list[Subtree], float]:
        """Some subtrees, and the seconds for them. A worker begins with the last."""
        self.waiting.sort(key=lambda subtree: subtree.share)
        self._tasks += 1
        if len(self.waiting) > _PLENTY * jobs:  # splitting the largest would only add to them
            subtrees, self.waiting = self.waiting[:_PLENTY], self.waiting[_PLENTY:]
            return subtrees[::-1], thresholds.TASK
        whole = (self.seconds + _TRUST * self._forecast) / (self.searched + _TRUST)
        planned = whole * (1 - self.searched) / (_TASKS_LEFT * jobs)
        limit = min(max(_OVERRUN * planned, _SHORT_TASK), thresholds.TASK)
        subtrees = [self.waiting.pop()]
        load = whole * subtrees[0].share
        if load > limit or len(self.waiting) + self._tasks < jobs + 1:
            return subtrees, _SHORT_TASK
        most = len(self.waiting) // jobs  # shares may be far too low, so leave some to the others
        while len(subtrees) <= most and load + whole * self.waiting[-1].share < limit / _OVERRUN:
            subtrees.append(self.waiting.pop())
            load += whole * subtrees[-1].share
        return subtrees[::-1], limit

    def put_back(self, taken: list[Subtree], rest: list[Subtree], seconds: float) -> None:
        if taken:
            self.waiting += rest
            self._tasks, self.seconds = self._tasks - 1, self.seconds + seconds
            done = sum(one.share for one in taken) - sum(one.share for one in rest)
            self.searched = min(max(self.searched + done, 0.0), 1.0)
