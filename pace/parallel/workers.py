"""Where tasks run: in processes of our own, or on an executor that the user brings."""

import contextlib
import os
import pickle
import sys
from concurrent.futures import Executor, Future
from typing import TYPE_CHECKING, Any

from pace.core.budget import Budget
from pace.core.errors import InputError
from pace.core.notes import note
from pace.core.processes import Pool

if TYPE_CHECKING:
    from pace.parallel.tasks import Reply, Task

_SCHEDULER_WAIT = 20  # seconds


class Workers:
    def __init__(self, jobs: int | None, executor: Executor | None = None) -> None:
        self._own, self._jobs = executor is None, jobs
        self._executor = Pool(jobs or 1) if executor is None else executor
        self.usable = True

    @property
    def jobs(self) -> int:
        """An executor does not say how many it has, but the usual ones show it."""
        if self._jobs is None:
            count = getattr(self._executor, "_max_workers", 0)
            if client := getattr(self._executor, "_client", None):
                with contextlib.suppress(Exception):  # its tasks will show what is wrong
                    count = sum(client.nthreads(callback_timeout=_SCHEDULER_WAIT).values())
            self._jobs = count or os.cpu_count() or 1
        return self._jobs

    def memory(self, budget: Budget) -> int:
        return budget.memory // self.jobs if self._own else budget.memory

    def submit(self, task: "Task") -> "Future[Reply | None]":
        """An executor that takes no task gives a failed one."""
        from pace.parallel.tasks import run_task, version

        try:
            return self._executor.submit(
                run_task, None if self._own else version(), pickle.dumps(task)
            )
        except Exception as error:
            failed: Future[Any] = Future()
            failed.set_exception(error)
            return failed

    def give_up(self, error: BaseException) -> None:
        """Use no worker for the rest of the run. After `close`, failures are no news."""
        message = f"going on with one job, since a task keeps failing: {error!r}"
        if self._own and sys.platform != "linux":
            message += " (a script that uses jobs needs `if __name__ == '__main__':`)"
        if self.usable:
            self.close()
            note(message)

    def close(self) -> None:
        self.usable = False
        if self._own:
            self._executor.shutdown()


def connect(address: str) -> Any:
    """A Dask client."""
    try:
        import distributed
    except ImportError:
        raise InputError("--scheduler needs Dask: install the extra 'cluster'") from None
    try:
        return distributed.Client(address, timeout=_SCHEDULER_WAIT, set_as_default=False)
    except (OSError, ValueError):
        raise InputError(f"no Dask scheduler answers at {address}") from None
