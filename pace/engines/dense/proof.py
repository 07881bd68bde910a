"""Searches the whole tree in the style that samples show to be best, and forecasts its effort."""

from collections.abc import Callable, Generator
from contextlib import closing
from functools import cache, partial

import numpy as np

from pace.core.bounds import Bounds
from pace.core.budget import Search
from pace.core.instance import Instance
from pace.core.subtree import WHOLE, Subtree, effort_left
from pace.engines.dense.tree import STYLES, Tree

_UNSAMPLED = 0.02  # many trees end within this effort
_SAMPLING, _MOST_SAMPLING = 0.015, 1.5  # the samples' effort: as a share of the forecast, at most
_FEWEST_SAMPLES = 3  # of each style
_ONE_STYLE = 0.5  # with a shorter forecast, no other style is tried

_Forecast = Callable[[float, Subtree], None]


def search(piece: Instance, bounds: Bounds, seed: int, forecast: _Forecast) -> Search:
    """`forecast` is called with the effort that seems to be left, and the tree in its style."""
    tree, rng = Tree(piece, bounds), np.random.default_rng(seed)
    sampler = cache(partial(Tree, piece, bounds))
    bounds.prove(1)
    while not bounds.closed:
        cutoff = bounds.cutoff
        with closing(_refute(tree, sampler, bounds, rng, forecast)) as refutation:
            for effort in refutation:
                yield effort
                if bounds.cutoff < cutoff:
                    break
            else:
                bounds.prove(bounds.cutoff)


def _refute(
    tree: Tree,
    sampler: Callable[[], Tree],
    bounds: Bounds,
    rng: np.random.Generator,
    forecast: _Forecast,
) -> Search:
    spent, search = 0.0, tree.search()
    while spent < _UNSAMPLED:
        if (effort := next(search, None)) is None:
            return
        spent += effort
        yield effort
    expected, whole = yield from _best_style(sampler(), rng, forecast)
    if whole.style:
        spent, search = 0.0, tree.search(whole)
    for effort in search:
        yield effort
        spent += effort
        forecast(left := effort_left(expected, spent), whole)
        bounds.searched = spent / (spent + left)


def _best_style(
    tree: Tree, rng: np.random.Generator, forecast: _Forecast
) -> Generator[float, None, tuple[float, Subtree]]:
    """Returns its forecast, and the whole tree in that style."""
    wholes = [WHOLE._replace(style=style) for style in range(len(STYLES))]
    counts = [tree.new_counts() for _ in wholes]
    estimates: list[list[float]] = [[]]
    spent = 0.0
    while True:
        style = estimates.index(min(estimates, key=len))
        estimate, effort = yield from tree.sample(wholes[style], counts[style], rng)
        estimates[style] += [] if estimate is None else [estimate]
        spent += effort
        if min(map(len, estimates)) >= _FEWEST_SAMPLES:
            expected, best = min(
                (sum(some) / len(some), style) for style, some in enumerate(estimates)
            )
            forecast(expected, wholes[best])
            if expected > _ONE_STYLE and len(estimates) == 1:
                estimates += [[] for _ in wholes[1:]]
            elif spent > min(_SAMPLING * expected, _MOST_SAMPLING):
                return expected, wholes[best]
