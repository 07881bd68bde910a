"""Returns to the caller on time, whatever the solver is doing.

The solver looks at its budget between slices, but a step over a million vertices, an LP, or a
kernel being compiled takes seconds. So it works on a thread of its own while the caller only
waits. After the deadline or Ctrl-C, that thread ends with the step that it is in.
"""

import atexit
import math
import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from dataclasses import replace

from pace.core import forks
from pace.core.result import Outcome
from pace.core.run import Incumbent, Run

_GRACE = 0.2  # for the solver to end by itself
_POLL = 0.1  # on Windows, only a wait that ends sees Ctrl-C
_LAST_STEP = 60.0  # that the end of the program waits for


def on_time(solve: Callable[[Run], Outcome], run: Run) -> Outcome:
    """The solver's outcome or, if that is late, the best that it has published."""
    published: list[Incumbent] = []
    if run.budget.deadline < math.inf:
        run = replace(run, watcher=published.append)
    outcome: Future[Outcome] = Future()

    def work() -> None:
        try:
            with forks.at_work():
                outcome.set_result(solve(run))
        except BaseException as error:
            outcome.set_exception(error)
        finally:
            atexit.unregister(finish)

    def finish() -> None:
        solver.join(_LAST_STEP)  # compiled code that returns into a dying interpreter aborts it

    solver = threading.Thread(target=work, name="pace", daemon=True)
    try:
        atexit.register(finish)
        solver.start()
        while not (outcome.done() or (published and run.budget.expired)):
            wait([outcome], _POLL)
    finally:
        run.budget.cancel()
        solver.join(_GRACE)
    return outcome.result() if outcome.done() else published[-1]()
