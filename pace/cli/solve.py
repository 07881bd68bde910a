"""`pace solve`."""

import json
import signal
import time
from argparse import Namespace

from pace.cli.exits import Status, note, write
from pace.core.errors import InputError
from pace.core.report import Report
from pace.core.run import Run
from pace.formats.solution import format_solution
from pace.problems.loading import load_problem
from pace.strategy import ENGINES


def run(options: Namespace) -> Status:
    began = time.monotonic()
    if options.engine not in (None, *ENGINES):
        raise InputError(f"--engine must be one of {', '.join(ENGINES)}")
    report = Report(log=lambda line: note(f"c {line}")) if options.verbose else Report()
    with report.phase("read"):
        problem = load_problem(options.instance, options)
    outcome = problem.solve(Run(report=report, seed=options.seed, engine=options.engine))
    chosen, value, bound = problem.checked(outcome)
    for line in report.summary():
        report.log(line)
    labels = problem.source.labels
    signal.signal(signal.SIGTERM, signal.SIG_IGN)  # half an answer is worse than a late one
    if options.json:
        answer = {
            "vertices": [labels[vertex] for vertex in chosen.tolist()],
            "value": value,
            "bound": bound,
            "optimal": value == bound,
            "seconds": time.monotonic() - began,
            "stats": report.stats(),
        }
        write(json.dumps(answer) + "\n")
    else:
        write(format_solution(labels, chosen))
    return Status.DONE
