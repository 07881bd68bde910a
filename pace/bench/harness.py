"""Runs one job, on whatever machine it was sent to, and verifies the answer."""

import fcntl
import itertools
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from pace.bench.records import Limits, Record, Status
from pace.core.errors import InputError
from pace.formats.solution import parse_solution
from pace.formats.text.unpack import unpacked
from pace.problems.flags import Parser, add_problem_flags
from pace.problems.loading import load_problem

_SUPERVISOR = Path(__file__).with_name("supervisor.py")
_OWN_TIME_LIMIT = 3  # the exit status of `pace solve` without a proof
_OUT_OF_MEMORY = ("out of memory", "MemoryError", "bad_alloc")


@dataclass(frozen=True)
class Job:
    """All that a worker needs: it shares no files with the tournament."""

    record: Record  # to be filled in
    content: bytes
    attachments: dict[int, bytes]  # index of an option -> the file that it names


def run_job(job: Job) -> Record:
    with tempfile.TemporaryDirectory(prefix="pace-bench-") as name:
        folder, record = Path(name), job.record
        options = list(record.options)
        for index, content in job.attachments.items():
            options[index] = str(folder / f"option-{index}")
            Path(options[index]).write_bytes(content)
        try:
            (folder / "stdin").write_bytes(unpacked(job.content))
            command = record.command or [sys.executable, "-m", "pace", "solve"]
            measured = _supervise([*command, *options], folder, record.limits)
            if "error" in measured:
                return replace(record, status=Status.CRASHED, note=measured["error"])
            return _judge(replace(record, **measured), options, folder)
        except InputError as error:
            cause = str(error).removeprefix(f"{folder / 'stdin'}: ")
            raise InputError(f"{record.instance}: {cause}") from None


def _supervise(command: list[str], folder: Path, limits: Limits) -> dict[str, Any]:
    streams = {name: str(folder / name) for name in ("stdin", "stdout", "stderr")}
    with _free_core() as core:
        order = json.dumps({"command": command, "core": core, **streams, **limits._asdict()})
        with subprocess.Popen(
            [sys.executable, "-I", "-S", _SUPERVISOR, order],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            start_new_session=True,
        ) as supervisor:
            assert supervisor.stdout
            return json.loads(supervisor.stdout.read() or '{"error": "the supervisor was killed"}')


@contextmanager
def _free_core() -> Iterator[int]:
    """Reserve the core with the fewest jobs, of all tournaments and workers on this machine."""
    folder = Path(tempfile.gettempdir(), f"pace-cores-{os.getuid()}")
    folder.mkdir(mode=0o700, exist_ok=True)
    for crowd in itertools.count():
        for core in sorted(os.sched_getaffinity(0), reverse=True):
            with open(folder / f"{core}-{crowd}", "a") as lock:
                try:
                    fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
                except BlockingIOError:
                    continue
                yield core
                return


def _judge(record: Record, options: list[str], folder: Path) -> Record:
    output, last_words = (folder / "stdout").read_bytes(), _last_line(folder / "stderr")
    late = record.seconds >= record.limits.timeout
    if record.peak_bytes > record.limits.memory:
        return replace(record, status=Status.OUT_OF_MEMORY)
    if record.exit_code == _OWN_TIME_LIMIT and output:
        return replace(record, status=Status.TIMED_OUT)
    if late and (record.exit_code or not output.strip()):
        return replace(record, status=Status.TIMED_OUT)
    if record.exit_code:
        starved = any(words in last_words for words in _OUT_OF_MEMORY)
        status = Status.OUT_OF_MEMORY if starved else Status.CRASHED
        return replace(record, status=status, note=last_words)
    record = _verify(record, options, folder / "stdin", output)
    if record.status == Status.SOLVED and late and not record.heuristic:
        record = replace(record, status=Status.TIMED_OUT)
    return record.against(record.optimum if record.optimum is not None else record.best_known)


def _verify(record: Record, options: list[str], instance: Path, output: bytes) -> Record:
    parser = Parser(prog="pace solve", allow_abbrev=False)
    add_problem_flags(parser)
    problem = load_problem(str(instance), parser.parse_known_args(options)[0])
    maximise = problem.maximise == (problem.terms.sign > 0)
    record = replace(record, vertices=len(problem.source.labels), maximise=maximise)
    try:
        chosen = problem.mask(parse_solution(output, problem.source.labels))
    except InputError as error:
        return replace(record, status=Status.INVALID, note=str(error))
    if fault := problem.fault(chosen):
        return replace(record, status=Status.INVALID, note=fault)
    value = problem.in_units(problem.value(chosen))
    return replace(
        record, status=Status.SOLVED, value=value if isinstance(value, int) else float(value)
    )


def _last_line(path: Path) -> str:
    with path.open("rb") as file:
        file.seek(max(0, path.stat().st_size - 2000))
        return file.read().decode(errors="replace").strip().rpartition("\n")[2][:200]
