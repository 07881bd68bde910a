"""Hands out the tasks of some pieces, and accounts for their answers.

An executor may also keep a task for ever. So while no answer comes, this process searches too.
"""

import itertools
import math
import time
import uuid
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, wait

from pace.core.budget import Search
from pace.core.run import Run
from pace.core.subtree import Subtree
from pace.heuristics.crossover import recombined
from pace.parallel.backlog import Backlog
from pace.parallel.tasks import Reply, Settings, SharedTree, Task, check_version, leading_tree
from pace.strategy import thresholds
from pace.strategy.state import PieceState

_BESIDE_TREE = 0.02  # the least share of the other engines, once a piece's tree is shared out
_POLL = 0.1  # seconds between two looks at the running tasks
_MOST_FAILURES = 5  # of a piece's tasks, with no answer between them, and more for each worker
_PATIENCE = 10.0  # seconds without an answer, though a task takes under one
_ALWAYS_SENT = 100_000  # arcs; a larger piece is sent only when a worker asks for it


class _Account:
    """The work on one piece."""

    def __init__(self, state: PieceState) -> None:
        self.piece, self.bounds, self.key = state.piece, state.bounds, uuid.uuid4().hex
        self.tree: str | None = None
        self.backlog = Backlog()
        self.out: list[Task] = []
        self.failures, self.beside_tree = 0, 0.0
        self.asked_for = True  # whether a worker lacks the piece
        self.share_out(leading_tree(state))

    def share_out(self, tree: SharedTree | None) -> None:
        if tree and not self.tree:
            self.tree, self.backlog = tree.engine, Backlog([tree.whole], tree.forecast)

    def next_task(self, run: Run, seed: int) -> Task | None:
        """Subtrees, unless it is the turn of the other engines."""
        subtrees, seconds = list[Subtree](), thresholds.TASK
        if self.tree and not self._others_are_due():
            if not self.backlog.waiting:
                return None
            subtrees, seconds = self.backlog.take(run.workers.jobs)
        limits = run.workers.memory(run.budget), run.budget.remaining
        settings = Settings(run.engine, run.heuristic, *limits, thresholds.overridden)
        piece = self.piece if self.asked_for or self.piece.arcs <= _ALWAYS_SENT else None
        self.asked_for = False
        self.out.append(
            Task(
                self.key,
                piece,
                settings,
                self.bounds.best,
                self.bounds.cutoff,
                seconds,
                seed,
                self.tree,
                subtrees,
            )
        )
        return self.out[-1]

    def _others_are_due(self) -> bool:
        """The other engines get about the time that one job would give them."""
        spent = self.backlog.seconds
        due = max(_BESIDE_TREE * spent, math.sqrt(2 * thresholds.DENSE_FADE * spent))
        others_run = any(not task.subtrees for task in self.out)
        return not others_run and self.beside_tree + thresholds.TASK <= due

    def settle(self, task: Task, reply: Reply | None) -> None:
        self.out = [other for other in self.out if other is not task]
        if reply is None:
            self.backlog.put_back(task.subtrees, task.subtrees, 0.0)
            self.asked_for = True
            return
        self.failures = 0
        if task.subtrees:
            self.backlog.put_back(task.subtrees, reply.rest, reply.seconds)
        elif task.tree:
            self.beside_tree += reply.seconds
        self.bounds.offer(recombined(self.piece, self.bounds.best, reply.best))
        self.bounds.prove(reply.lower)
        self.share_out(reply.leading_tree)
        if self.tree:
            self.bounds.searched = self.backlog.searched
            self.bounds.prove(self.bounds.cutoff if self.backlog.is_done else 0)


def dispatch(states: list[PieceState], run: Run, alone: Search) -> Search:
    """Ends when all pieces are closed. `alone` closes them without workers, should they fail."""
    accounts = list(map(_Account, states))
    seeds = itertools.count(run.seed + 1)
    workers = run.workers
    running: dict[Future[Reply | None], tuple[_Account, Task]] = {}
    answered = time.monotonic()
    try:
        while workers.usable and (accounts := [one for one in accounts if not one.bounds.closed]):
            for account, task in itertools.islice(
                _tasks(accounts, run, seeds), max(workers.jobs - len(running), 0)
            ):
                running[workers.submit(task)] = account, task
            began = time.monotonic()
            if began < answered + _PATIENCE or next(alone, None) is None:
                wait(running, _POLL, FIRST_COMPLETED)
            # `wait` does not report a future that its executor cancelled as it shut down.
            for future in [future for future in running if future.done()]:
                account, task = running.pop(future)
                error = CancelledError() if future.cancelled() else future.exception()
                check_version(error)
                account.failures += bool(error)
                reply = None if error else future.result()
                answered = time.monotonic() if reply else answered
                was_open = not account.bounds.closed
                account.settle(task, reply)
                name = f"{task.tree if task.subtrees else 'others'} on workers"
                run.report.add_engine(
                    name, int(was_open and account.bounds.closed), reply.seconds if reply else 0
                )
                if error and account.failures > _MOST_FAILURES * workers.jobs:
                    workers.give_up(error)
            yield time.monotonic() - began
    finally:
        for future in running:
            future.cancel()
    if not workers.usable:
        yield from alone


def _tasks(
    accounts: list[_Account], run: Run, seeds: Iterator[int]
) -> Iterator[tuple[_Account, Task]]:
    """The piece with the fewest tasks goes first. With a time limit, equals take turns."""
    while True:
        for account in sorted(accounts, key=lambda account: len(account.out)):
            if task := account.next_task(run, next(seeds)):
                if run.limited:
                    accounts.append(accounts.pop(accounts.index(account)))
                yield account, task
                break
        else:
            return
