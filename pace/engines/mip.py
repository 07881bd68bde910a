"""The set covering ILP, min w x with A x >= 1, on HiGHS. Best where the LP is nearly tight."""

import numpy as np

from pace.backends.highs import Model
from pace.compiled.jit import Array
from pace.core.bounds import Bounds
from pace.core.budget import Budget, Search
from pace.core.instance import Instance


def search(piece: Instance, bounds: Bounds, budget: Budget) -> Search:
    model = Model(piece.weights, integers=piece.candidates)
    model.add_rows(piece.options, np.ones(piece.arcs), lower=np.ones(piece.demands))
    start = np.zeros(piece.candidates)
    start[bounds.best] = 1

    def offer(values: Array) -> None:
        if piece.covered_by(values > 0.5).all():
            bounds.offer(np.flatnonzero(values > 0.5))

    yield from model.minimise(start, offer, bounds.prove, budget)
