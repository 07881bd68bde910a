"""`pace reduce`."""

from argparse import Namespace

import numpy as np

from pace.cli.exits import Status, tell, write
from pace.core.errors import InputError
from pace.core.result import Outcome
from pace.core.run import Run
from pace.formats.reduced import format_reduced
from pace.pipeline import stages
from pace.pipeline.fixing import fix
from pace.problems.explicit import Covering
from pace.problems.loading import load_problem


def run(options: Namespace) -> Status:
    problem = load_problem(options.instance, options, tell=tell)
    if not isinstance(problem, Covering):
        raise InputError("pace reduce applies only to --problem ds, hs, set-cover, vc")
    terms = problem.terms
    if terms.weights.dtype == object:
        raise InputError("the weights have too many digits for another solver: round them")
    gratis = (terms.weights == 0) & ~terms.exclude
    rest, lift = fix(problem.instance(), terms.include | gratis, terms.exclude)
    reduced, trail = stages.shrink(rest, Run())
    offset = lift(Outcome(np.empty(0, np.int64), trail.offset, 0)).value
    # The user's own weights where they are whole numbers, and else their multiples.
    reduced = reduced._replace(weights=reduced.weights.astype(object) * terms.unit.numerator)
    scaled = "" if terms.unit.denominator == 1 else f" / {terms.unit.denominator}"
    remarks = (
        f"offset {problem.in_units(offset)}",
        f"input's optimum = this optimum{scaled} + offset",
    )
    write(format_reduced(reduced, options.to, remarks))
    return Status.DONE
