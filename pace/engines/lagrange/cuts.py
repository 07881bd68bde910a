"""Branch and cut: rounds of cutting planes at the root, which then stay as rows of the tree."""

from collections.abc import Generator

import numpy as np

from pace.compiled import csr
from pace.core.bounds import Bounds
from pace.core.budget import Search, finished
from pace.core.instance import Instance
from pace.core.subtree import Branching
from pace.engines.lagrange.root import Root
from pace.engines.lagrange.tree import Tree
from pace.engines.lagrange.zero_half import violated_cuts
from pace.structure.rows import Rows

_PER_ROUND = 400  # new cuts
_MOST_ROUNDS = 200
_SPAN, _LEAST_GAIN = 30, 0.01  # the rounds end when so many have closed less than this of the gap
_FIRST_PENALTY, _LAST_PENALTY = 4.0, 0.1  # their scale, over the LP solves of a round
_FEWEST_UPDATES, _MOST_UPDATES = 10, 40  # of a round: rough values are enough for the first cuts
_SWEEPS = 20
_WARM_UP, _MOST_WARM_UP = 0.2, 5.0  # the share of the tree's estimate, and the most effort
_SECONDS_PER_ROUND, _SECONDS_PER_CELL = 3e-3, 4e-9  # of demands times fractional candidates


def strengthened(plain: Root, bounds: Bounds, seed: int) -> Generator[float, None, Root]:
    """A root for the same piece, with the cuts that have a positive multiplier at the end."""
    yield from plain.settle(bounds)
    piece, rng, history = plain.piece, np.random.default_rng(seed), list[float]()
    root = _with_rows(
        plain, plain, None, bounds.cutoff
    )  # a copy, since other engines drive the plain one
    while len(history) < _MOST_ROUNDS and not bounds.closed:
        updates = min(_FEWEST_UPDATES + len(history), _MOST_UPDATES)
        for scale in np.geomspace(_FIRST_PENALTY, _LAST_PENALTY, updates).tolist():
            yield root.improve(scale, _SWEEPS)
            bounds.prove(root.whole_bound)
        history.append(root.bound)
        # Cuts that pay at all do so in the first rounds, so the span starts short.
        span, gap = min(_SPAN, 2 + len(history) // 2), bounds.cutoff - history[0]
        if len(history) > span and history[-1] - history[-1 - span] < _LEAST_GAIN * gap:
            break
        cuts = violated_cuts(Rows(root.piece.options, root.needs), root.lp.values, _PER_ROUND, rng)
        fractional = min(piece.candidates, 2 * piece.demands)
        yield _SECONDS_PER_ROUND + _SECONDS_PER_CELL * piece.demands * fractional
        if not len(cuts.needs):
            break
        root = _with_rows(plain, root, cuts, bounds.cutoff)
    root = _with_rows(plain, root, None, bounds.cutoff)
    yield root.improve(_LAST_PENALTY, _SWEEPS)
    return root


def warm_up(root: Root, bounds: Bounds, seed: int) -> Search:
    """Learn pseudocosts on random paths, since the first branches decide the size of the tree."""
    tree, spent, estimate = Tree(root, bounds, root.unfixed(bounds.cutoff)), 0.0, _MOST_WARM_UP
    while spent < min(_WARM_UP * estimate, _MOST_WARM_UP) and not bounds.closed:
        nodes, effort = yield from tree.sample(_MOST_WARM_UP, seed := seed + 1)
        spent += effort
        estimate = nodes * spent / max(tree.nodes, 1)


def branching(plain: Root, bounds: Bounds, seed: int) -> Branching:
    """The tree for a worker, which finds its own cuts. A subtree means the same under any."""
    root = finished(strengthened(plain, bounds, seed))
    finished(warm_up(root, bounds, seed))
    return Tree(root, bounds, root.unfixed(bounds.cutoff))


def _with_rows(plain: Root, root: Root, new: Rows | None, cutoff: int) -> Root:
    """The root with the new cuts, and without those whose multiplier is 0.

    The rows lose the candidates that reduced costs rule out, so that their sums stay short.
    """
    piece = plain.piece
    kept = np.flatnonzero(
        (root.lp.multipliers > 0) | (np.arange(root.piece.demands) < piece.demands)
    )
    rows = [Rows(root.piece.options, root.needs).picked(kept), *([new] if new else [])]
    options = csr.stacked(*(some.options for some in rows))
    unfixed = root.unfixed(cutoff)
    names = np.where(unfixed, np.arange(piece.candidates), -1)
    options = csr.select(options, np.arange(options.height), names)
    needs = np.concatenate([some.needs for some in rows])
    hosts = np.full(options.height, -1, np.int32)
    whole = Instance(csr.transpose(options, piece.candidates), options, hosts, piece.weights)
    multipliers = np.pad(root.lp.multipliers[kept], (0, options.height - len(kept)))
    result = Root(whole.needing(needs), multipliers, whole.demands - piece.demands + plain.cuts)
    result.lp.values[:], result.ceiling = root.lp.values * unfixed, cutoff
    return result
