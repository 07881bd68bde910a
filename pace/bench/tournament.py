"""Plans the jobs, and runs those that the results file lacks: here or on a cluster."""

import hashlib
import itertools
import json
import shutil
from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass, replace
from pathlib import Path

from pace.bench.cases import Case
from pace.bench.harness import Job, run_job
from pace.bench.records import Limits, Record
from pace.parallel.workers import connect

_PACKAGE = Path(__file__).resolve().parent.parent


@dataclass(frozen=True)
class Entry:
    """One solver on one case."""

    case: Case
    blank: Record

    def job(self) -> Job:
        files = {index: path.read_bytes() for index, path in self.case.attachments().items()}
        return Job(self.blank, self.case.path.read_bytes(), files)

    def updated(self, record: Record) -> Record:
        """A stored result, with what the table says today."""
        blank = self.blank
        return replace(
            record, family=blank.family, optimum=blank.optimum, best_known=blank.best_known
        )


def plan(
    cases: Sequence[Case], solvers: Mapping[str, list[str]], exact: Limits, heuristic: Limits
) -> list[list[Entry]]:
    """For each case, an entry per solver."""
    programs = {name: _digest(_program_files(command)) for name, command in solvers.items()}
    rounds = {}
    for case in cases:
        is_heuristic = "--heuristic" in case.options
        limits = heuristic if is_heuristic else exact
        subject = case.name, case.options, _digest([case.path, *case.attachments().values()])
        entries = []
        for name, command in solvers.items():
            facts = json.dumps([subject, name, command, programs[name], limits])
            key = hashlib.sha256(facts.encode()).hexdigest()[:24]
            blank = Record(
                key, case.name, list(case.options), case.family, name, command, limits,
                is_heuristic, case.optimum, case.best_known,
            )  # fmt: skip
            entries.append(Entry(case, blank))
        rounds[subject] = entries
    return list(rounds.values())


def _program_files(command: list[str]) -> list[Path]:
    """The files that a command names, or this solver's sources: a change voids old results."""
    if not command:
        return sorted(_PACKAGE.rglob("*.py"))
    words = [shutil.which(command[0]) or command[0], *command[1:]]
    return [Path(word) for word in words if len(word) < 256 and Path(word).is_file()]


def _digest(paths: Iterable[Path]) -> str:
    digest = hashlib.sha256()
    for path in paths:
        digest.update(path.read_bytes())
    return digest.hexdigest()


def run_locally(entries: Sequence[Entry], jobs: int) -> Iterator[Record]:
    """The threads only wait: each job is a process."""
    pool = ThreadPoolExecutor(jobs)
    try:
        futures = [pool.submit(lambda entry: run_job(entry.job()), entry) for entry in entries]
        for future in as_completed(futures):
            yield future.result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def run_on_cluster(entries: Sequence[Entry], address: str, jobs: int | None) -> Iterator[Record]:
    """Dask runs a lost worker's job again elsewhere, and its future still completes once."""
    client = connect(address)
    import distributed

    with client:
        waiting, running = iter(entries), distributed.as_completed(loop=client.loop)
        while True:
            window = jobs or 2 * max(1, sum(client.nthreads().values()))  # instances can be large
            for entry in itertools.islice(waiting, max(0, window - running.count())):
                running.add(client.submit(run_job, entry.job(), pure=False))
            if running.is_empty():
                return
            yield next(running).result()
