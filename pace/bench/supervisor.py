"""Runs one command as the PACE harness does, and prints what it measured as JSON.

This is a program of its own, with nothing but the standard library. It is small, so that the
command's peak memory is its own. It adopts the command's orphans, so that none can hide. And it
watches its stdin, so that it still cleans up when the tournament is killed.
"""

import contextlib
import ctypes
import json
import os
import select
import signal
import subprocess
import sys
import time
from typing import Any

_SET_CHILD_SUBREAPER = 36
_POLL = 0.05


def supervise(job: dict[str, Any]) -> dict[str, Any]:
    ctypes.CDLL(None).prctl(_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    wakeup, alarm = os.pipe2(os.O_NONBLOCK | os.O_CLOEXEC)
    signal.set_wakeup_fd(alarm, warn_on_full_buffer=False)
    signal.signal(signal.SIGCHLD, lambda number, frame: None)
    began = time.monotonic()
    child = _start(job)
    pending = [(job["timeout"], signal.SIGTERM), (job["timeout"] + job["grace"], signal.SIGKILL)]
    peak = 0
    while not (ended := os.wait4(child.pid, os.WNOHANG))[0]:
        elapsed = time.monotonic() - began
        if pending and elapsed >= pending[0][0]:
            os.kill(child.pid, pending.pop(0)[1])
        pause = min(_POLL, max(0.0, pending[0][0] - elapsed)) if pending else _POLL
        ready = select.select([sys.stdin.fileno(), wakeup], [], [], pause)[0]
        if wakeup in ready:
            os.read(wakeup, 4096)
            continue
        peak = max(peak, sum(map(_resident, _descendants())))
        if ready or peak > job["memory"]:
            os.kill(child.pid, signal.SIGKILL)
    seconds = time.monotonic() - began
    child.returncode = os.waitstatus_to_exitcode(ended[1])
    _kill_descendants()
    return {
        "exit_code": child.returncode,
        "seconds": seconds,
        "cpu_seconds": os.times().children_user + os.times().children_system,
        "peak_bytes": max(peak, ended[2].ru_maxrss * 1024),
    }


def _start(job: dict[str, Any]) -> "subprocess.Popen[bytes]":
    with (
        open(job["stdin"], "rb") as source,
        open(job["stdout"], "wb") as out,
        open(job["stderr"], "wb") as err,
    ):
        return subprocess.Popen(
            job["command"],
            stdin=source,
            stdout=out,
            stderr=err,
            preexec_fn=lambda: os.sched_setaffinity(0, {job["core"]}),
        )


def _descendants() -> list[int]:
    children: dict[int, list[int]] = {}
    for name in filter(str.isdigit, os.listdir("/proc")):
        with contextlib.suppress(OSError, IndexError), open(f"/proc/{name}/stat", "rb") as file:
            parent = int(file.read().rpartition(b")")[2].split()[1])
            children.setdefault(parent, []).append(int(name))
    found = [os.getpid()]
    for process in found:
        found += children.pop(process, [])
    return found[1:]


def _resident(process: int) -> int:
    try:
        with open(f"/proc/{process}/statm") as file:
            return int(file.read().split()[1]) * os.sysconf("SC_PAGE_SIZE")
    except (OSError, IndexError):
        return 0


def _kill_descendants() -> None:
    while processes := _descendants():
        for process in processes:
            with contextlib.suppress(ProcessLookupError):
                os.kill(process, signal.SIGKILL)
        with contextlib.suppress(ChildProcessError):
            os.wait()


if __name__ == "__main__":
    try:
        measured = supervise(json.loads(sys.argv[1]))
    except OSError as error:
        measured = {"error": str(error)}
    with contextlib.suppress(BrokenPipeError):
        os.write(1, json.dumps(measured).encode())
