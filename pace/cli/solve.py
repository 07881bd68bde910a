"""`pace solve`. The solver is imported only once the clock runs and signals are caught."""

import json
import math
import os
import signal
import threading
import time
from argparse import Namespace
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from pace.cli.exits import Status, complain, leave, note, tell, write
from pace.core.errors import InputError
from pace.core.report import Report
from pace.core.result import Outcome
from pace.solving.settings import Settings
from pace.strategy import thresholds

if TYPE_CHECKING:
    from pace.problems.base import Problem

_EXCLUSIVE = (
    ("engine", "budget"),
    ("proof", "heuristic"),
    ("solutions", "heuristic"),
    ("solutions", "target"),
    ("solutions", "assignments"),
)


def run(options: Namespace) -> Status:
    if options.instance == "-" and os.isatty(0):
        raise InputError("usage: pace solve FILE, or pace solve < FILE (see 'pace solve --help')")
    for one, other in _EXCLUSIVE:
        values = getattr(options, one), getattr(options, other)
        if all(value is not None and value is not False for value in values):
            raise InputError(f"--{one} does not apply to --{other}")
    is_range = isinstance(options.budget, list)
    for name in ("solutions", "target", "assignments", "proof") if is_range else ():
        if getattr(options, name) is not None:
            raise InputError(f"--{name} does not apply to a range of budgets")
    if is_range and options.heuristic and options.time_limit is None:
        raise InputError("--heuristic needs a --time-limit for a range of budgets")
    thresholds.override(dict(map(thresholds.parsed, options.option)))
    problem, settings = _load(options, _settings(options))
    if is_range:
        return _print_curve(problem, settings, options)
    if options.solutions:
        return _print_optima(problem, settings, options)
    from pace.solving.solve import solve

    outcome, no_proof = solve(problem, settings)
    if not options.heuristic:
        signal.signal(signal.SIGTERM, signal.SIG_IGN)  # half an answer is worse than a late one
    _print(problem, outcome, settings, options)
    if options.assignments:
        _write_assignments(problem, outcome, options)
    return _status(outcome.is_optimal or options.heuristic, no_proof)


def _settings(options: Namespace) -> Settings:
    report = Report(log=lambda line: note(f"c {line}")) if options.verbose else Report()
    stop, signals = threading.Event(), [signal.SIGTERM] * options.heuristic
    if options.heuristic or any(map(os.isatty, (0, 1, 2))):
        signals.append(signal.SIGINT)

    def ask_for_answer(number: int, _: object) -> None:
        if number == signal.SIGINT and not report.has_answer:
            leave(128 + signal.SIGINT)
        stop.set()

    for number in signals:
        signal.signal(number, ask_for_answer)
    return Settings(
        time_limit=options.time_limit,
        seed=options.seed,
        engine=options.engine,
        heuristic=options.heuristic,
        target=options.target,
        proof=options.proof,
        jobs=options.jobs,
        progress=os.isatty(2),
        stop=stop if signals else None,
        report=report,
    )


def _load(options: Namespace, settings: Settings) -> tuple["Problem", Settings]:
    with settings.report.phase("read"), ExitStack() as shown:
        if settings.progress:
            from pace.solving.progress import progress_line

            shown.enter_context(progress_line(settings))
        from pace.formats.solution import read_start
        from pace.problems.loading import load_problem

        problem = load_problem(options.instance, options, takes_range=True, tell=tell)
        if options.assignments:
            _check_assignments(problem, options)
        if options.start:
            start = read_start(options.start, problem.source.labels, options.encoding)
            settings = replace(settings, start=start)
    if options.scheduler:
        from pace.parallel.workers import connect

        settings = replace(settings, executor=connect(options.scheduler).get_executor(pure=False))
    return problem, settings


def _check_assignments(problem: "Problem", options: Namespace) -> None:
    from pace.formats import assignments
    from pace.problems.loading import check_output

    assignments.check(Path(options.assignments), problem.source.distances)
    check_output("--assignments", options.assignments, options)


