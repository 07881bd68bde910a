"""One live line on a terminal."""

import time
from typing import Any

from pace.core.report import Report

_QUIET_SECONDS = 1.5


class ProgressLine:
    def __init__(self, report: Report) -> None:
        self._report, self._began = report, time.monotonic()
        self._live: Any = None

    def show(self, bounds: str) -> None:
        elapsed = time.monotonic() - self._began
        if elapsed < _QUIET_SECONDS:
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
            self._report.activity,
            f"pieces left: {left}" * bool(left),
            bounds,
        ]
        self._live.update(Text("   ".join(filter(None, parts)), no_wrap=True), refresh=True)

    def clear(self) -> None:
        if self._live:
            self._live.stop()
