"""The commands and their flags."""

import argparse
from decimal import Decimal

from pace import __version__
from pace.problems.flags import (
    Parser,
    add_file_flags,
    add_problem_flags,
    add_question_flags,
    not_empty,
    number,
)
from pace.strategy.catalog import EXACT

_EXAMPLES = """A set of vertices dominates a graph if every other vertex has a neighbour in it.

examples:
  pace solve edges.csv > answer.txt            a minimum dominating set
  pace verify edges.csv answer.txt             check it
  pace draw edges.csv answer.txt -o graph.png  look at it
  pace solve --help                            the other problems, limits and weights
"""
_SOLVE = """The answer is the number of chosen vertices, then one per line. Remarks start with 'c'.
The file's format and compression are recognised.

examples:
  pace solve < graph.gr                           as the PACE harness runs it
  pace solve edges.csv --weights costs.txt        the cheapest dominating set
  pace solve huge.txt.gz --time-limit 60 --json   the best set in a minute, with a bound
  pace solve sets.txt --problem hs                a hitting set; each line is a set
  pace solve case118.m --problem power            the fewest PMUs that observe a grid
  pace solve net.mtx --problem partial --budget 5 the five vertices that reach the most
  pace solve towns.csv --problem center --budget 5  five sites, and the least radius

exit status:
  0 proven optimal (--heuristic: valid)   1 internal error   2 bad input
  3 stopped before the proof              4 no solution exists
"""
_BENCH = """examples:
  pace bench instances --timeout 10
  pace bench instances --solver pace --solver 'rc2=python scripts/peer_rc2.py' --baseline rc2

Run the same command again to resume. The status is 1 if any answer is wrong or invalid.
"""


def parser(only: str | None = None) -> argparse.ArgumentParser:
    """If `only` is a command, the others get no flags, which takes milliseconds off its start."""
    top = Parser(
        prog="pace",
        description="An exact solver for domination problems.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    top.add_argument("--version", action="version", version=f"pace {__version__}")
    commands = top.add_subparsers(dest="command", required=True, metavar="COMMAND")
    rows = (
        ("solve", _solve, "find a minimum set, with proof", _SOLVE),
        ("verify", _verify_with_proof, "check a solution against its instance", None),
        ("reduce", _reduce, "write what the rules leave of an instance, for another solver", None),
        ("lift", _lift, "turn a solution of a reduced instance into one of its input", None),
        ("draw", _draw, "draw a solution on its graph or map, or a curve of budgets", None),
        ("bench", _bench, "run solvers on instances under a time limit, and compare them", _BENCH),
        ("compile", lambda command: None, "compile all kernels now and not on first use", None),
    )
    for name, add_flags, summary, epilog in rows:
        command = commands.add_parser(
            name,
            help=summary,
            description=f"{summary.capitalize()}.",
            epilog=epilog,
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,  # or every new flag could break a script
        )
        if only == name or all(only != row[0] for row in rows):
            add_flags(command)
    return top


def _solve(command: argparse.ArgumentParser) -> None:
    command.usage = "%(prog)s [FILE] [flags]"
    command.add_argument("instance", nargs="?", default="-", metavar="FILE", help="default: stdin")
    command.add_argument("--version", action="version", version=f"pace {__version__}")
    add_question_flags(command)

    add = command.add_argument_group("stop early").add_argument
    add("--time-limit", type=number(float, 0), metavar="SECONDS", help="then print the best set")
    heuristic = "improve until SIGTERM or the time limit; status 0"
    add("--heuristic", action="store_true", help=heuristic)
    target = "stop at a solution this good, or at a bound that rules it out"
    add("--target", type=number(Decimal, 0), metavar="VALUE", help=target)
    add("--start", type=not_empty, metavar="FILE", help="a known solution; the answer is no worse")

    add = command.add_argument_group("get more than the set").add_argument
    add("--json", action="store_true", help="print one JSON object, with the bound and the time")
    add("--solutions", type=number(int, 1), metavar="N", help="print up to N optimal solutions")
    add("--proof", metavar="NAME.pbp", help="write a certificate, and its formula as NAME.opb")
    served = "write each client's nearest site and its distance, as .csv or .geojson"
    add("--assignments", type=not_empty, metavar="FILE", help=served)
    add("-v", "--verbose", action="store_true", help="report rules, engines and times on stderr")

    add = command.add_argument_group("steer the search").add_argument
    add("--jobs", type=number(int, 1), metavar="N", help="work on N cores (default: 1)")
    add("--scheduler", metavar="ADDRESS", help="work on this Dask cluster")
    add("--seed", type=number(int, 0), default=0, metavar="N", help="for all random choices")
    engines = f"use this method wherever it applies: {', '.join(EXACT)}"
    add("--engine", choices=EXACT, metavar="NAME", help=engines)
    tuning = "override a figure of the plan, for experiments; repeatable. The names may change"
    add("--option", action="append", default=[], metavar="NAME=VALUE", help=tuning)
    add_file_flags(command)


def _verify(command: argparse.ArgumentParser) -> None:
    command.add_argument("instance", metavar="INSTANCE")
    command.add_argument(
        "solution", metavar="SOLUTION", help="as 'pace solve' prints it; - is stdin"
    )
    add_problem_flags(command)


def _verify_with_proof(command: argparse.ArgumentParser) -> None:
    command.add_argument("--proof", metavar="NAME.pbp", help="check that it is optimal, too")
    _verify(command)


def _bench(command: argparse.ArgumentParser) -> None:
    add, positive = command.add_argument, number(float, 0.001)
    add("paths", nargs="+", metavar="PATH", help="files, folders, or folders with an expected.tsv")
    add("--solver", action="append", metavar="NAME=COMMAND", help="repeatable; 'pace' is this one")
    add("--baseline", metavar="NAME", help="for the ratios (default: the first solver)")
    add("--family", action="append", default=[], metavar="NAME", help="only these; repeatable")
    add("--timeout", type=positive, metavar="SECONDS", help="default: 1800, or 300 if heuristic")
    add("--grace", type=number(float, 0), metavar="SECONDS", help="until SIGKILL (30, or 25)")
    add("--memory", type=positive, default=16, metavar="GB", help="the cap (default: 16)")
    add("--jobs", type=number(int, 1), metavar="N", help="runs at a time (default: 1 here)")
    add("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    add("--out", default="bench-results", metavar="DIR", help="default: bench-results")


def _reduce(command: argparse.ArgumentParser) -> None:
    command.add_argument("instance", nargs="?", default="-", metavar="FILE", help="default: stdin")
    command.add_argument("--to", choices=("hgr", "wcnf", "lp"), default="hgr", help="default: hgr")
    command.add_argument("--map", type=not_empty, metavar="FILE", help="write it for 'pace lift'")
    limit = "then the rules stop where they are"
    command.add_argument("--time-limit", type=number(float, 0), metavar="SECONDS", help=limit)
    add_problem_flags(command)


def _lift(command: argparse.ArgumentParser) -> None:
    command.add_argument("map", metavar="FILE", help="as 'pace reduce --map' wrote it")
    solution = "as 'pace solve' prints it, or a MaxSAT solver; - is stdin"
    command.add_argument("solution", metavar="SOLUTION", help=solution)


def _draw(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("instance", metavar="INSTANCE")
    solution = "as 'pace solve' prints it; - is stdin. A range of budgets can do without"
    add("solution", nargs="?", metavar="SOLUTION", help=solution)
    add("-o", "--output", required=True, metavar="PICTURE", help=".png or .svg")
    add("--time-limit", type=number(float, 0), metavar="SECONDS", help="for solving such a range")
    add_problem_flags(command)
