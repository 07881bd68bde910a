"""Makes it safe to fork while the solver works on another thread.

A child gets only the thread that forked. A lock that another thread held stays locked in it for
ever, and a module that was being imported stays half made. So a fork, ours or the caller's, first
waits until no kernel is being compiled or loaded and the solver is in no import.

This module imports nothing heavy, so that it is in force before a first call loads NumPy.

Your program may fork during a call or after it. The fork then waits until no kernel is being
compiled or loaded, by pace or by other users of Numba, and the solver is in no import. It waits for
at most 60 s; a child that was forked at such a moment all the same gets a `RuntimeError` from its
calls. This holds once the first call has begun its imports, a few milliseconds in. At exit, the
program waits up to 60 s for a solver that is still in its last step.
"""

import importlib
import logging  # noqa: F401  (its hook must run after ours, since compiling logs under its lock)
import os
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cached_property
from typing import Any

_LONGEST_WAIT = 60.0  # seconds, several times what the largest kernel takes to compile
_POLL = 0.005
_PACKAGES = ("pace", "numba", "llvmlite")  # needed whole, whichever thread imports them

_at_work: list[int] = []  # threads
_held: dict[int, ExitStack] = {}  # the locks that each forking thread took
_torn = False


@contextmanager
def at_work() -> Iterator[None]:
    """Marks the thread as the solver's, so that a fork waits for its imports."""
    check_process()
    _at_work.append(thread := threading.get_ident())
    try:
        yield
    finally:
        _at_work.remove(thread)


def check_process() -> None:
    if _torn:
        raise RuntimeError(
            "this process was forked while pace was loading code, and cannot use it:"
            " fork again, or use the start method 'spawn'"
        )


def _before() -> None:
    deadline = time.monotonic() + _LONGEST_WAIT
    while (left := deadline - time.monotonic()) > 0:
        with ExitStack() as held:
            for lock in _locks():
                if not lock.acquire(timeout=min(left, 1)):
                    break
                held.callback(lock.release)
            else:
                if not _is_importing():
                    _held[threading.get_ident()] = held.pop_all()
                    return
        time.sleep(_POLL)


def _locks() -> list[Any]:
    """None is held before the kernels' module is whole."""
    return getattr(sys.modules.get("pace.compiled.jit"), "locks", list)()


def _after() -> None:
    _held.pop(threading.get_ident(), ExitStack()).close()


def _after_in_child() -> None:
    global _torn
    thread = threading.get_ident()
    _torn = _torn or thread not in _held or _is_importing()
    _after()
    _held.clear()
    _at_work[:] = [thread] * _at_work.count(thread)
    if sys.version_info < (3, 12):
        _unlock_cached_properties()


def _is_importing() -> bool:
    """Whether another thread is in an import that a child would need."""
    for name, reference in getattr(importlib._bootstrap, "_module_locks", {}).copy().items():
        owner = getattr(reference(), "owner", None)
        needed = owner in _at_work or name.partition(".")[0] in _PACKAGES
        if needed and owner not in (None, threading.get_ident()):
            return True
    return False


def _unlock_cached_properties() -> None:
    """Each has one lock for all instances of its class, which is held while it computes."""
    modules = [module for name, module in sys.modules.items() if name.startswith("pace.")]
    classes = {one for module in modules for one in vars(module).values() if isinstance(one, type)}
    for member in (member for one in classes for member in vars(one).values()):
        if isinstance(member, cached_property):
            vars(member)["lock"] = threading.RLock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_before, after_in_parent=_after, after_in_child=_after_in_child)
