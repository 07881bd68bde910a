"""`pace bench`."""

import shlex
import shutil
import sys
from argparse import Namespace
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress
from rich.table import Table
from rich.text import Text

from pace.bench import export, records, scoring, tournament
from pace.bench.cases import find_cases
from pace.bench.records import Journal, Limits
from pace.cli.exits import Status, note, printable
from pace.core.errors import InputError


def run(options: Namespace) -> Status:
    if sys.platform != "linux":
        raise InputError("pace bench needs Linux, to pin and to measure processes")
    solvers = _solvers(options.solver or ["pace"], local=not options.scheduler)
    baseline = options.baseline or next(iter(solvers))
    if baseline not in solvers:
        raise InputError(f"--baseline must be one of {', '.join(solvers)}")
    cases = find_cases([Path(path) for path in options.paths], options.family)
    entries = tournament.plan(cases, solvers, _limits(options, 1800, 30), _limits(options, 300, 25))
    out = Path(options.out)
    try:
        out.mkdir(parents=True, exist_ok=True)
        journal = Journal(out / "results.jsonl")
    except OSError as error:
        raise InputError(f"{out}: {error.strerror}") from None
    with closing(journal):
        _play([entry for row in entries for entry in row], journal, options)
    rounds = [
        scoring.cross_checked([entry.updated(journal.records[entry.blank.key]) for entry in row])
        for row in entries
    ]
    table = scoring.standings(rounds, baseline)
    export.write_csv(out / "results.csv", rounds)
    export.write_html(out / "report.html", rounds, table, baseline)
    _show(table, baseline)
    note(f"results.jsonl, results.csv and report.html are in {out}")
    return _list_faults(rounds)


def _solvers(entries: Sequence[str], local: bool) -> dict[str, list[str]]:
    solvers: dict[str, list[str]] = {}
    for entry in entries:
        name, _, line = entry.partition("=")
        try:
            command = shlex.split(line)
        except ValueError as error:
            raise InputError(f"--solver {name}: {error}") from None
        if not name or name in solvers or not (command or entry == "pace"):
            raise InputError(
                f"--solver takes NAME=COMMAND with a new name, or 'pace', not {entry!r}"
            )
        if local and command and not shutil.which(command[0]):
            raise InputError(f"--solver {name}: no program {command[0]!r}")
        solvers[name] = command
    return solvers


def _limits(options: Namespace, timeout: float, grace: float) -> Limits:
    grace = grace if options.grace is None else options.grace
    return Limits(float(options.timeout or timeout), float(grace), int(options.memory * 2**30))


def _play(entries: Sequence[tournament.Entry], journal: Journal, options: Namespace) -> None:
    missing = [entry for entry in entries if entry.blank.key not in journal.records]
    if len(missing) < len(entries):
        note(f"resuming: {len(entries) - len(missing)} of {len(entries)} results are there")
    if options.scheduler:
        results = tournament.run_on_cluster(missing, options.scheduler, options.jobs)
    else:
        results = tournament.run_locally(missing, options.jobs or 1)
    columns = *Progress.get_default_columns(), MofNCompleteColumn()
    console = Console(stderr=True)
    with Progress(
        *columns, console=console, refresh_per_second=1, disable=not console.is_terminal
    ) as bar:
        task = bar.add_task("runs", total=len(entries), completed=len(entries) - len(missing))
        for record in results:
            journal.append(record)
            bar.advance(task)


def _show(standings: Sequence[scoring.Standing], baseline: str) -> None:
    caption = Text(f"ratio: time over that of {printable(baseline)}, geometric mean")
    table = Table(*scoring.COLUMNS, box=None, caption=caption)
    for row in standings:
        table.add_row(*(Text(printable(cell)) for cell in row.cells()))
    Console(width=None if sys.stdout.isatty() else 160).print(table)
    sys.stdout.flush()


def _list_faults(rounds: Sequence[scoring.Round]) -> Status:
    faults = []
    for results in rounds:
        for record in results:
            if record.status in (records.Status.WRONG, records.Status.INVALID):
                faults.append(
                    f"{record.solver} on {record.title}: {record.status.value}: {record.note}"
                )
        first, best = results[0], scoring.best_value(results)
        if first.optimum is not None and best != first.optimum:
            faults.append(
                f"{first.title}: the listed optimum {first.optimum} is wrong: {best} exists"
            )
    for fault in faults:
        note(fault)
    return Status.FAILED if faults else Status.DONE
