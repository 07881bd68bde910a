"""One live line on a terminal."""

import logging
import time
from datetime import timedelta
from typing import Any

from pace.core.report import Report

_QUIET_SECONDS = 1.5
_LONGEST_COMPILE = 4.0


class ProgressLine(logging.Handler):
    """It also listens to the log, where the compiler says what it is doing."""

    def __init__(self, report: Report) -> None:
        self._report, self._began = report, time.monotonic()
        self._live: Any = None
        self._compiled, self._last_compiled = 0, 0.0
        super().__init__()
        logging.getLogger("pace").addHandler(self)
        logging.getLogger("pace").setLevel(logging.INFO)

    def emit(self, record: logging.LogRecord) -> None:
        self._compiled, self._last_compiled = self._compiled + 1, time.monotonic()

    def show(self, bounds: str) -> None:
        elapsed = time.monotonic() - self._began
        compiling = self._compiled and time.monotonic() < self._last_compiled + _LONGEST_COMPILE
        if elapsed < _QUIET_SECONDS and not compiling:
            return
        from rich.console import Console
        from rich.live import Live
        from rich.text import Text

        if self._live is None:
            console = Console(stderr=True)
            self._live = Live(
                console=console, auto_refresh=False, transient=True, redirect_stdout=False
            )
            self._live.start()
            console.show_cursor()  # a signal may end the process before `clear`
        left = sum(not piece.closed for piece in self._report.pieces)
        parts = [
            f"{elapsed:.0f} s",
            f"compiling kernel {self._compiled}, once only" if compiling else self._report.activity,
            f"pieces left: {left}" * bool(left),
            bounds,
            self._tree(elapsed),
        ]
        self._live.update(Text("   ".join(filter(None, parts)), no_wrap=True), refresh=True)

    def _tree(self, elapsed: float) -> str:
        done = min(
            (getattr(piece, "searched", 0) for piece in self._report.pieces if not piece.closed),
            default=0,
        )
        if not 1e-6 < done < 1:
            return ""
        left = timedelta(seconds=round(elapsed * (1 - done) / done))
        return f"tree: about {100 * done:.2g}%, {left} left"

    def clear(self) -> None:
        if self._live:
            self._live.stop()
