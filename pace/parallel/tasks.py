"""What a worker is asked, and what it answers.

A task runs for under a second, so a better solution and the end of the run reach every worker
without any channel but the executor. An exhaustive search answers with the subtrees that it
leaves. Other searches cannot be described, so they stay paused in the worker for a later task of
the same piece, and start afresh where there is none.
"""

import contextlib
import threading
import time
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pace.compiled.jit import Array
from pace.core.bounds import Bounds
from pace.core.budget import Budget, Search
from pace.core.instance import Instance
from pace.core.run import Run
from pace.core.subtree import Branching, Subtree
from pace.strategy.catalog import BY_NAME
from pace.strategy.schedule import leading_tree, solve_piece
from pace.strategy.state import PieceState
from pace.structure.components import components

_FORGOTTEN_AFTER = 20.0  # seconds, since a worker is not told when a run ends


class Settings(NamedTuple):
    engine: str | None
    heuristic: bool
    memory: int
    remaining: float


class Task(NamedTuple):
    key: str  # names the piece, uniquely among all runs
    piece: Instance | None  # a large one is sent only when it is asked for
    settings: Settings
    best: Array
    seconds: float
    seed: int
    tree: str | None  # the engine whose tree is shared out
    subtrees: list[Subtree]  # without any, the other engines run


class Reply(NamedTuple):
    lower: int
    best: Array
    rest: list[Subtree]
    leading_tree: str | None
    seconds: float


@dataclass
class _Paused:
    state: PieceState
    names: Array  # its candidates, as the task numbers them
    search: Search | None = None
    tree: Branching | None = None
    expiry: threading.Timer | None = None


_paused: dict[tuple[str, str | None, bool], list[_Paused]] = {}
_LOCK = threading.Lock()


def run_task(task: Task) -> Reply | None:
    """None asks for the task again, with its piece."""
    began, key = time.monotonic(), (task.key, task.tree, bool(task.subtrees))
    if (paused := _resume(key) or _start(task)) is None:
        return None
    state, budget = paused.state, Budget.of(task.seconds)
    state.bounds.offer(np.argsort(paused.names)[task.best])
    rest = _search_subtrees(paused, task, budget) if task.subtrees else _search_on(paused, budget)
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
    if (
        not task.subtrees and not settings.heuristic
    ):  # the time of a climb varies with the numbering
        rng = np.random.default_rng(task.seed)
        names = rng.permutation(piece.candidates)
        parts = components(piece.restrict(names, rng.permutation(piece.demands)))
        piece, names = parts.whole, names[parts.origin]
    budget = Budget(time.monotonic() + settings.remaining, settings.memory)
    run = Run(budget, seed=task.seed, engine=settings.engine, heuristic=settings.heuristic)
    state = PieceState(piece, Bounds(piece, np.argsort(names)[task.best]), run)
    state.shared_out = task.tree
    return _Paused(state, names)


def _search_on(paused: _Paused, budget: Budget) -> list[Subtree]:
    paused.search = paused.search or solve_piece(paused.state)
    next(paused.search, None)
    budget.spend_on(paused.search)
    return []


def _search_subtrees(paused: _Paused, task: Task, budget: Budget) -> list[Subtree]:
    new_tree, waiting = BY_NAME[task.tree or ""].tree, list(task.subtrees)
    assert new_tree
    tree = paused.tree = paused.tree or new_tree(paused.state)
    while waiting:
        for _ in tree.search(waiting.pop()):
            if budget.expired:
                return waiting + tree.rest()
    return []


def _resume(key: tuple[str, str | None, bool]) -> _Paused | None:
    with _LOCK:
        paused = _paused[key].pop() if _paused.get(key) else None
    if paused and paused.expiry:
        paused.expiry.cancel()
    return paused


def _pause(key: tuple[str, str | None, bool], paused: _Paused) -> None:
    def forget() -> None:
        with _LOCK, contextlib.suppress(KeyError):
            if others := [other for other in _paused.pop(key) if other is not paused]:
                _paused[key] = others

    paused.expiry = threading.Timer(_FORGOTTEN_AFTER, forget)
    paused.expiry.daemon = True
    with _LOCK:
        _paused.setdefault(key, []).append(paused)
    paused.expiry.start()
