"""From the flags of `pace.flags` and a file to a problem."""

from argparse import Namespace

from pace.core.errors import InputError
from pace.core.inputs import Hypergraph
from pace.formats.files import read_instance
from pace.problems.base import Problem
from pace.problems.covering import Covering


def load_problem(path: str, flags: Namespace) -> Problem:
    source = read_instance(path)
    if flags.problem and (flags.problem == "hs") != isinstance(source, Hypergraph):
        raise InputError(f"--problem {flags.problem} does not fit the file's header")
    return Covering(source)
