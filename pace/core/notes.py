"""Notes to the user on how the input was read. The library warns, and the command prints them."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_held: ContextVar[list[str] | None] = ContextVar("held", default=None)


def note(message: str) -> None:
    """The warning points at the line that called the library, however deep the reader is."""
    if (held := _held.get()) is not None:
        held += [message] * (message not in held)
        return
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(("pace.", "contextlib")):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)


@contextmanager
def held_notes() -> Iterator[list[str]]:
    """Collects this thread's notes in place of giving them, for a reading that may be dropped."""
    held: list[str] = []
    token = _held.set(held)
    try:
        yield held
    finally:
        _held.reset(token)
