"""The integer program: minimise the worth of the y_d, with y_d + the x of d's options >= 1."""

from collections.abc import Callable

import numpy as np

from pace.compiled import csr
from pace.compiled.jit import Array
from pace.core.budget import Budget, Search
from pace.core.instance import mask_of
from pace.problems.partial.demands import Demands
from pace.strategy import thresholds


def search(
    demands: Demands,
    start: Array,
    offer: Callable[[Array], None],
    prove: Callable[[int], None],
    budget: Budget,
) -> Search:
    """An offer may cost a little too much."""
    from pace.backends.highs import Model

    instance, size = demands.instance, demands.instance.candidates
    own, options = np.arange(instance.demands), instance.options
    owners, items = np.append(options.owners(), own), np.append(options.items, size + own)
    rows = csr.from_pairs(owners, items, instance.demands)
    # Worth and costs are rounded down to moderate numbers, or HiGHS's tolerances could hide a unit.
    step, cost_step = (
        max(1, -(-int(one.max(initial=1)) // thresholds.MIP_WEIGHT))
        for one in (demands.worth, demands.costs)
    )
    model = Model(np.append(np.zeros(size), demands.worth // step), integers=size)
    model.add_rows(rows, np.ones(len(rows.items)), lower=np.ones(rows.height))
    fees, allowance = (demands.costs // cost_step).astype(float), float(demands.budget // cost_step)
    model.add_rows(csr.from_lists([range(size)]), -fees, lower=np.array([-allowance]))
    first = mask_of(start, size)
    yield from model.minimise(
        np.append(first, ~instance.covered_by(first)).astype(float),
        lambda values: offer(np.flatnonzero(values[:size] > 0.5)),
        lambda bound: prove(bound * step),
        budget,
        heuristics=False,
    )
