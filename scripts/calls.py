"""CPU seconds of one call of pace, HiGHS and CP-SAT, and of those two behind pace's presolve.

    python scripts/calls.py FOLDER FAMILY...

Each has one thread and 10 s. The means are geometric, and count times under 0.05 s as that.
"""

import os
import sys
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from ortools.sat.python import cp_model
from peers.highs import new_model

from pace.bench.cases import Case, find_cases
from pace.cli.arguments import parser
from pace.core.instance import Instance
from pace.core.run import Run
from pace.problems.base import Problem
from pace.problems.explicit import provable
from pace.problems.loading import load_problem
from pace.problems.presolved import presolved
from pace.solving.settings import Settings
from pace.solving.solve import solve

_LIMIT, _FLOOR = 10.0, 0.05


def by_pace(problem: Problem) -> bool:
    return solve(problem, Settings(time_limit=_LIMIT)).outcome.is_optimal


def by_highs(instance: Instance) -> bool:
    model, (starts, items) = new_model(instance.weights.tolist()), instance.options
    sides = instance.all_needs.astype(float), np.full(instance.demands, np.inf)
    model.addRows(instance.demands, *sides, len(items), starts[:-1], items, np.ones(len(items)))
    model.setOptionValue("time_limit", _LIMIT)
    model.run()
    return model.getModelStatus().name in ("kOptimal", "kModelEmpty")


def by_cp_sat(instance: Instance) -> bool:
    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    chosen = [model.new_bool_var("") for _ in range(instance.candidates)]
    for members, need in zip(instance.options.lists(), instance.all_needs.tolist(), strict=True):
        options = [chosen[member] for member in members]
        model.add_bool_or(options) if need == 1 else model.add(sum(options) >= need)
    model.minimize(cp_model.LinearExpr.weighted_sum(chosen, instance.weights.tolist()))
    solver.parameters.num_workers, solver.parameters.linearization_level = 1, 2
    solver.parameters.max_time_in_seconds = _LIMIT
    return bool(solver.solve(model) == cp_model.OPTIMAL)


def timed(proves: Callable[[Any], bool], given: Callable[[], Any]) -> float:
    began, is_proven = time.process_time(), proves(given())
    return min(time.process_time() - began, _LIMIT) if is_proven else _LIMIT


def problem_of(case: Case) -> Problem:
    """The options of a case name files in its folder."""
    flags = parser().parse_args(["solve", str(case.path), *case.options])
    os.chdir(case.folder)
    return load_problem(flags.instance, flags)


def row(case: Case) -> list[float]:
    problem = provable(problem_of(case))
    solve(problem, Settings(time_limit=1))  # loads the kernels
    times = [timed(by_pace, lambda: problem)]
    for peer in (by_highs, by_cp_sat):
        times.append(timed(peer, problem.instance))
        times.append(timed(peer, lambda: presolved(problem, Run()).reduced))
    return times


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    print("pace", "HiGHS", "behind", "CP-SAT", "behind", sep="\t")
    rows = []
    for case in find_cases([Path(sys.argv[1]).resolve()], sys.argv[2:]):
        rows.append(row(case))
        print(*(f"{one:.2f}" for one in rows[-1]), case.name, *case.options, sep="\t", flush=True)
    means = np.exp(np.log(np.maximum(rows, _FLOOR)).mean(axis=0))
    print(*(f"{mean:.3f}" for mean in means), "mean", sep="\t")
