"""The rules alone, for another solver."""

from dataclasses import replace

import numpy as np

from pace.core.instance import Instance
from pace.core.ranks import ranks
from pace.core.run import Run
from pace.pipeline import stages
from pace.pipeline.fixing import fix
from pace.reduce.local import COMPARING, apply_local_rules
from pace.reduce.trail import Step


def presolve(instance: Instance, run: Run) -> tuple[Instance, list[Step]]:
    """What is left has positive weights, of any length."""
    rest, weightless = fix(instance, instance.weights == 0, np.zeros(instance.candidates, np.bool_))
    first = Step.keeping(instance.candidates, *weightless)
    if rest.weights.dtype == object:
        reduced, step = by_ranks(rest, run)
        return reduced, [first, step]
    # Other solvers lose more by the weaker LP of an expanded demand than the rules gain.
    reduced, trail = stages.shrink(rest, replace(run, goal=None, hint=None), beyond_pairs=False)
    return reduced, [first, *trail]


def by_ranks(instance: Instance, run: Run) -> tuple[Instance, Step]:
    """Run the rules that only compare weights on their ranks, for weights beyond 64 bits."""
    ranked = instance._replace(weights=ranks(instance.weights))
    rest, step = apply_local_rules(ranked, run.budget, run.report, COMPARING)
    weights, offset = instance.weights[step.kept], instance.cost(step.taken)
    return rest._replace(weights=weights), step._replace(offset=offset)
