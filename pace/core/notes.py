"""Notes to the user on how the input was read. The library warns, and the command prints them."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

_held: "ContextVar[list[Note] | None]" = ContextVar("held", default=None)
_are_keywords = ContextVar("are_keywords", default=False)


class Flag(NamedTuple):
    """An option in a message. It prints as the command's flag, or as the library's keyword."""

    option: str
    value: str | bool | None = None  # in capitals, it stands for a value of the user's

    def __str__(self) -> str:
        return self._as_keyword() if _are_keywords.get() else self._as_flag()

    def _as_flag(self) -> str:
        name = self.option.replace("_", "-")
        if isinstance(self.value, str):
            import shlex

            return f"--{name} {self.value if self.value.isupper() else shlex.quote(self.value)}"
        if self.value is False:
            return "--undirected" if name == "directed" else f"--no-{name}"
        return f"--{name}"

    def _as_keyword(self) -> str:
        if self.value is None or (isinstance(self.value, str) and self.value.isupper()):
            return f"{self.option}={self.value or ''}"
        return f"{self.option}={self.value!r}"


class Note(NamedTuple):
    reason: str  # what was read
    flag: Flag | None = None  # which reads it otherwise ...
    condition: str = "to change that"  # ... and when that is wanted
    concerns: object = None  # if only the problems that accept this kind of input should hear it

    def __str__(self) -> str:
        return f"{self.reason} ({self.condition}: {self.flag})" if self.flag else self.reason

    def give(self) -> None:
        """The warning points at the line that called the library, however deep the reader is."""
        if (held := _held.get()) is not None:
            held += [self] * (self not in held)
            return
        frame, level, own = sys._getframe(), 1, ("pace.", "contextlib")
        while frame.f_back and frame.f_globals.get("__name__", "").startswith(own):
            frame, level = frame.f_back, level + 1
        warnings.warn(str(self), stacklevel=level)


def note(reason: str, flag: Flag | None = None, condition: str = "to change that") -> None:
    Note(reason, flag, condition).give()


@contextmanager
def held_notes() -> Iterator[list[Note]]:
    """Collects this thread's notes in place of giving them, for a reading that may be dropped."""
    held: list[Note] = []
    token = _held.set(held)
    try:
        yield held
    finally:
        _held.reset(token)


@contextmanager
def in_keywords() -> Iterator[None]:
    """The library's context: messages name keywords, and the notes wait for success."""
    token = _are_keywords.set(True)
    try:
        with held_notes() as notes:
            yield
        for one in notes:
            one.give()
    finally:
        _are_keywords.reset(token)
