"""Whether kernels go through our own driver or through plain Numba.

The driver gives the fast start, but rests on Numba's internals. Plain Numba takes over when that
is asked for, when Numba is newer than those tested, and when the driver fails. Asking is cheap,
and imports neither Numba nor NumPy.

The reason that pace gives is one of these:
- `PACE_PLAIN_NUMBA is set` -> to anything but `0`. Use it if the driver crashes the process
- `version ... is newer than those tested` -> Numba is 0.69 or later
- `the driver failed with ...` -> it raised an error while compiling or loading, or a test kernel,
  which it runs before it compiles any other, gave a wrong result

In plain mode, compiling, starting and searching all take longer. `pace compile` fills the cache of
the mode that it runs in. Plain mode uses Numba's cache: `__pycache__` beside each module, or the
user's cache folder for `numba`, or `NUMBA_CACHE_DIR`. Numba reads only a folder that it can also
write, and keeps the files of earlier versions of pace. They can be deleted at any time.
"""

import os
import sys
from contextlib import suppress
from functools import cache
from importlib.machinery import PathFinder

NEWEST_TESTED = (0, 68)  # Numba's major and minor version

_failure: str | None = None


def remark() -> str | None:
    """The line for `-v` in plain mode, with the reason. None while the driver serves."""
    if os.environ.get("PACE_PLAIN_NUMBA", "0") not in ("", "0"):
        return "plain Numba: PACE_PLAIN_NUMBA is set"
    version = getattr(sys.modules.get("numba"), "__version__", None) or _installed_version()
    if tuple(int(part) for part in version.split(".")[:2] if part.isdecimal()) > NEWEST_TESTED:
        return f"plain Numba: version {version} is newer than those tested"
    return _failure


def is_plain() -> bool:
    return remark() is not None


def give_up_driver(error: Exception) -> None:
    """Use plain mode from now on. The kernels that the driver has loaded stay in use."""
    global _failure
    cause = f"{type(error).__name__}: {error}".splitlines()[0]
    _failure = f"plain Numba: the driver failed with {cause}"


def is_from_a_signal(error: Exception) -> bool:
    """Whether the caller's signal handler raised it, as on a timeout. No fallback may hide that."""
    import signal
    from traceback import walk_tb

    handlers = [getattr(signal.getsignal(one), "__code__", None) for one in signal.valid_signals()]
    return any(frame.f_code in handlers for frame, _ in walk_tb(error.__traceback__))


@cache
def _installed_version() -> str:
    """Empty if only importing Numba would tell."""
    numba = PathFinder.find_spec("numba")
    if numba and numba.origin:
        path = os.path.join(os.path.dirname(numba.origin), "_version.py")
        with suppress(OSError), open(path, "rb") as file:
            return file.read().partition(b'"version": "')[2].partition(b'"')[0].decode()
    return ""
