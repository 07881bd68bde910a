"""Hands out the tasks of some pieces, and accounts for their answers.

Each subtree is either waiting here or in exactly one task. A failed task's subtrees wait again,
and an answer replaces them by those that it leaves. So when none is left, all were searched.

An executor may also keep a task for ever. So while no answer comes, this process searches too.
"""

import itertools
import time
import uuid
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, wait

from pace.core.budget import Search
from pace.core.run import Run
from pace.core.subtree import WHOLE, Subtree
from pace.heuristics.crossover import recombined
from pace.parallel.tasks import Reply, Settings, Task, check_version
from pace.strategy import thresholds
from pace.strategy.schedule import plan_now
from pace.strategy.state import PieceState

_POLL = 0.1  # seconds between two looks at the running tasks
_MOST_FAILURES = 5  # of a piece's tasks, with no answer between them, and more for each worker
_PATIENCE = 10.0  # seconds without an answer, though a task takes under one
_PLENTY = 200  # waiting subtrees per worker; beyond that, the smallest go first
_ALWAYS_SENT = 100_000  # arcs; a larger piece is sent only when a worker asks for it


class _Account:
    """The work on one piece."""

    def __init__(self, state: PieceState) -> None:
        self.piece, self.bounds, self.key = state.piece, state.bounds, uuid.uuid4().hex
        self.tree: str | None = None
        self.waiting: list[Subtree] = []
        self.out: list[Task] = []
        self.failures, self.in_tree, self.beside_tree = 0, 0.0, 0.0
        self.asked_for = True  # whether a worker lacks the piece
        self.share_out(plan_now(state).tree)

    def share_out(self, tree: str | None) -> None:
        if tree and not self.tree:
            self.tree, self.waiting = tree, [WHOLE]

    def next_task(self, run: Run, seed: int) -> Task | None:
        """Subtrees, unless it is the turn of the other engines."""
        jobs, subtrees, seconds = run.workers.jobs, [], thresholds.TASK
        if self.tree:
            others_run = any(not task.subtrees for task in self.out)
            if others_run or self.beside_tree + seconds / 2 > thresholds.BESIDE_TREE * self.in_tree:
                if not self.waiting:
                    return None
                if len(self.waiting) + len(self.out) < 2 * jobs:
                    seconds = thresholds.SHORT_TASK
                subtrees = self._next_subtrees(jobs)
        settings = Settings(
            run.engine, run.heuristic, run.workers.memory(run.budget), run.budget.remaining
        )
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

    def _next_subtrees(self, jobs: int) -> list[Subtree]:
        """A worker begins with the last, and splits the one that it cannot finish."""
        self.waiting.sort(key=lambda subtree: subtree.share)
        if len(self.waiting) > _PLENTY * jobs:  # splitting the largest would only add to them
            subtrees, self.waiting = self.waiting[:_PLENTY], self.waiting[_PLENTY:]
            return subtrees[::-1]
        # Every so many, so that each worker gets large and small ones.
        step = min(jobs, len(self.waiting))
        subtrees = self.waiting[::-step][::-1]
        del self.waiting[::-step]
        return subtrees

    def settle(self, task: Task, reply: Reply | None) -> None:
        self.out = [other for other in self.out if other is not task]
        if reply is None:
            self.waiting, self.asked_for = self.waiting + task.subtrees, True
            return
        self.waiting, self.failures = self.waiting + reply.rest, 0
        self.in_tree += reply.seconds * bool(task.subtrees)
        self.beside_tree += reply.seconds * bool(task.tree and not task.subtrees)
        self.bounds.offer(recombined(self.piece, self.bounds.best, reply.best))
        self.bounds.prove(reply.lower)
        self.share_out(reply.leading_tree)
        unsearched = self.waiting + [subtree for other in self.out for subtree in other.subtrees]
        if self.tree:
            self.bounds.searched = 1 - sum(subtree.share for subtree in unsearched)
            self.bounds.prove(0 if unsearched else self.bounds.cutoff)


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
