"""Where tasks run: in processes of our own, or on an executor that the user brings."""

import multiprocessing
import os
import sys
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor
from typing import Any

from pace.core.budget import Budget
from pace.core.errors import InputError
from pace.core.processes import end_with_parent


class Workers:
    """Processes start with the first task, and again after one is killed."""

    def __init__(self, jobs: int | None, executor: Executor | None = None) -> None:
        self._executor, self._own, self._jobs = executor, executor is None, jobs
        self._processes: set[Any] = set()
        self._closed = False

    @property
    def jobs(self) -> int:
        """An executor does not say how many it has, but the usual ones show it."""
        if self._jobs is None:
            client = getattr(self._executor, "_client", None)
            count = (
                sum(client.nthreads().values())
                if client
                else getattr(self._executor, "_max_workers", 0)
            )
            self._jobs = count or os.cpu_count() or 1
        return self._jobs

    def memory(self, budget: Budget) -> int:
        return budget.memory // self.jobs if self._own else budget.memory

    def submit(self, function: Callable[..., Any], task: Any) -> Future[Any]:
        """An executor that takes no task gives a failed one."""
        try:
            try:
                return self._submit(function, task)
            except BrokenExecutor:
                self._stop()
                return self._submit(function, task)
        except Exception as error:
            failed: Future[Any] = Future()
            failed.set_exception(error)
            return failed

    def explain(self, error: BaseException | None) -> str:
        cause = f"a task keeps failing: {error!r}"
        if self._own and sys.platform != "linux":
            return f"{cause} (a script that uses jobs needs `if __name__ == '__main__':`)"
        return cause

    def close(self) -> None:
        self._closed = True
        self._stop()

    def _submit(self, function: Callable[..., Any], task: Any) -> Future[Any]:
        if self._closed:
            raise RuntimeError("the run has ended")
        if not self._own and self._executor:
            return self._executor.submit(function, task)
        others = set(multiprocessing.active_children())
        if self._executor is None:
            # A fork starts at once, and does not run the user's script again.
            context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
            self._executor = ProcessPoolExecutor(self.jobs, context, end_with_parent)
        future = self._executor.submit(function, task)
        self._processes |= set(multiprocessing.active_children()) - others
        return future

    def _stop(self) -> None:
        if self._own and (executor := self._executor):
            for process in list(self._processes):
                process.kill()
            executor.shutdown(cancel_futures=True)
            self._executor, self._processes = None, set()


def connect(address: str) -> Any:
    """A Dask client."""
    try:
        import distributed
    except ImportError:
        raise InputError("--scheduler needs Dask: install the extra 'cluster'") from None
    try:
        return distributed.Client(address, timeout=20, set_as_default=False)
    except (OSError, ValueError):
        raise InputError(f"no Dask scheduler answers at {address}") from None
