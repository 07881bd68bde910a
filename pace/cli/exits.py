"""How the process ends."""

import contextlib
import enum
import os
import sys
from typing import NoReturn


class Status(enum.IntEnum):
    DONE = 0
    FAILED = 1
    BAD_INPUT = 2
    TIME_LIMIT = 3
    INFEASIBLE = 4


def printable(text: str) -> str:
    """One line without control codes, whatever a file's name or content put into it."""
    return "".join(char if char.isprintable() else repr(char)[1:-1] for char in text)


def note(line: str) -> None:
    with contextlib.suppress(OSError):
        print(printable(line), file=sys.stderr, flush=True)


def complain(message: str, status: Status) -> Status:
    note(f"pace: {message}")
    return status


def write(text: str) -> None:
    """Write to stdout as UTF-8, whatever the locale."""
    rest = memoryview(text.encode(errors="backslashreplace"))
    while rest:
        rest = rest[os.write(1, rest) :]


def leave(status: int) -> NoReturn:
    """End at once: tearing the interpreter down takes longer than solving a small graph."""
    os._exit(status)
