"""Peer: CP-SAT in core mode (extra `peers`)."""

from ortools.sat.python import cp_model

from peers.common import Sets


def solve(size: int, sets: Sets) -> list[int]:
    model = cp_model.CpModel()
    chosen = [model.new_bool_var("") for _ in range(size)]
    for members in sets:
        model.add_bool_or([chosen[member] for member in members])
    model.minimize(sum(chosen))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.optimize_with_core = True
    solver.parameters.linearization_level = 0  # as in CP-SAT's own "core" worker
    if solver.solve(model) != cp_model.OPTIMAL:
        raise RuntimeError("CP-SAT ended without a proof")
    return [element for element in range(size) if solver.value(chosen[element])]
