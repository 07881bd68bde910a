"""The table that a range of budgets gives."""

import json
from collections.abc import Sequence
from typing import NamedTuple

from pace.core.errors import InputError
from pace.core.result import Number
from pace.formats.text.encoding import decoded

_COLUMNS = ("budget", "value", "bound", "covered", "optimal")


class Point(NamedTuple):
    budget: Number
    value: Number
    bound: Number
    share: float
    optimal: bool


def format_curve(points: Sequence[Point]) -> str:
    rows = [_COLUMNS] + [
        (*map(str, point[:3]), percent(point.share), "yes" if point.optimal else "no")  # type: ignore[list-item]
        for point in points
    ]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "".join("  ".join(map(str.rjust, row, widths)) + "\n" for row in rows)


def percent(share: float) -> str:
    """Only all of the demand is 100%."""
    return f"{share if share == 1 else min(share, 0.9999):.2%}"


def parse_curve(text: bytes) -> list[Point]:
    """The table, or the lines of `--json`."""
    points = []
    for number, line in enumerate(decoded(text).split("\n"), 1):
        try:
            if line.startswith("{"):
                own = json.loads(line)
                figures = (float(own[key]) for key in ("budget", "value", "bound", "coverage"))
                points.append(Point(*figures, bool(own["optimal"])))  # type: ignore[call-arg]
            elif (cells := tuple(line.split())) and cells != _COLUMNS and cells[0] != "c":
                budget, value, bound, share, optimal = cells
                figures = (float(cell) for cell in (budget, value, bound, f"{share[:-1]}e-2"))
                points.append(Point(*figures, optimal == "yes"))  # type: ignore[call-arg]
        except (ValueError, KeyError, TypeError):
            raise InputError(f"line {number}: expected the table that a range of budgets gives") from None
    if not points:
        raise InputError("the table has no rows")
    return points
