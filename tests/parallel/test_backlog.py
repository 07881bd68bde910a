import heapq
import itertools
import random

import pytest

from pace.core.subtree import WHOLE
from pace.parallel.backlog import Backlog


def searched(subtrees, seconds, whole):
    """What a task leaves of a tree of `whole` seconds, and how long it takes."""
    waiting, left = list(subtrees), seconds
    while waiting:
        share = waiting.pop().share
        if share * whole > left:
            return waiting + [WHOLE._replace(share=(share - left / whole) / 30)] * 30, seconds
        left -= share * whole
    return [], seconds - left


@pytest.mark.parametrize(("forecast", "losses"), [(200, 0), (20, 0), (None, 0), (200, 0.05)])
def test_many_workers_stay_busy_and_search_all_of_the_tree_once(forecast, losses):
    backlog, running, now, order = Backlog([WHOLE], forecast), [], 0.0, itertools.count()
    rng = random.Random(0)
    while not backlog.is_done:
        while backlog.waiting and len(running) < 64:
            subtrees, limit = backlog.take(64)
            rest, seconds = searched(subtrees, limit, 200)
            heapq.heappush(running, (now + seconds + 0.01, next(order), subtrees, rest, seconds))
        now, _, subtrees, rest, seconds = heapq.heappop(running)
        backlog.put_back(subtrees, *((subtrees, 0) if rng.random() < losses else (rest, seconds)))
    assert (backlog.seconds, backlog.searched, running) == (
        pytest.approx(200),
        pytest.approx(1),
        [],
    )
    assert 200 / 64 / now > 0.7
