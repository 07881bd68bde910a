"""Worker processes of our own.

`ProcessPoolExecutor` does not say which processes are its own, and its workers share one pipe, so
one that dies as it answers blocks the pool for ever. Here each has a pipe and a thread to itself.
"""

import contextlib
import gc
import multiprocessing
import os
import signal
import stat
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import Executor, Future
from functools import partial
from queue import SimpleQueue
from typing import Any

from pace.core import forks

# A fork starts at once, and does not run the user's script again.
_FORKS = sys.platform == "linux"
_POLL = 0.2
_FAREWELL = 0.5  # seconds, for killed workers to be gone


class Pool(Executor):
    """Workers start with the first tasks. One that dies fails its task alone, and is replaced."""

    def __init__(self, jobs: int) -> None:
        self._jobs, self._closed = jobs, False
        self._orders: SimpleQueue[tuple[Future[Any], Callable[[], Any]] | None] = SimpleQueue()
        self._threads: list[threading.Thread] = []
        self._workers: set[_Worker] = set()

    def submit(self, function: Callable[..., Any], /, *given: Any, **named: Any) -> Future[Any]:
        future: Future[Any] = Future()
        self._orders.put((future, partial(function, *given, **named)))
        if len(self._threads) < self._jobs:
            thread = threading.Thread(target=self._tend, name="pace worker", daemon=True)
            thread.start()
            self._threads.append(thread)
        if self._closed:
            self._orders.put(None)
            raise RuntimeError("the run has ended")
        return future

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = True) -> None:
        """Kills the workers, whatever they are doing. Any thread may call this."""
        self._closed = True
        self._orders.put(None)
        for worker in list(self._workers):
            worker.process.kill()
        deadline = time.monotonic() + _FAREWELL * wait
        for thread in list(self._threads):
            thread.join(max(deadline - time.monotonic(), 0))

    def _tend(self) -> None:
        """Hands tasks to one worker."""
        worker = None
        while order := self._orders.get():
            future, call = order
            if self._closed:
                future.cancel()
            if not future.set_running_or_notify_cancel():
                continue
            try:
                self._workers.add(worker := worker or _Worker())
                if self._closed:  # too late for `shutdown` to see the worker
                    worker.process.kill()
                future.set_result(worker.ask(call))
            except BaseException as error:
                future.set_exception(error)
                worker = self._dismiss(worker)
        self._orders.put(None)  # for the next thread
        self._dismiss(worker)

    def _dismiss(self, worker: "_Worker | None") -> Any:
        if worker:
            self._workers.discard(worker)
            worker.process.kill()
            worker.pipe.close()
            worker.process.join()


class _Worker:
    def __init__(self) -> None:
        context: Any = multiprocessing.get_context("fork" if _FORKS else "spawn")
        self.pipe, theirs = context.Pipe()
        with theirs:
            self.process = context.Process(target=_serve, args=[theirs], name="pace", daemon=True)
            self.process.start()

    def ask(self, call: Callable[[], Any]) -> Any:
        try:
            self.pipe.send(call)
            # The pipe may outlive the worker, in a process that the caller forked meanwhile.
            while not self.pipe.poll(_POLL):
                if not self.process.is_alive():
                    raise EOFError
            error, answer = self.pipe.recv()
        except (EOFError, OSError):
            raise ChildProcessError("a worker process died") from None
        if error is not None:
            raise error
        return answer


def _serve(pipe: Any) -> None:
    """The life of a worker. Ctrl-C is for the parent to handle."""
    gc.freeze()  # the garbage of the caller is not ours to finalise
    signal.set_wakeup_fd(-1)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    parent: Any = multiprocessing.parent_process()
    if _FORKS:
        _let_go_of_pipes(keep={0, 1, 2, pipe.fileno(), parent.sentinel})
    threading.Thread(target=_end_with, args=[parent], daemon=True).start()
    try:
        while True:
            pipe.send(_answer(pipe.recv()))
    finally:
        os._exit(0)  # and so runs none of the caller's exit handlers


def _answer(call: Callable[[], Any]) -> tuple[Exception | None, Any]:
    try:
        forks.check_process()
        return None, call()
    except Exception as error:
        return error, None


def _let_go_of_pipes(keep: set[int]) -> None:
    """While a copy of the caller's pipe or socket is open here, its reader would see no end.

    The numbers stay taken, since objects of the caller still refer to them.
    """
    with contextlib.suppress(OSError), open(os.devnull, "r+b", buffering=0) as nothing:
        for number in set(map(int, os.listdir("/proc/self/fd"))) - keep:
            with contextlib.suppress(OSError):
                if stat.S_IFMT(os.fstat(number).st_mode) in (stat.S_IFIFO, stat.S_IFSOCK):
                    os.dup2(nothing.fileno(), number)


def _end_with(parent: Any) -> None:
    """However the parent ends. Its later forks keep its sentinel open, so the id counts too."""
    while parent.is_alive() and (not _FORKS or os.getppid() == parent.pid):
        parent.join(_POLL)
    os._exit(0)
