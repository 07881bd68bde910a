"""`pace reduce`."""

from argparse import Namespace

import numpy as np

from pace.cli.exits import Status, tell, write
from pace.core.errors import InputError
from pace.core.run import Run
from pace.formats.limits import MAX_BUILT
from pace.formats.reduced import format_reduced
from pace.pipeline import stages
from pace.pipeline.fixing import fix
from pace.problems.explicit import Covering
from pace.problems.loading import load_problem
from pace.structure.expansion import expanded, expanded_arcs


def run(options: Namespace) -> Status:
    problem = load_problem(options.instance, options, tell=tell)
    if not isinstance(problem, Covering):
        raise InputError("pace reduce applies only to --problem ds, hs, set-cover, vc")
    terms = problem.terms
    rest, lifts = problem.fixed()
    if terms.weights.dtype == object or rest.weights.dtype == object:
        raise InputError("the weights have too many digits for another solver: round them")
    rest, gratis = fix(rest, rest.weights == 0, np.zeros(rest.candidates, np.bool_))
    reduced, trail = stages.shrink(rest, Run())
    offset = sum(step.offset for step in (*lifts, gratis, trail))
    if options.to != "lp":
        if expanded_arcs(reduced) > max(MAX_BUILT, reduced.arcs):
            raise InputError(f"the {options.to} format would take too many sets: use --to lp")
        reduced = expanded(reduced)
    # The user's own weights where they are whole numbers, and else their multiples.
    reduced = reduced._replace(weights=reduced.weights.astype(object) * terms.unit.numerator)
    scaled = "" if terms.unit.denominator == 1 else f" / {terms.unit.denominator}"
    remarks = (
        f"offset {problem.in_units(offset)}",
        f"input's optimum = {'-' * (terms.sign < 0)}this optimum{scaled} + offset",
    )
    write(format_reduced(reduced, options.to, remarks))
    return Status.DONE
