"""Answers on time, whatever the solver is doing.

The solver checks its budget between slices, but a step over millions of vertices, or a kernel
being compiled, takes seconds. So a second thread sleeps until the deadline or a signal, and then
prints the best answer that the solver has published.
"""

import os
import signal
import socket
import threading
from collections.abc import Callable, Iterable
from typing import NoReturn

from pace.cli.exits import guarded
from pace.core.budget import Budget
from pace.core.result import Outcome

_TICK = 0.5
_POLL = 0.02  # for the first answer, once it is overdue


class Watch:
    def __init__(self, budget: Budget, signals: Iterable[int]) -> None:
        """Signals are remembered from here on."""
        self.incumbent: Callable[[], Outcome] | None = None
        self._budget = budget
        self._signals, self._alarm = socket.socketpair()  # Windows cannot wait on a pipe
        self._alarm.setblocking(False)
        signal.set_wakeup_fd(self._alarm.fileno(), warn_on_full_buffer=False)
        for number in signals:
            signal.signal(number, lambda number, frame: None)

    def publish(self, incumbent: Callable[[], Outcome]) -> None:
        incumbent()  # loads the kernels that it needs here, where the compiler is free
        self.incumbent = incumbent

    def start(self, answer: Callable[[Outcome], NoReturn], tick: Callable[[], None]) -> None:
        threading.Thread(
            target=guarded, args=[lambda: self._wait(answer, tick)], daemon=True
        ).start()

    def _wait(self, answer: Callable[[Outcome], NoReturn], tick: Callable[[], None]) -> NoReturn:
        due = False
        while not (due and self.incumbent):
            self._signals.settimeout(
                _POLL if due else max(min(_TICK, self._budget.remaining), 1e-3)
            )
            try:
                number = self._signals.recv(1)[0]
            except TimeoutError:
                if not (due := due or self._budget.expired):
                    tick()
                continue
            if number == signal.SIGINT and not self.incumbent:
                os._exit(128 + signal.SIGINT)
            due = True
        answer(self.incumbent())
