"""The work list of the local rules."""

from typing import NamedTuple

import numpy as np

from pace.compiled.bits import bit
from pace.compiled.intrinsics import lowest
from pace.compiled.jit import Array, inline

_IDLE = -2


class Agenda(NamedTuple):
    """A queue of tasks per level. Lower levels go first, and a task is listed at most once."""

    first: Array  # level -> its oldest task
    last: Array
    behind: Array  # task -> the next in its queue, or -1
    levels: Array  # one word: the levels that have tasks


def new_agenda(tasks: int) -> Agenda:
    first, last = np.empty((2, 64), np.int32)
    return Agenda(first, last, np.full(tasks, _IDLE, np.int32), np.zeros(1, np.uint64))


@inline
def push(agenda: Agenda, task: int, level: int) -> None:
    if agenda.behind[task] != _IDLE:
        return
    if agenda.levels[0] & bit(level):
        agenda.behind[agenda.last[level]] = task
    else:
        agenda.first[level] = task
        agenda.levels[0] |= bit(level)
    agenda.last[level], agenda.behind[task] = task, -1


@inline
def pop(agenda: Agenda) -> int:
    """The next task, or -1."""
    if not agenda.levels[0]:
        return -1
    level = lowest(agenda.levels[0])
    task = agenda.first[level]
    agenda.first[level], agenda.behind[task] = agenda.behind[task], _IDLE
    if agenda.first[level] < 0:
        agenda.levels[0] &= ~bit(level)
    return task
