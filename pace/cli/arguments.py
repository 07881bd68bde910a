"""The commands and their flags."""

import argparse
from typing import NoReturn

from pace import __version__
from pace.core.errors import InputError


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see '{self.prog} --help')")


def parser() -> argparse.ArgumentParser:
    top = _Parser(prog="pace", description="An exact solver for domination problems.")
    top.add_argument("--version", action="version", version=f"pace {__version__}")
    commands = top.add_subparsers(dest="command", required=True)
    solve = commands.add_parser("solve", help="find a minimum set")
    solve.add_argument("instance", nargs="?", default="-", metavar="FILE")
    solve.add_argument("--seed", type=int, default=0)
    solve.add_argument("--engine")
    solve.add_argument("--json", action="store_true")
    solve.add_argument("-v", "--verbose", action="store_true")
    verify = commands.add_parser("verify", help="check a solution")
    verify.add_argument("instance")
    verify.add_argument("solution")
    return top
