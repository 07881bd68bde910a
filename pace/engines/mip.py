"""The set covering ILP, min w x with A x >= 1, on HiGHS. Best where the LP is nearly tight."""

from collections.abc import Generator

import numpy as np

from pace.backends.highs import Model
from pace.compiled.jit import Array
from pace.core.bounds import Bounds
from pace.core.budget import Budget, Search
from pace.core.instance import Instance, mask_of
from pace.structure.rows import Rows, strongest_rows


def search(piece: Instance, bounds: Bounds, budget: Budget, heaviest: int) -> Search:
    """Weights beyond `heaviest`, where tolerances could hide a unit, are rounded."""
    rows, step = strongest_rows(piece), -(-int(piece.weights.max()) // heaviest)
    down, up = piece.weights // step, -(-piece.weights // step)
    yield from _minimise(piece, rows, down, step, bounds, budget)
    if step > 1:
        # A set is optimal if it stays so with its own weights rounded up and all others down.
        best = bounds.best
        worst_case = np.where(mask_of(best, piece.candidates), up, down)
        if (yield from _minimise(piece, rows, worst_case, 0, bounds, budget)) == worst_case[
            best
        ].sum():
            bounds.prove(piece.cost(best))


def _minimise(
    piece: Instance, rows: Rows, costs: Array, step: int, bounds: Bounds, budget: Budget
) -> Generator[float, None, int]:
    """Returns a bound for these costs. Times `step`, it holds for the piece."""
    model, lower = Model(costs, integers=piece.candidates), 0
    model.add_rows(rows.options, np.ones(len(rows.options.items)), lower=rows.needs.astype(float))

    def offer(values: Array) -> None:
        if piece.covered_by(values > 0.5).all():
            bounds.offer(np.flatnonzero(values > 0.5))

    def prove(bound: int) -> None:
        nonlocal lower
        lower = max(lower, bound)
        if step:
            bounds.prove(bound * step)

    start = mask_of(bounds.best, piece.candidates).astype(float)
    yield from model.minimise(start, offer, prove, budget)
    return lower
