"""`pace lift`."""

from argparse import Namespace

from pace.cli.exits import Status, complain, write
from pace.core.errors import InputError
from pace.formats.files import content_of
from pace.formats.reduced import parse_reduced_solution
from pace.formats.solution import format_solution, opened_list
from pace.problems.maps import parse_map


def run(options: Namespace) -> Status:
    content = content_of(options.map)
    try:
        way_back = parse_map(content)
    except InputError as error:
        raise InputError(f"{options.map}: {error}") from None
    with opened_list(options.solution) as text:
        try:
            chosen = way_back.lift(parse_reduced_solution(text, way_back.reduced.size), first=1)
        except InputError as error:
            return complain(f"invalid solution: {error}", Status.FAILED)
    write(format_solution(way_back.labels, chosen))
    return Status.DONE
