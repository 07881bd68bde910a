"""How the process ends."""

import contextlib
import enum
import os
import sys
from collections.abc import Callable
from typing import NoReturn

from pace.core.errors import Infeasible, InputError

_BROKEN_PIPE = 141  # as a shell reports SIGPIPE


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
    erase = "\r\x1b[K" * os.isatty(2)  # the progress line
    with contextlib.suppress(OSError):
        print(erase + printable(line), file=sys.stderr, flush=True)


def tell(message: str) -> None:
    note(f"pace: {message}")


def complain(message: str, status: Status) -> Status:
    tell(message)
    return status


def write(text: str) -> None:
    """Write to stdout as UTF-8, whatever the locale."""
    rest = memoryview(text.encode(errors="backslashreplace"))
    while rest:
        rest = rest[os.write(1, rest) :]


def leave(status: int) -> NoReturn:
    """End at once: tearing the interpreter down takes longer than solving a small graph."""
    os._exit(status)


def guarded(command: Callable[[], int]) -> NoReturn:
    """End with the command's status, or with one line for whatever it raises."""
    try:
        leave(command())
    except InputError as error:
        leave(complain(str(error), Status.BAD_INPUT))
    except Infeasible as error:
        leave(complain(f"no solution exists: {error}", Status.INFEASIBLE))
    except BrokenPipeError:
        leave(_BROKEN_PIPE)
    except MemoryError:
        leave(complain("out of memory", Status.FAILED))
    except (OSError, ImportError) as error:
        leave(complain(str(error), Status.FAILED))
    except Exception as error:
        if os.environ.get("PACE_DEBUG"):
            sys.excepthook(type(error), error, error.__traceback__)
        leave(complain(f"internal error: {error!r} (PACE_DEBUG=1 shows where)", Status.FAILED))
