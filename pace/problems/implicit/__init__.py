"""The implicit hitting set method (Moreno-Centeno and Karp, 2013), or lazy constraint generation.

The sets to hit are too many to list, but a `Separator` finds some that a selection misses. Hitting
the sets known so far gives a lower bound, and repairing that selection gives a solution. The sets
that it misses are added, until the bounds meet.
"""

from collections.abc import Callable, Sequence

import numpy as np

from pace.compiled.jit import Array
from pace.core.budget import Search
from pace.core.result import Outcome
from pace.core.run import Run
from pace.problems.implicit import cores, improving, rounds
from pace.problems.implicit.known import Known, Separator
from pace.strategy import thresholds
from pace.strategy.race import Entry, Race
from pace.strategy.turns import Runner, fading, share_out, take_turns

_TREE_PICKS = 100
_ROUNDS_ALONE = 0.2  # the rounds' effort before local search joins them
_LOCAL_SEARCH, _LOCAL_SEARCH_FADE = 2.0, 0.6  # its share, which is halved after twice this effort
_CORES_WAIT = 1.5  # core-guided search starts this late, when the sets that matter are known

__all__ = ["Separator", "search", "solve_parts"]


def search(known: Known, run: Run) -> Search:
    """The rounds go first, since they finish most parts at once."""
    # Each core takes time in proportion to the whole part, which the rounds split into pieces. With
    # few picks, their Lagrangian tree is faster.
    is_fit = known.size <= thresholds.PROVABLE and (known.problem.weights == 1).all()
    has_cores = bool(is_fit) and len(known.bounds.best) > _TREE_PICKS
    entries = {
        "rounds": Entry(rounds.search(known, run), _lead, raises_bound=True, fades=has_cores)
    }
    if has_cores:
        entries["cores"] = Entry(cores.search(known, run), _lead, _CORES_WAIT, raises_bound=True)
    delay = _LOCAL_SEARCH * _ROUNDS_ALONE
    local = fading(improving.search(known), lambda: _LOCAL_SEARCH, _LOCAL_SEARCH_FADE, delay)
    yield from share_out([local, Runner(Race(known.bounds).run(entries), _lead)])


def _lead() -> float:
    return thresholds.LEAD


def solve_parts(
    parts: Sequence[tuple[Array, Separator]],
    settled: Outcome,
    run: Run,
    search: Callable[[Known, Run], Search] = search,
) -> Outcome:
    """Solve independent problems in turns. Each comes with the vertices that its own stand for."""
    loops = [(vertices, Known(problem, run.seed)) for vertices, problem in parts]
    if run.hint is not None:
        for vertices, known in loops:
            known.repair(run.hint[vertices] & known.problem.allowed)

    def total() -> Outcome:
        outcomes = [settled]
        for vertices, known in loops:
            chosen = known.bounds.best
            outcomes.append(Outcome(vertices[chosen], known.cost(chosen), known.bounds.lower))
        selections, values, bounds = zip(*outcomes, strict=True)
        return Outcome(np.concatenate(selections), sum(values), sum(bounds))

    run.publish(total)
    run.report.pieces = [known.bounds for _, known in loops]
    searches = [
        (len(vertices), known.bounds.until_closed(search(known, run))) for vertices, known in loops
    ]
    with run.report.phase("search"):
        run.search(take_turns(searches), run.report.pieces, settled.value)
    return total()
