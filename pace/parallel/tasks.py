"""What a worker is asked, and what it answers.

A task runs for under a second, so a better solution and the end of the run reach every worker
without any channel but the executor. An exhaustive search answers with the subtrees that it
leaves. Other searches cannot be described, so they stay paused in the worker for a later task of
the same piece, and start afresh where there is none.
"""

import atexit
import pickle
import sys
import threading
import time
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pace.compiled.cache import package_digest
from pace.compiled.jit import Array
from pace.core import forks
from pace.core.bounds import Bounds
from pace.core.budget import Budget, Search
from pace.core.errors import InputError
from pace.core.instance import Instance
from pace.core.run import Run
from pace.core.subtree import WHOLE, Branching, Subtree
from pace.strategy import thresholds
from pace.strategy.catalog import ENGINES
from pace.strategy.restarts import renumbered
from pace.strategy.schedule import Schedule, shared_tree
from pace.strategy.state import PieceState

_FORGOTTEN_AFTER = 20.0  # seconds, since a worker is not told when a run ends


class Settings(NamedTuple):
    engine: str | None
    heuristic: bool
    memory: int
    remaining: float
    options: dict[str, float]  # that are overridden


class Task(NamedTuple):
    key: str  # names the piece, uniquely among all runs
    piece: Instance | None  # a large one is sent only when it is asked for
    settings: Settings
    best: Array
    cutoff: int
    seconds: float
    seed: int
    tree: str | None  # the engine whose tree is shared out
    subtrees: list[Subtree]  # without any, the other engines run


class SharedTree(NamedTuple):
    engine: str
    whole: Subtree
    forecast: float | None


def leading_tree(state: PieceState) -> SharedTree | None:
    """The exhaustive search that is worth sharing among workers, if there is one by now."""
    if (engine := shared_tree(state)) is None:
        return None
    return SharedTree(
        engine, state.whole_trees.get(engine, WHOLE), state.race.forecasts.get(engine)
    )


class Reply(NamedTuple):
    lower: int
    best: Array
    rest: list[Subtree]
    leading_tree: SharedTree | None
    seconds: float


@dataclass
class _Paused:
    state: PieceState
    names: Array  # its candidates, as the task numbers them
    search: Search | None = None
    tree: Branching | None = None


_Key = tuple[str, str | None, bool]

# By the timer that forgets each. Whoever pops one owns it, so there is no lock for a fork to copy.
_paused: dict[threading.Timer, tuple[_Key, _Paused]] = {}
atexit.register(_paused.clear)  # a paused search may have a thread, which must end before Python


def version() -> str:
    """The version with a digest, since two checkouts may differ under the same number."""
    return f"{sys.modules['pace'].__version__} (build {package_digest()[:8]})"


def run_task(expected: str | None, pickled: bytes) -> Reply | None:
    """None asks for the task again, with its piece.

    Keep this name and these arguments. A worker of another version must get as far as the check,
    so the task is unpickled only after it: a subtree may mean something else there.
    """
    if expected and expected != version():
        raise _other_version(version(), expected)
    with forks.at_work():
        return _run(pickle.loads(pickled))


def check_version(error: BaseException | None) -> None:
    """Raises if this is why a task failed."""
    if isinstance(error, InputError):
        raise error
    if isinstance(error, TypeError) and str(error).startswith("run_task() takes 1 "):
        raise _other_version("0.1.0 as first released", version())  # too old to check for itself


def _other_version(theirs: str, ours: str) -> InputError:
    cause = f"a worker has pace {theirs}, but this is {ours}"
    return InputError(f"{cause}: install the same version on all workers")


def _run(task: Task) -> Reply | None:
    began, key = time.monotonic(), (task.key, task.tree, bool(task.subtrees))
    if (paused := _resume(key) or _start(task)) is None:
        return None
    state, budget = paused.state, Budget.of(task.seconds)
    state.bounds.offer(np.argsort(paused.names)[task.best])
    state.bounds.cap(task.cutoff)
    rest = (
        _search_subtrees(paused, task, budget)
        if task.subtrees
        else _search_on(paused, task, budget)
    )
    leading = None if task.tree or state.bounds.closed else leading_tree(state)
    reply = Reply(
        state.bounds.lower, paused.names[state.bounds.best], rest, leading, time.monotonic() - began
    )
    if not state.bounds.closed:
        _pause(key, paused)
    return reply


def _start(task: Task) -> _Paused | None:
    if (piece := task.piece) is None:
        return None
    names, settings = np.arange(piece.candidates), task.settings
    if not task.subtrees and not settings.heuristic:
        # The time of core-guided search varies with the numbering, so each worker has its own.
        piece, names = renumbered(piece, task.seed)
    if settings.options != thresholds.overridden:
        thresholds.override(settings.options)
    budget = Budget(time.monotonic() + settings.remaining, settings.memory)
    run = Run(budget, seed=task.seed, engine=settings.engine, heuristic=settings.heuristic)
    state = PieceState(piece, Bounds(piece, np.argsort(names)[task.best]), run)
    return _Paused(state, names)


def _search_on(paused: _Paused, task: Task, budget: Budget) -> list[Subtree]:
    paused.search = paused.search or Schedule(paused.state, task.tree).search()
    next(paused.search, None)
    budget.spend_on(paused.search)
    return []


def _search_subtrees(paused: _Paused, task: Task, budget: Budget) -> list[Subtree]:
    new_tree, waiting = ENGINES[task.tree or ""].tree, list(task.subtrees)
    assert new_tree
    tree = paused.tree = paused.tree or new_tree(paused.state)
    while waiting:
        for _ in tree.search(waiting.pop()):
            if budget.expired:
                return waiting + tree.rest()
    return []


def _resume(key: _Key) -> _Paused | None:
    for timer, (other, paused) in reversed(_paused.copy().items()):
        if other == key and _paused.pop(timer, None) is not None:
            timer.cancel()
            return paused
    return None


def _pause(key: _Key, paused: _Paused) -> None:
    def forget() -> None:
        _paused.pop(timer, None)

    timer = threading.Timer(_FORGOTTEN_AFTER, forget)
    timer.daemon = True
    _paused[timer] = key, paused
    timer.start()
