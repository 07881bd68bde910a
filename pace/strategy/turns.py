"""Several searches on one thread, by stride scheduling: the one furthest behind its share runs."""

import heapq
from collections.abc import Callable, Sequence
from contextlib import closing
from typing import TYPE_CHECKING, NamedTuple

from pace.core.budget import Search

if TYPE_CHECKING:  # the list of engines must not load NumPy
    from pace.core.bounds import Bounds

_LEAST_TURN = 1e-3  # or comparing the shares would cost more than a short slice
_FIRST_TURN, _TURN_GROWTH = 0.01, 1.1  # of a heuristic in its team, and the factor for each round
_ROUND_MEMORY = 0.6  # the share of its gains and efforts that counts a round later


class Runner(NamedTuple):
    search: Search
    share: Callable[[], float]
    handicap: float = 0.0  # counts as spent from the start, for a search that is slow to begin


def take_turns(searches: Sequence[tuple[float, Search]], turn: float = 0.0) -> Search:
    """Run searches so that their efforts grow in proportion to their shares, until all have ended.

    Each keeps the processor for at least `turn`. Among equals the earlier goes first.
    """
    queue = [(0.0, index) for index in range(len(searches))]
    try:
        while queue:
            progress, index = heapq.heappop(queue)
            share, search = searches[index]
            spent = 0.0
            for effort in search:
                spent += effort
                yield effort
                if spent > turn:
                    heapq.heappush(queue, (progress + spent / share, index))
                    break
    finally:
        for _, search in searches:
            search.close()


def share_out(runners: Sequence[Runner]) -> Search:
    """Like `take_turns`, for a few searches whose shares change. One at 0 waits for the others."""
    spent = {runner: runner.handicap + 1e-9 for runner in runners}
    try:
        while spent:
            runner = max(spent, key=lambda runner: runner.share() / spent[runner])
            end = spent[runner] + _LEAST_TURN
            for effort in runner.search:
                spent[runner] += effort
                yield effort
                if spent[runner] > end:
                    break
            else:
                del spent[runner]
    finally:
        for runner in runners:
            runner.search.close()


def fading(search: Search, share: Callable[[], float], scale: float, handicap: float = 0) -> Runner:
    """A runner whose share shrinks, so that its effort grows as the square root of its rivals'."""
    spent = 0.0

    def counted() -> Search:
        nonlocal spent
        with closing(search):
            for effort in search:
                spent += effort
                yield effort

    return Runner(counted(), lambda: share() / (1 + spent / scale / 2), handicap)


def favour_the_fruitful(searches: Sequence[Search], bounds: "Bounds", least_share: float) -> Search:
    """Run searches in rounds of growing length. Those that lately gained less get shorter turns."""
    gains, efforts = [0.0] * len(searches), [1e-9] * len(searches)
    length, going = _FIRST_TURN, True
    try:
        while going and not bounds.closed:
            going = False
            rates = [gain / effort for gain, effort in zip(gains, efforts, strict=True)]
            for index, search in enumerate(searches):
                turn = length * (1 if rates[index] == max(rates) else least_share)
                before, spent = bounds.upper, 0.0
                while spent < turn and (effort := next(search, None)) is not None:
                    spent += effort
                    yield effort
                going |= spent > 0
                gains[index] = _ROUND_MEMORY * gains[index] + before - bounds.upper
                gains[index] *= spent > 0  # one that has ended must not keep the lead
                efforts[index] = _ROUND_MEMORY * efforts[index] + spent
            length *= _TURN_GROWTH
    finally:
        for search in searches:
            search.close()
