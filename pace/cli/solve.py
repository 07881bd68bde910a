"""`pace solve`. The solver is imported only once the clock runs and signals are caught."""

import json
import os
import signal
import threading
import time
from argparse import Namespace
from typing import TYPE_CHECKING, Any, NoReturn

from pace.cli.exits import Status, complain, holding_notes, leave, note, write
from pace.core.budget import Budget
from pace.core.errors import InputError
from pace.core.report import Report
from pace.core.result import Outcome
from pace.core.run import Run

if TYPE_CHECKING:
    from pace.problems.base import Problem


def run(options: Namespace) -> NoReturn:
    if options.instance == "-" and os.isatty(0):
        raise InputError("usage: pace solve FILE, or pace solve < FILE (see 'pace solve --help')")
    if options.engine and options.budget is not None:
        raise InputError("--engine does not apply to --budget, which has engines of its own")
    if options.heuristic and options.proof is not None:
        raise InputError("--proof does not apply to --heuristic")
    _Solving(options).solve()


def _workers(options: Namespace) -> Any:
    """They end with this process, so nobody closes them."""
    if not options.scheduler and (options.jobs or 1) == 1:
        return None
    from pace.parallel.workers import Workers, connect

    executor = connect(options.scheduler).get_executor(pure=False) if options.scheduler else None
    return Workers(options.jobs, executor)


class _Solving:
    problem: "Problem"
    certificate: Any = None

    def __init__(self, options: Namespace) -> None:
        self.options, self.began = options, time.monotonic()
        self.budget = Budget.of(options.time_limit)
        self.report = Report(log=lambda line: note(f"c {line}")) if options.verbose else Report()
        self.progress = None
        if os.isatty(2):
            from pace.cli.progress import ProgressLine

            self.progress = ProgressLine(self.report)
        self.output = threading.Lock()  # whichever thread answers first keeps it
        signals = [signal.SIGTERM] if options.heuristic else []
        if options.heuristic or any(map(os.isatty, (0, 1, 2))):
            signals.append(signal.SIGINT)
        self.watched = bool(signals) or options.time_limit is not None
        if self.watched:
            from pace.cli.watch import Watch

            self.watch = Watch(self.budget, signals)

    def solve(self) -> NoReturn:
        if self.watched:
            self.watch.start(self.answer, self.tick)
        from pace.problems.loading import load_problem

        options, watcher = self.options, self.watch.publish if self.watched else None
        try:
            with self.report.phase("read"), holding_notes():
                self.problem = load_problem(options.instance, options)
            run = Run(
                self.budget,
                self.report,
                options.seed,
                options.engine,
                options.heuristic,
                watcher,
                workers=_workers(options),
            )
            if options.proof is not None:
                from pace.proofs.certificate import Certificate

                self.certificate = Certificate(self.problem, options.proof)
            outcome = (self.certificate or self.problem).solve(run)
        except BaseException:
            self.claim_output()
            raise
        if not options.heuristic:
            signal.signal(signal.SIGTERM, signal.SIG_IGN)  # half an answer is worse than a late one
        self.answer(outcome)

    def tick(self) -> None:
        if self.progress:
            bounds = ""
            if self.watch.incumbent:
                lower, upper = map(self.problem.in_units, sorted(self.watch.incumbent()[1:]))
                bounds = f"lower bound: {lower}   upper bound: {upper}"
            with self.output:
                self.progress.show(bounds)

    def claim_output(self) -> None:
        self.output.acquire()
        self.budget.cancel()  # the solver stops competing for the processor
        if self.progress:
            self.progress.clear()

    def answer(self, outcome: Outcome) -> NoReturn:
        self.claim_output()
        outcome = self.problem.checked(outcome)
        for line in self.report.summary():
            self.report.log(line)
        write(self.as_json(outcome) if self.options.json else self.as_text(outcome))
        finished = outcome.value == outcome.bound or self.options.heuristic
        if self.certificate and (cause := self.certificate.lacking):
            self.certificate.discard()
            leave(complain(f"no proof is written: {cause}", Status.TIME_LIMIT))
        leave(Status.DONE if finished else Status.TIME_LIMIT)

    def as_text(self, outcome: Outcome) -> str:
        from pace.formats.solution import format_solution

        problem, remark = self.problem, ""
        value, bound = map(problem.in_units, outcome[1:])
        if outcome.value != outcome.bound:
            side = "upper" if problem.maximise else "lower"
            remark = f"c not proven optimal: value {value}, {side} bound {bound}\n"
        elif problem.maximise or self.options.weights or problem.source.weights is not None:
            remark = f"c value {value}\n"
        return remark + format_solution(problem.source.labels, outcome.chosen)

    def as_json(self, outcome: Outcome) -> str:
        problem = self.problem
        value, bound = map(problem.in_units, outcome[1:])
        rest = {
            "optimal": outcome.value == outcome.bound,
            "vertices": [problem.source.labels[vertex] for vertex in outcome.chosen.tolist()],
            **problem.details(problem.mask(outcome.chosen)),
            "seconds": round(time.monotonic() - self.began, 3),
            "stats": self.report.stats(),
        }
        # A decimal prints as a JSON number with all its digits, which `json` would not keep.
        return f'{{"value": {value}, "bound": {bound}, {json.dumps(rest, ensure_ascii=False)[1:]}\n'
