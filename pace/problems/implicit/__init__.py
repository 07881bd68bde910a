"""The implicit hitting set loop, for problems with too many sets to list."""

from collections.abc import Sequence
from contextlib import closing

import numpy as np

from pace.compiled.jit import Array
from pace.core.budget import Search
from pace.core.result import Outcome
from pace.core.run import Run
from pace.core.turns import Runner, share_out, take_turns
from pace.problems.implicit import lasting, rounds
from pace.problems.implicit.known import Known, Separator
from pace.strategy import thresholds

__all__ = ["Separator", "solve_parts"]


def solve_parts(parts: Sequence[tuple[Array, Separator]], settled: Outcome, run: Run) -> Outcome:
    """Solve independent problems in turns. Each comes with the vertices that its own stand for."""
    loops = [(vertices, Known(problem)) for vertices, problem in parts]

    def total() -> Outcome:
        outcomes = [settled]
        for vertices, known in loops:
            chosen = known.bounds.best
            outcomes.append(Outcome(vertices[chosen], known.cost(chosen), known.bounds.lower))
        selections, values, bounds = zip(*outcomes, strict=True)
        return Outcome(np.concatenate(selections), sum(values), sum(bounds))

    run.publish(total)
    run.report.pieces = [known.bounds for _, known in loops]
    searches = [(len(vertices), _search(known, run)) for vertices, known in loops]
    with run.report.phase("search"), closing(take_turns(searches)) as turns:
        run.budget.spend_on(turns)
    return total()


def _search(known: Known, run: Run) -> Search:
    """The rounds go first, since they finish most parts at once."""
    alone = thresholds.ROUNDS_ALONE
    runners = [
        Runner(rounds.search(known, run), lambda: thresholds.ROUND_SHARE),
        Runner(lasting.cores(known, run), lambda: thresholds.LEAD, alone / thresholds.ROUND_SHARE),
        Runner(lasting.regions(known, run), lambda: thresholds.SUPPORT, alone),
    ]
    with closing(share_out(runners)) as turns:
        while not known.bounds.closed and (effort := next(turns, None)) is not None:
            yield effort
