"""`pace reduce`."""

from argparse import Namespace
from pathlib import Path

from pace.cli.exits import Status, tell, write
from pace.core.budget import Budget
from pace.core.errors import InputError
from pace.core.run import Run
from pace.formats.limits import MAX_BUILT
from pace.formats.reduced import format_reduced
from pace.problems.loading import check_output, load_problem
from pace.problems.maps import format_map
from pace.problems.presolved import presolved
from pace.structure.expansion import expanded, expanded_arcs


def run(options: Namespace) -> Status:
    budget = Budget.of(options.time_limit)
    problem = load_problem(options.instance, options, tell=tell)
    if problem.terms.weights.dtype == object:
        raise InputError("the weights have too many digits for another solver: round them")
    if options.map:
        check_output("--map", options.map, options)
    reduced, way_back, offset, sign = presolved(problem, Run(budget))
    if options.to != "lp":
        if expanded_arcs(reduced) > max(MAX_BUILT, reduced.arcs):
            raise InputError(f"the {options.to} format would take too many sets: use --to lp")
        reduced = expanded(reduced)
    # The user's own weights where they are whole numbers, and else their multiples.
    unit = problem.terms.unit
    reduced = reduced._replace(weights=reduced.weights.astype(object) * unit.numerator)
    optimum = "this optimum" + f" / {unit.denominator}" * (unit.denominator > 1)
    total = f"{optimum} + offset" if sign > 0 else f"offset - {optimum}"
    text = format_reduced(reduced, options.to, (f"offset {offset}", f"input's optimum = {total}"))
    if options.map:
        try:
            Path(options.map).write_bytes(format_map(way_back))
        except OSError as error:
            raise InputError(f"{options.map}: {error.strerror}") from None
    write(text)
    return Status.DONE
