"""Searches the whole tree in the style that samples show to be best, and forecasts its effort."""

from collections.abc import Callable, Generator
from contextlib import closing
from statistics import fmean

import numpy as np

from pace.core.bounds import Bounds
from pace.core.budget import Search
from pace.core.instance import Instance
from pace.core.subtree import WHOLE, Subtree, effort_left
from pace.engines.dense.tree import STYLES, Tree

_UNSAMPLED = 0.02  # many trees end within this effort
_SAMPLING, _MOST_SAMPLING = 0.015, 1.5  # the samples' effort: as a share of the forecast, at most
_FEWEST_SAMPLES = 3  # of each style


def search(
    piece: Instance, bounds: Bounds, seed: int, forecast: Callable[[float, Subtree], None]
) -> Search:
    """`forecast` is called with the effort that seems to be left, and the tree in its style."""
    tree, rng = Tree(piece, bounds), np.random.default_rng(seed)
    bounds.prove(1)
    while not bounds.closed:
        cutoff = bounds.cutoff
        with closing(_refute(tree, bounds, rng, forecast)) as refutation:
            for effort in refutation:
                yield effort
                if bounds.cutoff < cutoff:
                    break
            else:
                bounds.prove(bounds.cutoff)


def _refute(
    tree: Tree, bounds: Bounds, rng: np.random.Generator, forecast: Callable[[float, Subtree], None]
) -> Search:
    spent = 0.0
    for effort in tree.search():
        yield effort
        if (spent := spent + effort) > _UNSAMPLED:
            break
    else:
        return
    expected, whole = yield from _best_style(tree, rng, forecast)
    spent = 0.0
    for effort in tree.search(whole):
        yield effort
        spent += effort
        forecast(left := effort_left(expected, spent), whole)
        bounds.searched = spent / (spent + left)


def _best_style(
    tree: Tree, rng: np.random.Generator, forecast: Callable[[float, Subtree], None]
) -> Generator[float, None, tuple[float, Subtree]]:
    wholes = [WHOLE._replace(style=style) for style in range(len(STYLES))]
    counts = [tree.new_counts() for _ in wholes]
    estimates: list[list[float]] = [[] for _ in wholes]
    spent = 0.0
    while True:
        style = min(range(len(wholes)), key=lambda style: len(estimates[style]))
        estimate, effort = yield from tree.sample(wholes[style], counts[style], rng)
        estimates[style] += [] if estimate is None else [estimate]
        spent += effort
        if min(map(len, estimates)) >= _FEWEST_SAMPLES:
            expected, best = min((fmean(some), style) for style, some in enumerate(estimates))
            forecast(expected, wholes[best])
            if spent > min(_SAMPLING * expected, _MOST_SAMPLING):
                return expected, wholes[best]
