"""Peer: the covering ILP on HiGHS."""

from collections.abc import Sequence

import highspy

from peers.common import Sets


def new_model(costs: Sequence[float]) -> highspy.Highs:
    """A silent, single-threaded and exact model with a binary variable for each cost."""
    model, size = highspy.Highs(), len(costs)
    for option, value in (("output_flag", False), ("threads", 1), ("mip_rel_gap", 0.0)):
        model.setOptionValue(option, value)
    model.addVars(size, [0] * size, [1] * size)
    model.changeColsCost(size, range(size), costs)
    model.changeColsIntegrality(size, range(size), [1] * size)
    return model


def require_one(model: highspy.Highs, members: Sequence[int]) -> None:
    model.addRow(1, highspy.kHighsInf, len(members), members, [1] * len(members))


def optimum(model: highspy.Highs, size: int) -> list[int]:
    """Which of the first variables are 1 in an optimal solution."""
    model.run()
    if model.getModelStatus() == highspy.HighsModelStatus.kTimeLimit:
        raise TimeoutError
    if model.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        raise RuntimeError(f"HiGHS ended with {model.getModelStatus()}")
    return [
        index for index, value in enumerate(model.getSolution().col_value[:size]) if value > 0.5
    ]


def solve(size: int, sets: Sets, weights: Sequence[float] = ()) -> list[int]:
    model = new_model(weights or [1] * size)
    for members in sets:
        require_one(model, members)
    return optimum(model, size)
