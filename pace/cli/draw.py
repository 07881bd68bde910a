"""`pace draw`."""

import os
from argparse import Namespace
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from pace.cli.exits import Status, note, printable, tell
from pace.compiled.jit import Array
from pace.core.errors import InputError
from pace.core.notes import held_notes
from pace.distances.reach import as_graph, within
from pace.formats.curve import parse_curve, percent
from pace.formats.solution import opened_list, parse_solution
from pace.problems.base import Problem
from pace.problems.loading import load_problem
from pace.problems.partial.problem import Partial
from pace.problems.power import PowerDomination
from pace.verify import observation

_MOST_VERTICES = 100_000


def run(options: Namespace) -> Status:
    path = Path(options.output)
    if path.suffix.lower() not in (".png", ".svg"):
        raise InputError(f"{path}: the picture's name must end in .png or .svg")
    if not find_spec("matplotlib"):
        raise InputError("pace draw needs the extra 'plot': pip install '.[plot]' in the checkout")
    is_curve = isinstance(options.budget, list)
    if options.solution is None and not is_curve:
        raise InputError("the following arguments are required: SOLUTION (see 'pace draw --help')")
    if options.time_limit is not None and options.solution is not None:
        raise InputError("--time-limit applies only to a range of budgets that is not solved yet")
    problem = load_problem(options.instance, options, takes_range=True, tell=tell)
    name = printable(Path(options.instance).name)
    try:
        if is_curve:
            _draw_curve(problem, options, name, path)
        else:
            _draw_solution(problem, options.solution, options.radius, name, path)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    return Status.DONE


def _draw_curve(problem: Problem, options: Namespace, name: str, path: Path) -> None:
    from pace.drawing.curve import draw_curve
    from pace.solving.curve import curve, points_of
    from pace.solving.settings import Settings

    if options.solution is None:
        settings = Settings(time_limit=options.time_limit, progress=os.isatty(2))
        points = points_of(problem, budgets := options.budget, curve(problem, budgets, settings))
    else:
        with opened_list(options.solution) as text:
            points = parse_curve(text)
    total = float(problem.in_units(problem.trivial_bound)) if problem.maximise else None
    draw_curve(points, total, name, path)


def _draw_solution(problem: Problem, solution: str, radius: Any, name: str, path: Path) -> None:
    labels, metric = problem.source.labels, problem.source.distances
    is_map = metric is not None and metric.clients.coordinates is not None
    if len(labels) > _MOST_VERTICES and not is_map:
        raise InputError(f"too large to draw: the limit is {_MOST_VERTICES:,} vertices")
    with opened_list(solution) as text:
        chosen = problem.mask(parse_solution(text, labels))
    if fault := problem.fault(chosen):
        note(f"pace: note: the solution is invalid: {fault}")
    if is_map:
        with held_notes():  # the reader has given them
            amount = radius and radius.measured_in(metric and metric.unit)
        return _draw_map(problem, chosen, amount, name, path)
    from pace.drawing.picture import draw

    source, reached, reasons = problem.source, problem.reached(chosen), None
    if metric is not None and radius is None and reached.all():
        source = as_graph(within(metric, float(problem.in_units(problem.value(chosen)))))
    if isinstance(problem, PowerDomination):
        reasons = observation(problem.source, chosen, problem.propagating, problem.weak)
    draw(
        source, chosen, reached, f"{name}: {chosen.sum()} of {len(labels)} vertices", path, reasons
    )


def _draw_map(problem: Problem, chosen: Array, radius: Any, name: str, path: Path) -> None:
    from pace.drawing.map import draw_map

    assert problem.source.distances
    title, population = f"{name}: {chosen.sum()} site{'s' * int(chosen.sum() != 1)}", None
    if radius is None:
        radius = problem.in_units(problem.value(chosen)) if chosen.any() else 0
    if isinstance(problem, Partial):
        title += f", {percent(problem.share(chosen))} of the demand covered"
        if not problem.worth.are_counts:
            population = (problem.worth.weights * problem.worth.unit).astype(float)
    reached = problem.reached(chosen)
    draw_map(problem.source.distances, chosen, reached, float(radius), population, title, path)
