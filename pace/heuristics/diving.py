"""Lagrangian diving, then large-neighbourhood search, after Caprara, Fischetti and Toth (1999).

A dive fixes the candidates of highest LP value and solves the LP of the rest again, until all is
covered. Refining frees some neighbouring picks and lets the Lagrangian tree replace them. Both work
on a *core problem*: a few options of least reduced cost for each demand.
"""

import random
from collections.abc import Generator
from contextlib import closing

import numpy as np

from pace.compiled.jit import Array
from pace.core.bounds import Bounds
from pace.core.budget import Search
from pace.core.instance import Instance, mask_of
from pace.engines.lagrange.root import Root
from pace.engines.lagrange.tree import Tree

_CORE = 30  # options per demand
_STEP = 0.05  # of the picks that are left, which a dive takes between two LP solves
_NEARLY_ONE = 0.97  # a value from which a candidate is taken in any case
_PENALTY_SCALE, _SWEEPS = 0.1, 20  # for each LP solve of a dive
_NOISE = 1.1  # a dive multiplies the values by random factors up to this
_FIRST_RELEASE, _LEAST_RELEASED, _MOST_RELEASED = 12.0, 4, 200  # picks in a neighbourhood
_GROWTH, _SHRINKING = 1.04, 0.96  # of that size, after a complete search and after another
_WARM_PENALTIES = 0.5, 0.2  # the penalties' scale in each round on a neighbourhood
_NEIGHBOURHOOD_EFFORT = 4e-3  # for the tree
_MOST_REFINED = 5_000_000  # arcs, since each neighbourhood is cut out in linear time
_SECONDS_PER_RELEASE = 2e-5
_SET_UP = 8e-4  # the effort of cutting out a part, besides its arcs
_SECONDS_PER_ARC = 1e-8


def search(root: Root, bounds: Bounds, seed: int) -> Search:
    yield from root.settle(bounds)
    yield from dive(root, bounds, seed)
    if root.piece.arcs <= _MOST_REFINED:
        yield from refine(root, bounds, seed)


def dive(root: Root, bounds: Bounds, seed: int) -> Search:
    """Take the candidates of highest value, solve the LP of what they leave, and so on."""
    rng, piece, taken = np.random.default_rng(seed), root.piece, []
    part, names = root.part(root.core_problem(_CORE), root.needs)
    while (part.piece.options.sizes() >= part.needs).all():  # a root with cuts may lack options
        yield _SET_UP + part.improve(_PENALTY_SCALE, _SWEEPS) + _SECONDS_PER_ARC * part.piece.arcs
        values = part.lp.values
        count = max(1, int(_STEP * values.sum()), int(np.count_nonzero(values > _NEARLY_ONE)))
        picks = _disjoint(
            part.piece, np.argsort(-values * rng.uniform(1, _NOISE, len(values)))[:count]
        )
        taken.append(names[picks])
        if (missing := part.piece.missing(picks)).max() <= 0:
            return bounds.offer(_without_spares(piece, np.concatenate(taken)))
        part, kept = part.part(~picks, missing)
        names = names[kept]


def _disjoint(piece: Instance, order: Array) -> Array:
    """A mask of the listed candidates that share no demand with an earlier one."""
    rank = np.full(piece.candidates, len(order))
    rank[order] = np.arange(len(order))
    first = np.minimum.reduceat(rank[piece.options.items], piece.options.starts[:-1])
    later = rank[piece.options.items] > np.repeat(first, piece.options.sizes())
    return mask_of(order, piece.candidates) & ~mask_of(piece.options.items[later], piece.candidates)


def _without_spares(piece: Instance, chosen: Array) -> Array:
    """Drop the redundant picks, the heaviest first."""
    mask, options = mask_of(chosen, piece.candidates), piece.options
    excess = -piece.missing(mask)
    needed = mask_of(options.items[np.repeat(excess == 0, options.sizes())], piece.candidates)
    spare = chosen[~needed[chosen]]
    for candidate in spare[np.argsort(-piece.weights[spare], kind="stable")]:
        if (excess[piece.covers.at(candidate)] > 0).all():
            excess[piece.covers.at(candidate)] -= 1
            mask[candidate] = False
    return np.flatnonzero(mask)


def refine(root: Root, bounds: Bounds, seed: int) -> Search:
    """For ever release some neighbouring picks, and let the tree choose others that cost no more.

    A neighbourhood grows while the tree finishes it.
    """
    rng, size, cost = random.Random(seed), _FIRST_RELEASE, bounds.upper + 1
    while True:
        if bounds.upper < cost:
            allowed = root.core_problem(_CORE) | mask_of(bounds.best, root.piece.candidates)
            core, names = root.part(allowed, root.needs)
            chosen, cost = np.isin(names, bounds.best), bounds.upper
            yield _SET_UP + 10 * _SECONDS_PER_ARC * root.piece.arcs
        released = _neighbours(core.piece, chosen, int(size), rng)
        chosen[released] = False
        yield _SECONDS_PER_RELEASE * size
        picks, finished = yield from _replace(core, chosen, released)
        chosen[picks] = True
        size *= _GROWTH if finished else _SHRINKING
        size = min(max(size, _LEAST_RELEASED), len(bounds.best), _MOST_RELEASED)
        cost = core.piece.cost(chosen)
        bounds.offer(names[chosen])


def _neighbours(piece: Instance, chosen: Array, size: int, rng: random.Random) -> list[int]:
    """Picks that lie close together: some candidate shares demands with each and an earlier one."""

    def any_of(items: Array) -> int:
        return int(items[rng.randrange(len(items))])

    found = [any_of(np.flatnonzero(chosen))]
    for _ in range(4 * size):
        between = any_of(piece.options.at(any_of(piece.covers.at(rng.choice(found)))))
        options = piece.options.at(any_of(piece.covers.at(between)))
        if (owner := any_of(options[chosen[options]])) not in found:
            found.append(owner)
        if len(found) >= size:
            break
    return found


def _replace(
    core: Root, chosen: Array, released: list[int]
) -> Generator[float, None, tuple[Array, bool]]:
    """The best picks for what the chosen ones leave, and whether the search was complete."""
    if (missing := core.piece.missing(chosen)).max() <= 0:
        return np.empty(0, np.int64), True
    part, kept = core.part(~chosen, missing)
    effort = sum(map(part.improve, _WARM_PENALTIES))
    yield _SET_UP + effort + _SECONDS_PER_ARC * (core.piece.arcs / 4 + part.piece.arcs)
    old = np.flatnonzero(np.isin(kept, released))
    bounds, spent = Bounds(part.piece, old), 0.0
    # An equally good set will do if it lacks the first of them, so that the search drifts.
    bounds.upper = bounds.cutoff = bounds.upper + 1
    allowed = part.unfixed(bounds.upper) & (kept != released[0])
    with closing(Tree(part, bounds, allowed).search()) as search:
        while spent < _NEIGHBOURHOOD_EFFORT and (step := next(search, None)) is not None:
            spent += step
    yield spent
    return kept[bounds.best], spent < _NEIGHBOURHOOD_EFFORT
