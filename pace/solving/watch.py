"""Answers on time and reports progress, whatever the solver is doing.

The solver looks at its budget between slices, but a step over a million vertices, an LP, or a
kernel being compiled takes seconds. So it works on a thread of its own, while the caller's thread
waits and looks at what it has published. Once that thread returns, the solver ends with its step.
"""

import atexit
import threading
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from pace.core import forks
from pace.core.result import Outcome
from pace.core.run import Incumbent, Run
from pace.problems.base import Problem
from pace.solving.settings import Settings

_POLL = 0.02  # seconds; on Windows, only a wait that ends sees Ctrl-C
_LOOK = 0.1  # between two looks at the best solution ...
_LOOK_SHARE = 0.05  # ... or so long that looking takes this share of the time
_GRACE = 0.2  # for the solver to end by itself
_LAST_STEP = 60.0  # that the end of the program waits for


class Watch:
    def __init__(self, problem: Problem, settings: Settings, start: Outcome | None) -> None:
        self._problem, self._settings = problem, settings
        self._best = start
        self._told: tuple[int, int] | None = None  # the last value and bound
        self._incumbent: Incumbent | None = None  # of the solver's present stage
        self._ending: Outcome | BaseException | None = None

    def outcome(self, work: Callable[[Run], Outcome], run: Run) -> Outcome:
        """What `work` returns or, if that is late, the best that it has published."""
        if self._settings.is_watched:
            run = replace(run, watcher=self._publish)
        solver = threading.Thread(target=self._work, args=(work, run), name="pace", daemon=True)
        try:
            solver.start()
            stopped = self._wait(solver, run)
        finally:
            run.budget.cancel()
            if solver.is_alive():
                solver.join(_GRACE)
        if isinstance(ending := self._ending, BaseException):
            raise ending
        outcome = ending.or_better(self._best, self._problem.maximise) if ending else self._look()
        if not stopped:
            self._tell(outcome)
        return ending if ending and ending[1:] == outcome[1:] else self._problem.checked(outcome)

    def _work(self, work: Callable[[Run], Outcome], run: Run) -> None:
        # Compiled code that returns into a dying interpreter aborts it.
        join = atexit.register(partial(threading.current_thread().join, _LAST_STEP))
        try:
            with forks.at_work():
                self._ending = work(run)
        except BaseException as error:
            self._ending = error
        finally:
            atexit.unregister(join)

    def _publish(self, incumbent: Incumbent) -> None:
        outcome = incumbent()  # loads the kernels that it needs here, where the compiler is free
        if self._best is None:
            self._best = outcome
        self._incumbent = incumbent
        self._settings.report.has_answer = True

    def _wait(self, solver: threading.Thread, run: Run) -> bool:
        """Until the solver ends or an answer is due. Returns whether `on_progress` stopped it."""
        settings, next_look = self._settings, 0.0
        is_told = settings.on_progress or settings.progress
        while True:
            solver.join(_POLL)
            if self._best and self._told is None and is_told and self._tell(self._best):
                return True
            is_due = run.budget.expired or (settings.stop and settings.stop.is_set())
            if not solver.is_alive() or (is_due and self._best):
                return False
            if is_told and self._best and (now := time.monotonic()) >= next_look:
                outcome = self._look()
                next_look = now + max(_LOOK, (time.monotonic() - now) / _LOOK_SHARE)
                if self._tell(outcome):
                    return True

    def _look(self) -> Outcome:
        assert self._best
        if self._incumbent:
            self._best = self._incumbent().or_better(self._best, self._problem.maximise)
        return self._best

    def _tell(self, outcome: Outcome) -> bool:
        """If it is news. Returns whether the caller wants to stop."""
        problem, settings = self._problem, self._settings
        if outcome[1:] == self._told:
            return False
        self._told = outcome[1:]
        lower, upper = map(problem.in_units, sorted(outcome[1:]))
        settings.report.bounds = f"lower bound: {lower}   upper bound: {upper}"
        if settings.on_progress is None:
            return False
        return bool(settings.on_progress(problem.result(problem.checked(outcome), settings.report)))
