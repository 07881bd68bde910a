"""How much slower the plan is than the best single engine: `python scripts/regret.py PATH...`

Regret is the CPU time of the default over that of the best `--engine`, each at least 0.3 s. It is
measured on the covering instances of known optimum that take so long, as they are numbered and
shuffled. Every third of a family is set aside, and reported apart: do not tune on those.
"""

import argparse
import json
import os
import time
import warnings
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from pace.bench.cases import Case, find_cases
from pace.cli.arguments import parser
from pace.cli.compile import warm_up
from pace.core.budget import Budget
from pace.core.instance import Instance
from pace.core.run import Run
from pace.pipeline.weights import solve_any_weights
from pace.problems.explicit import Covering
from pace.problems.loading import load_problem
from pace.strategy.catalog import EXACT

_FLOOR = 0.3


class _Unfit(Exception):
    """The engine has ended or does not fit, and the plan would take over."""


class _Patient(Budget):
    """Ends on time, but plans as if there were no limit."""

    remaining = property(lambda self: np.inf if time.monotonic() < self.deadline else 0.0)


def instance_of(case: Case, numbering: int) -> Instance | None:
    warnings.simplefilter("ignore")
    flags = parser().parse_args(["solve", str(case.path), *case.options])
    os.chdir(case.folder)
    if not isinstance(problem := load_problem(flags.instance, flags), Covering):
        return None
    whole, rng = problem.fixed(problem.instance())[0], np.random.default_rng(numbering)
    order = rng.permutation(whole.candidates), rng.permutation(whole.demands)
    return whole.restrict(*order) if numbering else whole


def seconds(instance: Instance, engine: str | None, limit: float) -> float:
    """Infinite without a proof."""

    def log(line: str) -> None:
        if engine and line.startswith("plan for") and time.process_time() - began > limit / 4:
            raise _Unfit

    began, run = time.process_time(), Run(_Patient(time.monotonic() + limit), engine=engine)
    run.report.log = log
    try:
        is_proven = solve_any_weights(instance, run).is_optimal
    except _Unfit:
        return np.inf
    spent = time.process_time() - began
    by_it = not engine or run.report.engines.get(engine, {}).get("seconds", 0) > spent / 2
    return spent if is_proven and by_it else np.inf


def measured(flags: Any, known: dict[str, Any], task: tuple[str, Case, int]) -> Any:
    """The default's time, and the best engine with its time."""
    key, case, numbering = task
    if (instance := instance_of(case, numbering)) is None:
        return None
    if key in known:
        return seconds(instance, None, flags.limit), *known[key][1:]
    best = default = seconds(instance, None, flags.limit)
    winner = "default"
    for engine in EXACT:
        if best > _FLOOR and (own := seconds(instance, engine, min(best, flags.engines))) < best:
            best, winner = own, engine
    return default, best, winner


def main() -> None:
    command = argparse.ArgumentParser(description=__doc__)
    command.add_argument("paths", nargs="+", type=lambda path: Path(path).resolve())
    command.add_argument("--limit", type=float, default=30, help="seconds for the default")
    command.add_argument("--engines", type=float, default=30, help="and for each engine")
    command.add_argument("--numberings", type=int, nargs="+", default=[0, 1])
    command.add_argument("--keep", type=Path, help="a file for the engines' times, for a later run")
    command.add_argument("--jobs", type=int, default=1)
    flags, seen, tasks, is_aside = command.parse_args(), Counter[str](), [], {}
    known = json.loads(flags.keep.read_text()) if flags.keep and flags.keep.exists() else {}
    for case in find_cases(flags.paths):
        seen[case.family] += 1
        for numbering in flags.numberings:
            key = f"{case.path.name} {' '.join(case.options)} #{numbering}"
            is_aside[key] = seen[case.family] % 3 == 0
            is_hopeless = key in known and not (known[key] and known[key][1] < np.inf)
            if case.optimum is not None and not is_hopeless:
                tasks.append((key, case, numbering))
    regrets: dict[bool, list[float]] = {False: [], True: []}
    with ProcessPoolExecutor(flags.jobs, initializer=warm_up) as pool:
        results = pool.map(partial(measured, flags, known), tasks)
        for (key, *_), result in zip(tasks, results, strict=True):
            before = known.setdefault(key, result)
            if result and max(result[0], before[0]) > _FLOOR and min(result[:2]) < np.inf:
                default, best, winner = result
                regret = max(min(default, flags.limit), _FLOOR) / max(min(best, default), _FLOOR)
                regrets[is_aside[key]].append(regret)
                aside = " (set aside)" * is_aside[key]
                print(
                    f"{regret:5.1f} {default:6.2f} {best:6.2f} {winner:11} {key}{aside}", flush=True
                )
            if flags.keep:
                flags.keep.write_text(json.dumps(known))
    for name, some in zip(("tuned", "set aside"), regrets.values(), strict=True):
        mean = np.exp(np.log(some or [1]).mean())
        print(f"{name}: {len(some)} runs, mean {mean:.2f}, worst {max(some, default=1):.1f}")


if __name__ == "__main__":
    main()
