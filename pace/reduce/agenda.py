"""The work list of the local rules."""

from typing import NamedTuple

import numpy as np

from pace.core.bits import bit
from pace.core.intrinsics import lowest
from pace.core.jit import Array, inline

_IDLE = -2


class Agenda(NamedTuple):
    """A stack of tasks per level. Lower levels go first, and a task is listed at most once."""

    top: Array  # level -> its latest task, or -1
    beneath: Array  # task -> the next on its stack
    levels: Array  # one word: the levels that have tasks


def new_agenda(tasks: int) -> Agenda:
    return Agenda(
        np.full(64, -1, np.int32), np.full(tasks, _IDLE, np.int32), np.zeros(1, np.uint64)
    )


@inline
def push(agenda: Agenda, task: int, level: int) -> None:
    if agenda.beneath[task] == _IDLE:
        agenda.beneath[task] = agenda.top[level]
        agenda.top[level] = task
        agenda.levels[0] |= bit(level)


@inline
def pop(agenda: Agenda) -> int:
    """The next task, or -1."""
    if not agenda.levels[0]:
        return -1
    level = lowest(agenda.levels[0])
    task = agenda.top[level]
    agenda.top[level] = agenda.beneath[task]
    agenda.beneath[task] = _IDLE
    if agenda.top[level] < 0:
        agenda.levels[0] &= ~bit(level)
    return task
