"""Set multicover with a requirement of 2: solutions that survive the loss of any one vertex.

A set is hit twice if and only if it is still hit without any one of its members. Large sets give
many such subsets, so the candidates that are forced or never needed are removed first.
"""

import numpy as np

from pace.compiled import csr
from pace.compiled.csr import Csr
from pace.compiled.jit import Array
from pace.core.errors import InputError
from pace.core.instance import Instance, from_options, mask_of
from pace.core.ranks import ranks
from pace.core.result import Outcome
from pace.core.run import Run
from pace.formats.limits import MAX_BUILT
from pace.heuristics import greedy
from pace.pipeline.fixing import fix
from pace.pipeline.weights import solve_any_weights
from pace.problems.terms import Terms
from pace.reduce.local import IDLE, SUBSUMED, apply_local_rules
from pace.strategy import thresholds


def doubled(instance: Instance) -> Instance:
    ascending = csr.transpose(instance.covers, instance.demands)
    return from_options(without_each(ascending), instance.candidates, weights=instance.weights)


def without_each(sets: Csr) -> Csr:
    """For each member of each set, the other members."""
    if (sets.sizes().astype(float) ** 2).sum() > MAX_BUILT:
        raise InputError(f"too large: the limit for redundancy is {MAX_BUILT:,} pairs within sets")
    copies = csr.picked(sets, sets.owners())
    others = copies.items != np.repeat(sets.items, copies.sizes())
    return Csr(csr.starts_of(copies.sizes() - 1), copies.items[others])


def solve_twice(instance: Instance, terms: Terms, run: Run) -> Outcome:
    """Every demand has two options that are not excluded."""
    return run.starting_from(
        lambda: greedy_answer(instance, terms, 2), lambda run: _solve_doubled(instance, terms, run)
    )


def greedy_answer(instance: Instance, terms: Terms, need: int) -> Outcome:
    """Each demand has `need` options that are not excluded. The bound pays its price as often."""
    allowed = np.flatnonzero(~terms.exclude)
    if terms.exclude.any():
        instance = instance.restrict(allowed, np.arange(instance.demands))
    chosen = terms.include.copy()
    chosen[allowed] |= greedy.greedy_cover(greedy.shortened(instance)[0], need)
    bound = need * greedy.packing_bound(instance)
    return Outcome(np.flatnonzero(chosen), int(terms.weights[chosen].sum()), bound)


def _solve_doubled(instance: Instance, terms: Terms, run: Run) -> Outcome | None:
    """None if the time runs out while the instance is built."""
    sets, taken = _among(instance.options, ~terms.exclude), terms.include.copy()
    taken[csr.picked(sets, np.flatnonzero(sets.sizes() == 2)).items] = True
    needs = 2 - np.bincount(sets.owners(), taken[sets.items], sets.height)
    sets, needs = _among(csr.picked(sets, np.flatnonzero(needs > 0)), ~taken), needs[needs > 0]
    useful = _best_two_layers(
        from_options(sets, instance.candidates, weights=instance.weights), run
    )
    if run.budget.expired:
        return None
    once, twice = (
        _among(csr.picked(sets, np.flatnonzero(needs == need)), useful) for need in (1, 2)
    )
    whole = from_options(
        csr.stacked(once, without_each(twice)), instance.candidates, weights=instance.weights
    )
    rest, lift = fix(whole, taken, ~useful & ~taken)
    return None if run.budget.expired else lift(solve_any_weights(rest, run.after(lift)))


def _among(sets: Csr, allowed: Array) -> Csr:
    return csr.select(sets, np.arange(sets.height), np.where(allowed, np.arange(len(allowed)), -1))


def _best_two_layers(instance: Instance, run: Run) -> Array:
    """A mask of the candidates that no other replaces, and of those that only these replace.

    Any further one is replaced by two. If both are chosen it is spare, and else it is swapped.
    """
    ranked = instance._replace(weights=ranks(instance.weights))
    useful, rules = np.zeros(instance.candidates, np.bool_), frozenset((IDLE, SUBSUMED))
    for _ in range(2):
        others = np.flatnonzero(~useful)
        rest = ranked.restrict(others, np.flatnonzero(ranked.covered_by(~useful)))
        budget = run.budget.share(thresholds.REDUNDANT_RULES)
        step = apply_local_rules(rest, budget, run.report, rules)[1]
        useful |= mask_of(others[step.kept], len(useful))
    return useful
