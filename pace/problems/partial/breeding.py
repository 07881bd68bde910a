"""A memetic search: annealing makes new solutions, and an exact solve crosses two of them.

Two good solutions each get some districts right. Among the sites of both, the integer program
takes the better of each in milliseconds.
"""

import itertools
from collections.abc import Generator
from dataclasses import replace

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
import os
P=lambda n,d: float(os.environ.get(n,d))

_POPULATION = int(P('POP',8))
_HOTTEST = P('H0',0.005), P('H1',0.03)  # a run starts between these, as shares of the worth per pick ...
_COOLING = P('COOL',20)  # ... and falls by this factor
_FIRST_STEPS, _MOST_STEPS, _GROWTH = 200, P('ST',3000), 1.3  # of a run, for each pick
_CORE = int(P('CORE',40))  # candidates for each pick, in every other run
_SPARE_SLOTS = 1.25  # times the picks, since cheaper ones may be more
_CROSSING = 0.15  # the most effort for one
_MOST_ENTRIES = 2**24  # of the annealer's matrix


def search(demands: Demands, ranking: Array, rate: float, bounds: Bounds, run: Run) -> Search:
    """`ranking` has the candidates that may be of use, the likeliest first."""
    rng, picks = np.random.default_rng(run.seed), max(len(bounds.best), 1)
    slots = demands.budget if demands.are_counted else int(_SPARE_SLOTS * picks) + 2
    unit = (int(demands.sizes.sum()) - bounds.upper // demands.step) / picks
    charge = 0.0 if demands.are_counted else P('RATE',0.7)*rate / max(demands.allowance, 1)
    annealers = []
    for size in sorted({min(most, len(ranking), _MOST_ENTRIES // slots) for most in (_CORE * picks, len(ranking))}):
        names = np.union1d(ranking[:size], bounds.best)
        part = demands.only(names).merged()
        annealer = Annealer(part.instance, part.sizes, part.allowance, charge, slots, run.seed + size)
        annealers.append((names, annealer))
    population, steps = [bounds.best], float(_FIRST_STEPS)
    for names, annealer in itertools.cycle(annealers):
        parent = population[rng.integers(len(population))]
        heat = unit * np.exp(rng.uniform(*np.log(_HOTTEST)))
        start = np.flatnonzero(np.isin(names, parent))
        found = yield from annealer.run(start, (heat, heat / _COOLING), int(steps * picks))
        bounds.offer(child := _filled(demands, names[found]))
        mate = population[rng.integers(len(population))]
        bounds.offer(child := (yield from _crossed(demands, child, mate, run)))
        _admit(population, child, demands)
        if P('XB',1): bounds.offer((yield from _crossed(demands, child, bounds.best, run)))
        steps = min(steps * _GROWTH, _MOST_STEPS)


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
    spent = 0.0
    if len(names) > max(len(one), len(other)):
        budget = run.budget
        search = ilp.search(part, bounds.best, bounds.offer, lambda bound: bounds.prove(min(bound, bounds.upper)), budget)
        for effort in (own := bounds.until_closed(search)):
            yield effort
            if (spent := spent + effort) > _CROSSING:
                own.close()
    return names[bounds.best]


def _admit(population: list[Array], child: Array, demands: Demands) -> None:
    """A child replaces the most similar member if it is better, which keeps the others diverse."""
    shared = [len(np.intersect1d(child, member)) for member in population]
    twin = int(np.argmax(shared))
    if len(population) < _POPULATION and shared[twin] < P('SIM',0.7)*len(child):
        population.append(child)
    elif demands.cost(child) < demands.cost(population[twin]):
        population[twin] = child
