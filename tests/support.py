"""Small instances, and oracles that share no code with the solver."""

import itertools
import os
import re
import subprocess
import sys
import warnings
from contextlib import closing
from pathlib import Path

import networkx as nx
import numpy as np
from hypothesis import strategies as st
from peers import highs as peer_highs

from pace.cli.arguments import parser
from pace.compiled import csr
from pace.core.bounds import Bounds
from pace.core.instance import from_options
from pace.core.run import Run
from pace.formats.files import parse_instance
from pace.formats.objects import from_networkx
from pace.formats.options import ANYTHING, ReadOptions
from pace.problems.explicit import instance_of
from pace.problems.loading import load_problem
from pace.strategy import schedule
from pace.strategy.state import PieceState

ROOT = Path(__file__).resolve().parent.parent


def of_sets(sets, size=None, weights=None):
    size = size or 1 + max(itertools.chain(*sets))
    weights = None if weights is None else np.array(weights, np.int64)
    return from_options(csr.from_lists([list(row) for row in sets]), size, weights=weights)


def of_graph(graph):
    return instance_of(from_networkx(graph))


def as_piece(instance):
    """Engines get no idle candidates."""
    return instance.restrict(np.flatnonzero(instance.covers.sizes()), np.arange(instance.demands))


def covers(instance, chosen):
    chosen = set(chosen.tolist())
    rows = zip(instance.options.lists(), instance.all_needs, strict=True)
    return all(len(chosen.intersection(options)) >= need for options, need in rows)


def brute_force(instance):
    """The optimum and a set that has it, by trying every set."""
    sets = np.arange(1 << instance.candidates)
    for options, need in zip(instance.options.lists(), instance.all_needs, strict=True):
        sets = sets[sum(sets >> option & 1 for option in options) >= need]
    members = sets[:, None] >> np.arange(instance.candidates) & 1
    costs = members @ instance.weights
    return int(costs.min()), np.flatnonzero(members[costs.argmin()])


def highs_optimum(instance):
    if not instance.demands:
        return 0
    sets, weights = instance.options.lists(), instance.weights.tolist()
    return instance.cost(np.array(peer_highs.solve(instance.candidates, sets, weights)))


def run_engine(name, piece, slices=None, bounds=None):
    """The bounds after the engine alone has worked on the piece."""
    bounds = bounds or Bounds(piece, np.arange(piece.candidates))
    with closing(schedule.start(name, PieceState(piece, bounds, Run(engine=name)))) as search:
        for _ in itertools.islice(search, slices):
            pass
    assert covers(piece, bounds.best)
    assert piece.cost(bounds.best) == bounds.upper
    return bounds


@st.composite
def instances(draw, most=12, weighted=False, pairs=False):
    """Hitting sets with mostly small sets, graphs and directed graphs."""
    size = draw(st.integers(2, most))
    vertex = st.integers(0, size - 1)
    if pairs or draw(st.booleans()):
        largest = 2 if pairs else draw(st.sampled_from([2, 3, 3, 6]))
        smallest = 2 if pairs else draw(st.sampled_from([1, 2, 2]))
        row = st.sets(vertex, min_size=smallest, max_size=largest)
        instance = of_sets(draw(st.lists(row, min_size=size // 2, max_size=3 * size)), size)
    else:
        graph = nx.empty_graph(size, draw(st.sampled_from([nx.Graph, nx.DiGraph])))
        graph.add_edges_from(
            draw(st.lists(st.tuples(vertex, vertex), min_size=size // 2, max_size=3 * size))
        )
        instance = of_graph(graph)
    if not weighted:
        return instance
    weight = st.integers(1, draw(st.sampled_from([3, 20, 10**6])))
    return instance._replace(weights=np.array(draw(st.lists(weight, min_size=size, max_size=size))))


def solve_with_flags(*arguments):
    """The optimum for the arguments of `pace solve`, in this process."""
    flags = parser().parse_args(["solve", *map(str, arguments)])
    problem = load_problem(flags.instance, flags)
    outcome = problem.checked(problem.solve(Run()))
    assert outcome.value == outcome.bound
    return problem.in_units(outcome.value)


def noted(call):
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always")
        return call(), " ".join(str(note.message) for note in notes)


def parsed(text, name, accepts=ANYTHING, **options):
    """As a problem that accepts these schemas reads it."""
    return parse_instance(text, name, ReadOptions(**options), accepts)


def pace_command(*arguments):
    return [sys.executable, "-m", "pace", *map(str, arguments)]


def pace(*arguments, stdin=b"", cwd=ROOT, status=None, **environment):
    """Run the command, which must not crash. The result's streams are text."""
    done = subprocess.run(
        pace_command(*arguments),
        input=stdin.encode() if isinstance(stdin, str) else stdin,
        capture_output=True,
        cwd=cwd,
        env=os.environ | {"PYTHONPATH": str(ROOT)} | environment,
        timeout=300,
    )
    done.stdout, done.stderr = done.stdout.decode(), done.stderr.decode()
    # The status alone cannot tell a crash from an invalid solution.
    assert not re.search("^(pace: internal error|Traceback)", done.stderr, re.MULTILINE), (
        done.stderr
    )
    assert done.returncode in (range(5) if status is None else [status]), done.stderr
    return done
