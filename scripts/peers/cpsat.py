"""Peer: CP-SAT, by cores and by the LP (extra `peers`)."""

from ortools.sat.python import cp_model

from peers.common import Sets


def solve(size: int, sets: Sets, weights: list[int]) -> list[int]:
    model = cp_model.CpModel()
    chosen = [model.new_bool_var("") for _ in range(size)]
    for members in sets:
        model.add_bool_or([chosen[member] for member in members])
    model.minimize(cp_model.LinearExpr.weighted_sum(chosen, weights))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 2  # each wins on some families; a harness gives them one core
    solver.parameters.subsolvers.extend(["core", "max_lp"])
    solver.parameters.num_full_subsolvers = 2
    if solver.solve(model) != cp_model.OPTIMAL:
        raise RuntimeError("CP-SAT ended without a proof")
    return [element for element in range(size) if solver.value(chosen[element])]
