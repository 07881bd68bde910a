"""The flags that state a problem. `solve`, `verify`, `reduce` and `draw` share them."""

import argparse
import math
from collections.abc import Callable
from contextlib import suppress
from decimal import Decimal
from functools import partial
from typing import Any, NoReturn

from pace.core.errors import InputError
from pace.core.result import Number
from pace.formats.catalog import BY_NAME, FORMATS
from pace.formats.options import Radius
from pace.problems.catalog import PROBLEMS

_MOST_BUDGETS = 10_000
_ALL = Decimal("1e2100")  # more than any weights add up to


class Parser(argparse.ArgumentParser):
    """A parser whose errors are one line, like all others."""

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see '{self.prog} --help')")


def add_problem_flags(parser: argparse.ArgumentParser) -> None:
    add_question_flags(parser)
    add_file_flags(parser)


def add_question_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("state the problem").add_argument
    problems = f"{', '.join(PROBLEMS)}; default: ds for a graph, hs for sets"
    add("--problem", choices=PROBLEMS, metavar="NAME", help=problems)
    weights = "a vertex and its weight per line; others weigh 1, whatever the instance says"
    add("--weights", **_FILE, help=weights)
    add("--include", **_FILE, help="vertices that must be chosen, one per line")
    add("--exclude", **_FILE, help="vertices that must not be chosen")

    add = parser.add_argument_group("place sensors, guards and backups").add_argument
    add("--distance", type=number(int, 0), metavar="K", help="ds: dominate within K steps")
    add("--total", action="store_true", help="ds: chosen vertices need a chosen neighbour too")
    add("--redundant", action="store_true", help="stay a solution after the loss of any one vertex")

    times = "cover each demand so often; a FILE, or a column of the clients, is as for --weights"
    add("--times", type=_number_or_name, metavar="N|FILE", help=times)
    add("--cap-times", action="store_true", help="a demand needs at most the options that it has")
    penalty = "a demand may stay unmet at this price for each missing time"
    add("--penalty", type=_number_or_name, metavar="X|FILE", help=penalty)

    add = parser.add_argument_group("locate sites for clients").add_argument
    add("--radius", type=_radius, metavar="R", help="a site reaches clients within R, or as in 2km")
    add(
        "--budget",
        type=_budget,
        metavar="K",
        help="partial, center: choose at most K vertices, or with --weights spend at most K;"
        " 1..20 or 10..100:10 gives a table for several",
    )
    add("--coverage", metavar="FRACTION", help="partial: the fewest that dominate this share")
    add("--demand-weights", **_FILE, help="partial: a client, vertex or set and its worth per line")
    add("--sites", **_FILE, help="the points or vertices that may be chosen, if not all")
    length = "of a graph's edges: distances are shortest paths"
    add("--length", type=not_empty, metavar="COLUMN", help=length)

    add = parser.add_argument_group("place PMUs (--problem power or weak-power)").add_argument
    add("--non-propagating", **_FILE, help="the buses with an injection")
    add("--all-propagating", action="store_true", help="ignore a grid's injections")
    add("--ext-grid-injects", action="store_true", help="count the external grid as one")


def add_file_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("read the file (only needed where a message asks)").add_argument
    either = argparse.BooleanOptionalAction
    formats = "; ".join(f"{', '.join(row.names)}: {row.description}" for row in FORMATS)
    add("--format", choices=BY_NAME, metavar="NAME", help=formats)
    add(
        "--label",
        type=not_empty,
        metavar="ATTRIBUTE",
        help="call nodes or points by this, not by their id",
    )
    add("--encoding", type=not_empty, metavar="NAME", help="the code page of names, such as cp1250")
    add_name = partial(add, type=not_empty)
    add_name(
        "--columns",
        metavar="A,B[,C]",
        help="by name or number: what is chosen, what is covered and the distance, or an edge's"
        " ends, or a point's X,Y or ID,X,Y; A+B joins two columns into one name",
    )
    add_name("--weight-column", metavar="NAME", help="of a weights file; or NAMES,WEIGHTS")
    add("--rows", choices=("sites", "clients"), help="which side the rows of a matrix are")
    add("--row-names", action=either, help="whether a matrix's first column names its rows")
    add("--decimal", choices=("point", "comma"), help="the decimal mark, where 1.400 fits both")
    add_name("--split", metavar="MARK", help="cells list names with this between; or 'none'")
    add_name("--sheet", metavar="NAME", help="of a workbook")
    add("--header", action=either, help="whether a table's first row names its columns")
    add("--directed", action="store_true", default=None, help="a vertex dominates its successors")
    add(
        "--undirected",
        action="store_false",
        default=None,
        dest="directed",
        help="... or all neighbours",
    )
    add("--zero-based", action="store_true", help="a numbered format counts from 0")
    add("--ignore-count", action="store_true", help="accept another number of lines than announced")


def not_empty(name: str) -> str:
    """An unset variable of the shell must not pass for a flag that was left out."""
    if not name:
        raise argparse.ArgumentTypeError("the name is empty")
    return name


_FILE: dict[str, Any] = {"type": not_empty, "metavar": "FILE"}


def _number_or_name(text: str) -> Decimal | str:
    try:
        Decimal(not_empty(text))
    except ArithmeticError:
        return text
    return Decimal(number(Decimal, 0)(text))


def _radius(text: str) -> Radius:
    try:
        return Radius.parsed(text)
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def _budget(text: str) -> Number | list[Number]:
    parse, (first, dots, rest) = number(Decimal, 0), text.partition("..")
    if not dots:
        return _plain(parse(text))
    last, _, given = rest.partition(":")
    low, high, step = map(parse, (first, last, given or "1"))
    with suppress(ArithmeticError):
        if step and low <= high < low + _MOST_BUDGETS * step and not last.startswith("."):
            return [_plain(low + index * step) for index in range(1 + int((high - low) // step))]
    expected = f"LOW..HIGH or LOW..HIGH:STEP, for at most {_MOST_BUDGETS:,} budgets"
    raise argparse.ArgumentTypeError(f"expected {expected}, not {text!r}")


def _plain(budget: Decimal) -> int | Decimal:
    budget = min(budget, _ALL)
    return int(budget) if budget == budget.to_integral_value() else budget


def number(kind: Callable[[str], Any], least: float) -> Callable[[str], Any]:
    """The type of a flag that takes a finite number."""

    def parse(text: str) -> Any:
        try:
            if least <= (value := kind(text)) < math.inf:
                return value
        except (ValueError, ArithmeticError):
            pass
        what = "a whole number" if kind is int else "a number"
        raise argparse.ArgumentTypeError(f"expected {what} of at least {least:g}, not {text!r}")

    return parse
