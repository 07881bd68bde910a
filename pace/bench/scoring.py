"""PACE's scores, and the table of a tournament."""

import statistics
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from pace.bench.records import Record, Status

Round = Sequence[Record]  # all solvers on one instance
COLUMNS = (
    "family",
    "solver",
    "solved",
    "median s",
    "total s",
    "ratio",
    "score",
    "peak MB",
    "failures",
)


@dataclass(frozen=True)
class Standing:
    """One solver on one family."""

    family: str
    solver: str
    instances: int
    solved: int
    median: float
    total: float
    ratio: float
    score: float | None  # the mean over the heuristic runs
    peak_bytes: int
    failures: Counter[str]

    def cells(self) -> list[str]:
        return [
            self.family,
            self.solver,
            f"{self.solved}/{self.instances}",
            f"{self.median:.2f}",
            f"{self.total:.1f}",
            f"{self.ratio:.3g}",
            "" if self.score is None else f"{self.score:.4f}",
            f"{self.peak_bytes / 2**20:.0f}",
            ", ".join(f"{count} {status}" for status, count in self.failures.items()),
        ]


def best_value(records: Round) -> float | None:
    """The best value that the table or any valid answer has."""
    values = [records[0].optimum, records[0].best_known, *(record.value for record in records)]
    best = max if any(record.maximise for record in records) else min
    return best((value for value in values if value is not None), default=None)


def cross_checked(records: Round) -> list[Record]:
    return [record.against(best_value(records)) for record in records]


def charged_seconds(record: Record) -> float:
    """A run that failed counts as the time limit."""
    return record.seconds if record.status == Status.SOLVED else record.limits.timeout


def heuristic_score(record: Record, best: float | None) -> float:
    """((u - k) / (u - k*))^2 for u = min(n, 2k*), and 0 from k = u on."""
    if record.status != Status.SOLVED or record.value is None or best is None:
        return 0.0
    if record.value == best:
        return 1.0
    useless = min(record.vertices, 2 * best)
    return (
        ((useless - record.value) / (useless - best)) ** 2 if best < record.value < useless else 0.0
    )


def standings(rounds: Sequence[Round], baseline: str) -> list[Standing]:
    """Each family's ranking, then the overall one: by score or number solved, ties by time."""
    families: dict[str, list[Round]] = {}
    for records in rounds:
        families.setdefault(records[0].family, []).append(records)
    groups = sorted(families.items()) + [("all", list(rounds))] * (len(families) > 1)
    table = []
    for family, members in groups:
        rows = [_standing(family, members, seat, baseline) for seat in range(len(members[0]))]
        table += sorted(rows, key=lambda row: (-(row.score or 0), -row.solved, row.total))
    return table


def _standing(family: str, rounds: Sequence[Round], seat: int, baseline: str) -> Standing:
    own = [records[seat] for records in rounds]
    base = [record for records in rounds for record in records if record.solver == baseline]
    seconds = [charged_seconds(record) for record in own]
    ratios = [time / charged_seconds(other) for time, other in zip(seconds, base, strict=True)]
    scores = [
        heuristic_score(records[seat], best_value(records))
        for records in rounds
        if records[seat].heuristic
    ]
    failures = Counter(record.status.value for record in own if record.status != Status.SOLVED)
    return Standing(
        family=family,
        solver=own[0].solver,
        instances=len(own),
        solved=len(own) - failures.total(),
        median=statistics.median(seconds),
        total=sum(seconds),
        ratio=statistics.geometric_mean(ratios),
        score=statistics.fmean(scores) if scores else None,
        peak_bytes=max(record.peak_bytes for record in own),
        failures=failures,
    )
