"""One live line on stderr. A carriage return redraws it, in a terminal and in a notebook alike."""

import logging
import shutil
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import timedelta

from pace.solving.settings import Settings

_TICK = 0.25  # seconds
_QUIET = 1.5  # a command that ends sooner shows nothing
_LONGEST_COMPILE = 4.0  # after so long, a kernel counts as compiled


@contextmanager
def progress_line(settings: Settings) -> Iterator[None]:
    """The command erases the line in the end, and a library call leaves it."""
    line, done, logger = _Line(settings), threading.Event(), logging.getLogger("pace")

    def tick() -> None:
        while not done.wait(_TICK):
            line.show()

    level, ticker = logger.level, threading.Thread(target=tick, name="pace progress", daemon=True)
    logger.addHandler(line)
    logger.setLevel(logging.INFO)
    ticker.start()
    try:
        yield
    finally:
        done.set()
        ticker.join(_TICK)
        logger.removeHandler(line)
        logger.setLevel(level)
        line.end()


class _Line(logging.Handler):
    """It also listens to the log, where the compiler says what it is doing."""

    def __init__(self, settings: Settings) -> None:
        super().__init__()
        self._report, self._began = settings.report, settings.began
        self._lasts = settings.interruptible
        self._width, self._compiled, self._compiling_until = 0, 0, 0.0

    def emit(self, record: logging.LogRecord) -> None:
        self._compiled += 1
        self._compiling_until = time.monotonic() + _LONGEST_COMPILE

    def show(self) -> None:
        elapsed, compiling = (
            time.monotonic() - self._began,
            time.monotonic() < self._compiling_until,
        )
        if elapsed < _QUIET and not (compiling or self._lasts):
            return
        left = [piece for piece in self._report.pieces if not piece.closed]
        parts = [
            f"{elapsed:.0f} s",
            f"compiling kernel {self._compiled}, once only" if compiling else self._report.activity,
            f"pieces left: {len(left)}" * bool(left),
            self._report.bounds,
        ]
        if 1e-6 < (done := min((piece.searched for piece in left), default=0)) < 1:
            rest = timedelta(seconds=round(elapsed * (1 - done) / done))
            parts.append(f"tree: about {100 * done:.2g}%, {rest} left")
        self._draw("   ".join(filter(None, parts)))

    def end(self) -> None:
        if self._lasts:
            self._draw(f"{time.monotonic() - self._began:.1f} s   {self._report.bounds}", "\n")
        elif self._width:
            self._draw("", "\r")

    def _draw(self, text: str, end: str = "") -> None:
        with suppress(OSError, ValueError, AttributeError):  # stderr may be closed, or None
            if sys.stderr.isatty():
                text = text[: shutil.get_terminal_size().columns - 1]
            print(f"\r{text:{self._width or 1}}", end=end, file=sys.stderr, flush=True)
            self._width = len(text)
