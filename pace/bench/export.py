"""The CSV file and the HTML report. Whatever a user named stays text in both."""

import csv
from collections.abc import Iterable, Sequence
from html import escape
from pathlib import Path

from pace.bench import plots
from pace.bench.records import Record, Status
from pace.bench.scoring import COLUMNS, Round, Standing, best_value, heuristic_score
from pace.formats.text.spreadsheet import inert

_STYLE = """
body { font: 14px system-ui, sans-serif; margin: 2em auto; max-width: 1160px; color: #222; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: .25em .9em; border-bottom: 1px solid #ddd; text-align: left; }
svg { font-size: 12px; max-width: 100%; }
"""


def write_csv(path: Path, rounds: Sequence[Round]) -> None:
    rows = [_row(record, best_value(records)) for records in rounds for record in records]
    with path.open("w", newline="", encoding="utf-8", errors="backslashreplace") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows({key: inert(cell) for key, cell in row.items()} for row in rows)


def _row(record: Record, best: float | None) -> dict[str, object]:
    return {
        "instance": record.instance,
        "options": " ".join(record.options),
        "family": record.family,
        "solver": record.solver,
        "status": record.status.value,
        "value": record.value,
        "best": best,
        "score": round(heuristic_score(record, best), 6) if record.heuristic else None,
        "seconds": round(record.seconds, 3),
        "cpu_seconds": round(record.cpu_seconds, 3),
        "peak_mb": round(record.peak_bytes / 2**20),
        "note": record.note,
    }


def write_html(
    path: Path, rounds: Sequence[Round], table: Sequence[Standing], baseline: str
) -> None:
    solvers = [record.solver for record in rounds[0]]
    base = solvers.index(baseline)
    scatters = [plots.scatter(rounds, seat, base) for seat in range(len(solvers)) if seat != base]
    limits = " and ".join(sorted({f"{records[0].limits.timeout:g} s" for records in rounds}))
    details = ([records[0].title, records[0].family, *map(_verdict, records)] for records in rounds)
    page = f"""<!doctype html>
<html lang="en"><meta charset="utf-8"><title>pace bench</title><style>{_STYLE}</style>
<h1>Tournament</h1>
<p>{len(rounds)} instances, with a limit of {limits} each. A failed run counts as the limit.
The ratio is the geometric mean of a solver's time over that of {escape(baseline)}.</p>
{_table(COLUMNS, (row.cells() for row in table))}
<h2>Times</h2>
{plots.cactus(rounds)}{"".join(scatters)}
<h2>Instances</h2>
{_table(["instance", "family", *solvers], details)}
</html>
"""
    path.write_text(page, encoding="utf-8", errors="backslashreplace")


def _verdict(record: Record) -> str:
    if record.status == Status.SOLVED:
        return f"{record.value} in {record.seconds:.2f} s"
    return f"{record.status.value}: {record.note}" if record.note else record.status.value


def _table(head: Iterable[str], rows: Iterable[Iterable[str]]) -> str:
    def line(tag: str, cells: Iterable[str]) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>\n"

    return f"<table>{line('th', head)}{''.join(line('td', row) for row in rows)}</table>"
