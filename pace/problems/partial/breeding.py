"""A memetic search: annealing makes new solutions, and an exact solve crosses two of them.

Two good solutions each get some districts right. Among the sites of both, the integer program
takes the better of each in milliseconds.
"""

import itertools
from collections.abc import Generator, Iterator
from contextlib import closing

import numpy as np

from pace.compiled.jit import Array
from pace.core.bounds import Bounds
from pace.core.budget import Search
from pace.core.run import Run
from pace.heuristics import max_coverage
from pace.heuristics.annealing import Annealer
from pace.heuristics.coverage import start_from
from pace.problems.partial import ilp
from pace.problems.partial.demands import Demands

_POPULATION, _ALIKE = 4, 0.7  # a child with less than this share of each member's picks may join it
_OWN_PARENT = 0.7  # the share of children that are crossed with it, and not with any member
_HOTTEST = 0.003, 0.03  # a run starts between these, as shares of the worth per pick ...
_COOLING = 30  # ... and falls by this factor
_FIRST_STEPS, _MOST_STEPS, _GROWTH = 200, 1200, 1.3  # of a run, for each pick
_CORE = 40  # candidates for each pick, in every other run
_SPARE_SLOTS = 1.25  # times the picks, since cheaper ones may be more
_CHARGE = 0.7  # of the LP's multiplier for the budget; at all of it, money would be left over
_CROSSING = 0.15  # the most effort for one
_MOST_ENTRIES = 2**24  # of an annealer's matrix


def search(demands: Demands, ranking: Array, rate: float, bounds: Bounds, run: Run) -> Search:
    """`ranking` has the candidates that may be of use, the likeliest first."""
    rng, picks = np.random.default_rng(run.seed), max(len(bounds.best), 1)
    per_pick = max(int(demands.sizes.sum()) - bounds.upper // demands.step, 1) / picks
    population, steps = [bounds.best], float(_FIRST_STEPS)
    for names, annealer in itertools.cycle(_annealers(demands, ranking, rate, bounds.best, rng)):
        parent, mate = (population[at] for at in rng.integers(len(population), size=2))
        heat = per_pick * np.exp(rng.uniform(*np.log(_HOTTEST)))
        start = np.flatnonzero(np.isin(names, parent))
        found = yield from annealer.run(start, (heat, heat / _COOLING), int(steps * picks))
        bounds.offer(child := _filled(demands, names[found]))
        child = yield from _crossed(
            demands, child, parent if rng.random() < _OWN_PARENT else mate, run
        )
        bounds.offer(child)
        _admit(population, child, demands)
        steps = min(steps * _GROWTH, _MOST_STEPS)


def _annealers(
    demands: Demands, ranking: Array, rate: float, best: Array, rng: np.random.Generator
) -> Iterator[tuple[Array, Annealer]]:
    """Annealers for the core problem and the whole, with their candidates, where they fit."""
    slots, charge = demands.budget, 0.0
    if not demands.are_counted:
        slots, charge = (
            int(_SPARE_SLOTS * len(best)) + 2,
            _CHARGE * rate / max(demands.allowance, 1),
        )
    most = min(len(ranking), _MOST_ENTRIES // slots)
    for size in sorted({min(_CORE * slots, most), most}) if slots**2 < _MOST_ENTRIES else ():
        part = demands.only(names := np.union1d(ranking[:size], best)).merged()
        seed = int(rng.integers(2**62))
        yield names, Annealer(part.instance, part.sizes, part.allowance, charge, slots, seed)


def _filled(demands: Demands, chosen: Array) -> Array:
    if demands.are_counted and len(chosen) == demands.budget:
        return chosen
    start_from(coverage := demands.coverage(), chosen, droppable=False)
    return max_coverage.greedy(coverage, demands.allowance)


def _crossed(demands: Demands, one: Array, other: Array, run: Run) -> Generator[float, None, Array]:
    """The best among the picks of both, if that is found soon."""
    names = np.union1d(one, other)
    part = demands.only(names).merged()
    bounds = Bounds(part, np.searchsorted(names, one))
    bounds.offer(np.searchsorted(names, other))
    if len(names) > max(len(one), len(other)):
        spent = 0.0
        with closing(
            ilp.search(part, bounds.best, bounds.offer, bounds.prove, run.budget)
        ) as steps:
            for effort in steps:
                yield effort
                if bounds.closed or (spent := spent + effort) > _CROSSING:
                    break
    return names[bounds.best]


def _admit(population: list[Array], child: Array, demands: Demands) -> None:
    """A child replaces the most similar member if it is better, which keeps the others diverse."""
    shared = [len(np.intersect1d(child, member)) for member in population]
    twin = int(np.argmax(shared))
    if len(population) < _POPULATION and shared[twin] < _ALIKE * len(child):
        population.append(child)
    elif demands.cost(child) < demands.cost(population[twin]):
        population[twin] = child