def _write_assignments(problem: "Problem", outcome: Outcome, options: Namespace) -> None:
    import numpy as np

    from pace.formats import assignments

    metric, clients, times = (
        problem.source.distances,
        problem.source.demand_labels,
        problem.terms.times,
    )
    assert metric
    needs = np.ones(len(clients), np.int32) if times is None else times
    radius = float(options.radius.measured_in(metric.unit)) if options.radius else math.inf
    backups = assignments.backups_of(
        metric, outcome.chosen, needs, radius * (options.distance or 1)
    )
    assignments.write(Path(options.assignments), metric, clients, outcome.chosen, backups)


def _print_curve(problem: "Problem", settings: Settings, options: Namespace) -> Status:
    from pace.formats.curve import format_curve
    from pace.solving.curve import curve, points_of

    outcomes = curve(problem, budgets := options.budget, settings)
    if options.json:
        for budget, outcome in zip(budgets, outcomes, strict=True):
            write(f'{{"budget": {budget}, {_as_json(problem, outcome, settings)[1:]}')
    else:
        write(format_curve(points_of(problem, budgets, outcomes)))
    return _status(options.heuristic or all(outcome.is_optimal for outcome in outcomes), None)


def _print_optima(problem: "Problem", settings: Settings, options: Namespace) -> Status:
    from pace.solving.optima import optima

    lacking, numbers = None, range(1, options.solutions + 1)
    for number, (outcome, no_proof) in zip(numbers, optima(problem, settings), strict=False):
        lacking = lacking or no_proof
        if number > 1 and not outcome.is_optimal:
            return complain("stopped before all optimal solutions were found", Status.TIME_LIMIT)
        write(f"c solution {number}\n" * (not options.json))
        _print(problem, outcome, settings, options, summary=number == 1)
    return _status(outcome.is_optimal, lacking)


def _status(finished: bool, no_proof: str | None) -> Status:
    if no_proof:
        return complain(f"no proof is written: {no_proof}", Status.TIME_LIMIT)
    return Status.DONE if finished else Status.TIME_LIMIT


def _print(
    problem: "Problem",
    outcome: Outcome,
    settings: Settings,
    options: Namespace,
    summary: bool = True,
) -> None:
    for line in settings.report.summary() if summary and options.verbose else ():
        settings.report.log(line)
    write(
        _as_json(problem, outcome, settings)
        if options.json
        else _as_text(problem, outcome, options)
    )


def _as_text(problem: "Problem", outcome: Outcome, options: Namespace) -> str:
    from pace.formats.solution import format_solution

    remark, (value, bound) = "", map(problem.in_units, outcome[1:])
    priced = options.budget, options.penalty, problem.source.weights
    if not outcome.is_optimal:
        side = "upper" if problem.maximise == (problem.terms.sign > 0) else "lower"
        remark = f"c not proven optimal: value {value}, {side} bound {bound}\n"
    elif options.weights or any(one is not None for one in priced):
        remark = f"c value {value}\n"
    if left := problem.shortfalls(problem.mask(outcome.chosen)):
        remark += f"c demands left unmet: {len(left)} (--json lists them)\n"
    metric = problem.source.distances
    # Other inputs keep the lines that scripts know.
    if options.problem == "partial" and (options.weights or (metric and metric.complete)):
        from pace.formats.curve import percent

        details = problem.details(problem.mask(outcome.chosen))
        cost = f" at a cost of {details['cost']}" if "cost" in details else ""
        remark += f"c covers {percent(details['coverage'])} of the demand{cost}\n"
    return remark + format_solution(problem.source.labels, outcome.chosen)


def _as_json(problem: "Problem", outcome: Outcome, settings: Settings) -> str:
    value, bound = map(problem.in_units, outcome[1:])
    rest = {
        "optimal": outcome.is_optimal,
        "vertices": [problem.source.labels[vertex] for vertex in outcome.chosen.tolist()],
        **problem.details(problem.mask(outcome.chosen)),
        "seconds": round(time.monotonic() - settings.began, 3),
        "stats": settings.report.stats(),
    }
    text = json.dumps(rest, ensure_ascii=False, default=float)
    # A decimal prints as a JSON number with all its digits, which `json` would not keep.
    return f'{{"value": {value}, "bound": {bound}, {text[1:]}\n'
