"""`pace draw`."""

from argparse import Namespace
from importlib.util import find_spec
from pathlib import Path

from pace.cli.exits import Status, note, printable
from pace.core.errors import InputError
from pace.formats.files import opened
from pace.formats.solution import parse_solution
from pace.problems.loading import load_problem
from pace.problems.power import PowerDomination
from pace.verify import observation

_MOST_VERTICES = 100_000


def run(options: Namespace) -> Status:
    path = Path(options.output)
    if path.suffix.lower() not in (".png", ".svg"):
        raise InputError(f"{path}: the picture's name must end in .png or .svg")
    if not find_spec("matplotlib"):
        raise InputError("pace draw needs the extra 'plot': pip install '.[plot]' in the checkout")
    from pace.drawing.picture import draw

    problem = load_problem(options.instance, options)
    labels = problem.source.labels
    if len(labels) > _MOST_VERTICES:
        raise InputError(f"too large to draw: the limit is {_MOST_VERTICES:,} vertices")
    with opened(options.solution) as text:
        chosen = problem.mask(parse_solution(text, labels))
    if fault := problem.fault(chosen):
        note(f"pace: note: the solution is invalid: {fault}")
    title = f"{printable(Path(options.instance).name)}: {chosen.sum()} of {len(labels)} vertices"
    reasons = None
    if isinstance(problem, PowerDomination):
        reasons = observation(problem.source, chosen, problem.propagating, problem.weak)
    try:
        draw(problem.source, chosen, problem.reached(chosen), title, path, reasons)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    return Status.DONE
