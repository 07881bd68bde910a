"""A first attempt on a small instance, which needs nothing compiled.

It is made whether or not the kernels are in the cache, so that the answer is the same either way.
"""

import time
from contextlib import closing

import numpy as np

from pace.compiled.jit import Array
from pace.core.bounds import Bounds
from pace.core.budget import Search
from pace.core.instance import Instance, mask_of
from pace.core.result import Outcome
from pace.core.run import Run

_ATTEMPT = 0.15  # its effort, which is about 0.08 s
_ATTEMPT_SHARE = 0.5  # of the time left, at most
_ATTEMPT_SIZE, _ATTEMPT_DEMANDS, _ATTEMPT_ARCS = 600, 4800, 12_000  # the largest instance for it
_FIRST_CORE, _NEXT_CORE = 0.02, 0.06  # it ends if a core takes more effort than this


def attempt(instance: Instance, run: Run) -> Outcome | None:
    """An optimum, if MaxSAT finds one with little effort. Any weights will do."""
    large = instance.candidates > _ATTEMPT_SIZE or instance.arcs > _ATTEMPT_ARCS
    if run.engine or large or instance.demands > _ATTEMPT_DEMANDS:
        return None
    if not instance.is_plain:  # cores are slow to find under cardinality constraints
        return None
    from pace.engines import maxsat
    from pace.structure.packing import cliques_of

    run.report.log("plan for a small instance: maxsat first, briefly")
    began, bounds = time.perf_counter(), Bounds(instance, np.arange(instance.candidates))
    with closing(maxsat.search(instance, bounds, cliques_of(instance))) as search:
        seconds = _ATTEMPT_SHARE * run.budget.remaining
        budget = run.budget.at_most(seconds, _ATTEMPT)
        budget.spend_on(_while_promising(search, bounds))
    run.report.add_engine("attempt", int(bounds.closed), time.perf_counter() - began)
    if not bounds.closed:
        return None
    return Outcome(_without_idle(instance, bounds.best), bounds.upper, bounds.lower)


def _while_promising(search: Search, bounds: Bounds) -> Search:
    """Stop when a core is slow to come, since the later ones take longer still."""
    patience, reached = _FIRST_CORE, None
    for effort in search:
        if reached is not None and bounds.lower > reached:
            patience = _NEXT_CORE
        patience, reached = patience - effort, bounds.lower
        if patience < 0:
            return
        yield effort


def _without_idle(instance: Instance, chosen: Array) -> Array:
    """Candidates that cost nothing stay only where they are needed."""
    mask = mask_of(chosen, instance.candidates)
    for candidate in chosen[instance.weights[chosen] == 0]:
        mask[candidate] = False
        mask[candidate] = not instance.covered_by(mask).all()
    return np.flatnonzero(mask)
