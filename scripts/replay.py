"""Records the tasks of a run that is split as for many workers, and replays them for any number.

python scripts/replay.py instance.gr --alone 500 --overhead 0.01
"""

import argparse
import heapq
import pickle
import time
from collections.abc import Callable
from concurrent.futures import Future, ProcessPoolExecutor
from typing import Any, NamedTuple

from pace.core.run import Run
from pace.core.subtree import Subtree
from pace.parallel.workers import Workers
from pace.problems.flags import add_problem_flags
from pace.problems.loading import load_problem

WORKERS = 16, 64, 256


class Record(NamedTuple):
    seconds: float
    after: set[int]  # the tasks that left its subtrees


class Recorder(ProcessPoolExecutor):
    def __init__(self, processes: int) -> None:
        super().__init__(processes)
        self.log: list[tuple[Any, Future[Any]]] = []
        self.first_task = 0.0  # on the clock

    def submit(self, function: Callable[..., Any], /, *arguments: Any, **_: Any) -> Future[Any]:
        self.first_task = self.first_task or time.monotonic()
        self.log.append((pickle.loads(arguments[-1]), super().submit(function, *arguments)))
        return self.log[-1][1]

    def records(self) -> list[Record]:
        records: list[Record] = []
        source: dict[tuple[Any, ...], int] = {}
        for task, future in self.log:
            if not future.cancelled() and (reply := future.result()):
                given = [_name(task.key, subtree) for subtree in task.subtrees]
                after = {source[name] for name in given if name in source}
                source |= {_name(task.key, subtree): len(records) for subtree in reply.rest}
                records.append(Record(reply.seconds, after))
        return records


def _name(piece: str, subtree: Subtree) -> tuple[Any, ...]:
    return piece, tuple(subtree.taken.tolist()), tuple(subtree.banned.tolist()), subtree.same_pairs


def makespan(records: list[Record], workers: int, overhead: float, handling: float) -> float:
    """A free worker gets the earliest recorded task among those whose subtrees are there."""
    later: list[list[int]] = [[] for _ in records]
    for index, record in enumerate(records):
        for earlier in record.after:
            later[earlier].append(index)
    blocked, earliest = [len(record.after) for record in records], [0.0] * len(records)
    coming = [(0.0, index) for index, count in enumerate(blocked) if not count]
    ready: list[int] = []
    free, now = [0.0] * workers, 0.0
    while ready or coming:
        now = max(now, free[0], 0.0 if ready else coming[0][0])
        while coming and coming[0][0] <= now:
            heapq.heappush(ready, heapq.heappop(coming)[1])
        index, now = heapq.heappop(ready), now + handling
        end = now + overhead + records[index].seconds
        heapq.heapreplace(free, end)
        for other in later[index]:
            blocked[other], earliest[other] = blocked[other] - 1, max(earliest[other], end)
            if not blocked[other]:
                heapq.heappush(coming, (earliest[other], other))
    return max(free)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("instance")
    parser.add_argument("--alone", type=float, required=True, help="the seconds that one job takes")
    parser.add_argument("--overhead", type=float, default=0.01, help="of a task's round trip")
    parser.add_argument("--handling", type=float, default=0.002, help="of the scheduler, per task")
    parser.add_argument("--processes", type=int, default=2)
    parser.add_argument("--split-for", type=int, default=64, help="workers")
    add_problem_flags(parser)
    options = parser.parse_args()
    with Recorder(options.processes) as recorder:
        run = Run(workers=Workers(options.split_for, recorder))
        problem = load_problem(options.instance, options)
        began = time.monotonic()
        outcome = problem.solve(run)
    records, before = recorder.records(), recorder.first_task - began
    work = sum(record.seconds for record in records)
    print(f"{outcome.bound} to {outcome.value}: {len(records)} tasks of {work:.0f} s together")
    for workers in WORKERS:
        seconds = before + makespan(records, workers, options.overhead, options.handling)
        print(f"{workers}: {seconds:.1f} s, efficiency {options.alone / workers / seconds:.0%}")


if __name__ == "__main__":
    main()
