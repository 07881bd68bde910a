"""The result of one solver on one instance, and the JSON Lines file that keeps them.

The same command resumes a killed run. A result is reused only if the instance's name and content,
its options, the limits, the solver's name and command, and the files that the command names are all
the same. For this solver those files are its sources.
"""

import enum
import fcntl
import json
import os
from dataclasses import asdict, dataclass, replace
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from pace.core.errors import InputError

FORMAT = 1  # a new version must go on reading all earlier ones


class Status(str, enum.Enum):
    SOLVED = "solved"
    WRONG = "wrong"
    INVALID = "invalid"
    CRASHED = "crashed"
    OUT_OF_MEMORY = "out of memory"
    TIMED_OUT = "timed out"


class Limits(NamedTuple):
    timeout: float
    grace: float  # from SIGTERM to SIGKILL
    memory: int


@dataclass(frozen=True)
class Record:
    key: str  # a digest of all that the result depends on
    instance: str
    options: list[str]
    family: str
    solver: str
    command: list[str]  # empty for this solver
    limits: Limits
    heuristic: bool
    optimum: float | None
    best_known: float | None
    status: Status = Status.CRASHED
    value: float | None = None  # of a valid answer
    maximise: bool = False
    vertices: int = 0
    exit_code: int | None = None
    seconds: float = 0.0
    cpu_seconds: float = 0.0
    peak_bytes: int = 0
    note: str = ""

    @property
    def title(self) -> str:
        return " ".join([self.instance, *self.options])

    def against(self, reference: float | None) -> "Record":
        """An exact answer is wrong if a better value is known. Tables round a radius, a root."""
        if self.heuristic or self.value is None or reference is None:
            return self
        value = self.value
        if isinstance(value, float) and {"center", "--problem=center"} & {*self.options}:
            value = round(value, max(-int(Decimal(str(reference)).as_tuple().exponent), 0))
        if value < reference if self.maximise else value > reference:
            return replace(self, status=Status.WRONG, note=f"{self.value}, but {reference} exists")
        return self


class Journal:
    """The results file. Each record is on the disk before the next is awaited."""

    def __init__(self, path: Path) -> None:
        self._file = path.open("a+b")
        try:
            fcntl.flock(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(f"{path}: another tournament is writing to it") from None
        self._file.seek(0)
        self.records: dict[str, Record] = {}
        for number, line in enumerate(self._file.readlines(), 1):
            try:
                self._load(line)
            except (ValueError, TypeError, KeyError, AttributeError) as error:
                self._file.close()
                raise InputError(f"{path}: line {number}: not a result: {error}") from None

    def _load(self, line: bytes) -> None:
        if not line.endswith(b"\n"):  # the last run was killed while writing
            try:
                json.loads(line)
            except ValueError:
                self._file.truncate(self._file.tell() - len(line))
                return
            self._file.write(b"\n")
        if not line.strip():
            return
        fields = json.loads(line)
        if (version := fields.pop("format")) != FORMAT:
            raise ValueError(f"format {version} needs a newer version of pace")
        fields |= {"status": Status(fields["status"]), "limits": Limits(**fields["limits"])}
        self.records[fields["key"]] = Record(**fields)

    def append(self, record: Record) -> None:
        fields = {"format": FORMAT, **asdict(record), "limits": record.limits._asdict()}
        self._file.write(json.dumps(fields).encode() + b"\n")
        self._file.flush()
        os.fsync(self._file.fileno())
        self.records[record.key] = record

    def close(self) -> None:
        self._file.close()
