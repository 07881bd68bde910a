"""Answers on time and reports progress, whatever the solver is doing.

The solver looks at its budget between slices, but a step over a million vertices, an LP, or a
kernel being compiled takes seconds. So it works on a thread of its own, while the caller's thread
waits and looks at what it has published. Even past the limit it waits for a first solution. After
it has returned, the solver finishes its present step and ends.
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


def _figures(outcome: Outcome) -> tuple[int, int]:
    return outcome.value, outcome.bound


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
        if ending and _figures(ending) == _figures(outcome):
            return ending  # which `work` has checked
        return self._problem.checked(outcome)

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
        # A first call on the solver's thread loads the kernels. The caller's thread could otherwise
        # have to wait for the compiler's lock.
        outcome = incumbent()
        if self._best is None:
            self._best = outcome
        self._incumbent = incumbent
        self._settings.report.has_answer = True

    def _wait(self, solver: threading.Thread, run: Run) -> bool:
        """Wait until the solver ends or an answer is due. True if `on_progress` stopped it."""
        settings, next_look = self._settings, 0.0
        has_listener = settings.on_progress or settings.progress
        while True:
            solver.join(_POLL)
            if self._best and self._told is None and has_listener and self._tell(self._best):
                return True
            is_due = run.budget.expired or (settings.stop and settings.stop.is_set())
            if not solver.is_alive() or (is_due and self._best):
                return False
            if has_listener and self._best and (now := time.monotonic()) >= next_look:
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
        """Report the outcome if it is news. Returns whether the caller wants to stop."""
        problem, settings = self._problem, self._settings
        if _figures(outcome) == self._told:
            return False
        self._told = _figures(outcome)
        lower, upper = sorted(map(problem.in_units, _figures(outcome)))
        settings.report.bounds = f"lower bound: {lower}   upper bound: {upper}"
        if settings.on_progress is None:
            return False
        return bool(settings.on_progress(problem.result(problem.checked(outcome), settings.report)))
