"""Several searches on one thread."""

import heapq
from collections.abc import Sequence

from pace.core.budget import Search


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
