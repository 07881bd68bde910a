"""Searches the whole tree, restarts it on fewer candidates, and forecasts the effort left."""

import math
from collections.abc import Callable
from contextlib import closing

from pace.compiled.jit import Array
from pace.core.bounds import Bounds
from pace.core.budget import Budget, Search
from pace.core.instance import Instance
from pace.core.subtree import WHOLE, effort_left
from pace.engines.lagrange.orbits import OrbitalTree
from pace.engines.lagrange.root import Root
from pace.engines.lagrange.tree import Tree

_WARM_PENALTIES = 2.0, 1.0  # their scale, in each round that adapts earlier multipliers
_RESTART = 0.6  # restart if reduced-cost fixing leaves less than this share of the candidates
_SAMPLING = 8.0  # the search gets this many times the effort of the samples
_UNDERESTIMATE = 1.3  # the factor for the samples' mean, since most miss the few large subtrees
_HOPELESS_GAP = 30  # picks between the root's bound and the cut-off; beyond, nothing is sampled
_SAMPLE_EFFORT = 0.1  # the most for a sample, plus ...
_SAMPLE_SHARE = 0.25  # ... this share of the search's effort so far
_NEXT_SAMPLE, _AFTER_GAIN = 1.15, 1.1  # times that effort: normally, and after a better solution


def search(
    root: Root,
    bounds: Bounds,
    seed: int,
    forecast: Callable[[float], None],
    new_tree: Callable[[Root, Bounds, Array], Tree] = Tree,
) -> Search:
    """`forecast` is called with the effort that seems to be left."""

    def planted() -> Tree:
        return new_tree(root, bounds, root.unfixed(bounds.cutoff))

    while not bounds.closed:
        yield from root.settle(bounds)
        tree, cutoff = planted(), bounds.cutoff
        with closing(_watched(tree, planted, root, bounds, seed, forecast)) as whole:
            for effort in whole:
                yield effort
                if bounds.cutoff < cutoff:
                    cutoff = bounds.cutoff
                    yield from root.settle(bounds)
                    if root.unfixed(cutoff).sum() < _RESTART * len(tree.kept):
                        break
            else:
                bounds.prove(bounds.cutoff)


def reoptimise(piece: Instance, bounds: Bounds, earlier: Root | None) -> tuple[Root, Search]:
    """A bare search, for a piece that has gained demands and candidates since an earlier root."""
    root = Root(piece)
    if earlier:
        root.lp.multipliers[:], root.lp.values[:] = 0, 0
        root.lp.multipliers[: earlier.piece.demands] = earlier.lp.multipliers
        root.lp.values[: earlier.piece.candidates] = earlier.lp.values

    def search() -> Search:
        if earlier:
            yield sum(map(root.improve, _WARM_PENALTIES))
            bounds.prove(root.whole_bound)
        else:
            yield from root.settle(bounds)
        yield 0.0
        yield from Tree(root, bounds, root.unfixed(bounds.cutoff)).search()
        bounds.prove(bounds.cutoff)

    return root, bounds.until_closed(search())


def branching(root: Root, bounds: Bounds) -> OrbitalTree:
    """The tree for a worker that searches subtrees."""
    Budget().spend_on(root.settle(bounds))
    return OrbitalTree(Tree(root, bounds, root.unfixed(bounds.cutoff)), root.piece)


def _watched(
    tree: Tree,
    planted: Callable[[], Tree],
    root: Root,
    bounds: Bounds,
    seed: int,
    forecast: Callable[[float], None],
) -> Search:
    """The search, with samples of its tree: less and less often, and after each better solution."""
    estimates: list[float] = []
    spent, due, cutoff, sampler = 0.0, 0.0, bounds.cutoff, None
    whole_tree = OrbitalTree(tree, root.piece)
    for effort in whole_tree.search(WHOLE):
        yield effort
        spent += effort
        if bounds.cutoff < cutoff:
            estimates, cutoff, due = [], bounds.cutoff, min(due, _AFTER_GAIN * spent)
        if (cutoff - root.bound) * len(bounds.best) > _HOPELESS_GAP * cutoff:
            forecast(math.inf)
            estimates = []
        elif spent >= due and whole_tree.knows_saving:
            sampler, before = sampler or planted(), spent
            for _ in range(1 + (not estimates)):
                seed += 1
                patience = _SAMPLE_EFFORT + _SAMPLE_SHARE * spent
                estimate, cost = yield from sampler.sample(patience, seed)
                estimates.append(estimate)
                before += _SAMPLING * cost
            due = max(before, _NEXT_SAMPLE * spent)
        if estimates:
            nodes = _UNDERESTIMATE * sum(estimates) / len(estimates) / whole_tree.saving
            left = effort_left(nodes * spent / max(tree.nodes, 1), spent)
            forecast(left)
            bounds.searched = spent / (spent + left)
