"""Draws the tournaments in docs/results: `python scripts/chart.py docs/chart.png`"""

import sys
from collections import defaultdict
from contextlib import closing
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pace.bench.records import Journal, Record, Status
from pace.bench.scoring import cross_checked
from pace.drawing.style import CHOSEN, OTHER, save

RESULTS = Path(__file__).resolve().parent.parent / "docs" / "results"
TITLES = {"pace2025": "PACE 2025 exact track, a sample", "covering": "Covering benchmarks"}
STYLES = {
    "pace": (CHOSEN, "-"),
    "CP-SAT": (OTHER, "--"),
    "RC2": ("#555555", ":"),
    "HiGHS": ("#009e73", "-."),
}
_FIRST_SECOND = 0.1


def rounds_of(path: Path) -> list[list[Record]]:
    """All solvers on each instance. An answer that another one beats is marked wrong."""
    rounds = defaultdict(list)
    with closing(Journal(path)) as journal:
        for record in journal.records.values():
            rounds[record.title].append(record)
    return [cross_checked(records) for records in rounds.values()]


def solved_times(rounds: list[list[Record]]) -> dict[str, list[float]]:
    times: dict[str, list[float]] = {record.solver: [] for record in rounds[0]}
    for record in (record for records in rounds for record in records):
        if record.status == Status.SOLVED:
            times[record.solver].append(record.seconds)
    return {solver: sorted(seconds) for solver, seconds in times.items()}


def draw(axes: Axes, rounds: list[list[Record]], title: str) -> None:
    limit, times = rounds[0][0].limits.timeout, solved_times(rounds)
    for solver in sorted(times, key=lambda solver: -len(times[solver])):
        count, (colour, line) = len(times[solver]), STYLES[solver]
        steps = [_FIRST_SECOND, *times[solver], limit], [*range(count + 1), count]
        axes.step(*steps, where="post", color=colour, linestyle=line, label=f"{solver}: {count}")
    axes.set(xscale="log", xlim=(_FIRST_SECOND, limit), ylim=(0, None), title=title)
    axes.set(xlabel="seconds on one core", ylabel=f"proven optimal, of {len(rounds)}")
    axes.xaxis.set_major_formatter("{x:g}")
    axes.locator_params(axis="y", integer=True)
    axes.grid(alpha=0.25)
    axes.legend(frameon=False, loc="upper left", fontsize=8, handlelength=1.4, borderpad=0)


if __name__ == "__main__":
    figure = Figure((8, 2.7), layout="constrained")
    for axes, (name, title) in zip(figure.subplots(1, len(TITLES)), TITLES.items(), strict=True):
        draw(axes, rounds_of(RESULTS / f"{name}.jsonl"), title)
    save(figure, Path(sys.argv[1]))
