"""The table that a range of budgets gives."""

import json
from collections.abc import Sequence
from typing import NamedTuple

from pace.core.errors import InputError
from pace.core.result import Number
from pace.formats.text.encoding import decoded

_COLUMNS = ("budget", "value", "bound", "covered", "optimal")
_KEYS = ("budget", "value", "bound", "coverage", "optimal")


class Point(NamedTuple):
    budget: Number
    value: Number
    bound: Number
    share: float
    optimal: bool


def format_curve(points: Sequence[Point]) -> str:
    rows = [_COLUMNS] + [
        (*map(str, point[:3]), percent(point.share), "yes" if point.optimal else "no")
        for point in points
    ]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "".join("  ".join(map(str.rjust, row, widths)) + "\n" for row in rows)


def percent(share: float) -> str:
    """The share as a percentage, which is 100% only for all of the demand."""
    return f"{share if share == 1 else min(share, 0.9999):.2%}"


def parse_curve(text: bytes) -> list[Point]:
    """The table, or the lines of `--json`."""
    points = []
    for number, line in enumerate(decoded(text).split("\n"), 1):
        try:
            if line.startswith("{"):
                own = json.loads(line)
                budget, value, bound, share, optimal = (own[key] for key in _KEYS)
            elif (cells := tuple(line.split())) and cells != _COLUMNS and cells[0] != "c":
                budget, value, bound, share, word = cells
                share, optimal = float(share.removesuffix("%")) / 100, word == "yes"
            else:
                continue
            points.append(Point(float(budget), float(value), float(bound), share, optimal))
        except (ValueError, KeyError, TypeError):
            raise InputError(
                f"line {number}: expected the table that a range of budgets gives"
            ) from None
    if not points:
        raise InputError("the table has no rows")
    return points
