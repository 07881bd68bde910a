"""Finds the solution behind the last table's cheapest state. States keep no pointers."""

import numpy as np

from pace.compiled.jit import Array, helper, kernel
from pace.engines.pareto.states import merged
from pace.engines.pareto.steps import Steps, forgotten_colour
from pace.engines.pareto.tables import Tables, combined


def chosen_nodes(steps: Steps, tables: Tables) -> Array:
    picked = np.zeros(len(steps.left), np.int64)
    _descend(steps, tables, picked)
    return np.flatnonzero(tables.costs[picked[: len(steps.colours)]])


@kernel
def _descend(steps: Steps, tables: Tables, picked: Array) -> None:
    """Pick a state of each table."""
    picked[-1] = tables.first[-1]
    for table in range(len(picked) - 1, len(steps.colours), -1):
        left, right = steps.left[table], steps.right[table]
        picked[left], picked[right] = _origin(steps, tables, table, picked[table])


@helper
def _origin(steps: Steps, tables: Tables, table: int, index: int) -> tuple[int, int]:
    """A pair that gives this state of the table."""
    left, right, wanted = steps.left[table], steps.right[table], tables.states[index]
    colour = forgotten_colour(steps, table)
    for one in range(tables.first[left], tables.end[left]):
        if colour >= 0 or merged(tables.states[one], wanted) == wanted:
            for other in range(tables.first[right], tables.end[right]):
                is_valid, state = combined(tables, one, other, colour)
                cost = tables.costs[one] + tables.costs[other]
                if is_valid and state == wanted and cost == tables.costs[index]:
                    return one, other
    raise AssertionError
