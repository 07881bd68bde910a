"""`pace verify`."""

from argparse import Namespace

from pace.cli.exits import Status, complain, write
from pace.core.errors import InputError
from pace.formats.files import opened
from pace.formats.solution import parse_solution
from pace.problems.loading import load_problem


def run(options: Namespace) -> Status:
    problem = load_problem(options.instance, options)
    with opened(options.solution) as text:
        try:
            chosen = problem.mask(parse_solution(text, problem.source.labels))
        except InputError as error:
            return complain(f"invalid solution: {error}", Status.FAILED)
    if fault := problem.fault(chosen):
        return complain(f"invalid solution: {fault}", Status.FAILED)
    write(f"valid: value {problem.in_units(problem.value(chosen))}\n")
    return Status.DONE
