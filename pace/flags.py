"""The flags that state a problem. `solve`, `verify` and `bench` all understand them."""

import argparse
from typing import NoReturn

from pace.core.errors import InputError

PROBLEMS = ("ds", "hs")


class Parser(argparse.ArgumentParser):
    """A parser whose errors are one line, like all others."""

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see '{self.prog} --help')")


def add_problem_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the problem")
    group.add_argument("--problem", choices=PROBLEMS, help="default: what the header says")
