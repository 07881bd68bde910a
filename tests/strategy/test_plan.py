"""The plan proves instances of each class within an effort, which no clock changes."""

import random
import re
from dataclasses import replace
from unittest.mock import patch

import networkx as nx
import numpy as np
import plan_table
import pytest
from generators import families
from support import ROOT, of_graph, of_sets, pace

from pace.core.budget import Budget
from pace.core.errors import InputError
from pace.core.run import Run
from pace.pipeline import stages
from pace.strategy import plan, thresholds
from pace.strategy.features import Features


def line_graph(vertices):
    """Its vertex covers are the complements of matchings, so parity decides, as in XOR formulas."""
    graph = nx.line_graph(nx.random_regular_graph(4, vertices, 1))
    return of_sets(nx.convert_node_labels_to_integers(graph).edges)


def with_weights(instance, least, most):
    weights = np.random.default_rng(0).integers(least, most, instance.candidates)
    return instance._replace(weights=weights)


def random_sets(candidates, demands, options):
    rng = random.Random(0)
    return of_sets([rng.sample(range(candidates), options) for _ in range(demands)], candidates)


# With its class, and about three times the effort that it takes.
INSTANCES = [
    ("cover", 0.3, lambda: of_sets(nx.gnm_random_graph(160, 900, 0).edges)),
    ("cover", 0.25, lambda: line_graph(151)),
    ("auction", 0.1, lambda: with_weights(of_sets(nx.gnp_random_graph(220, 0.4, 0).edges), 1, 200)),
    ("formula", 0.3, lambda: of_sets(families.sat(600, random.Random(0)).lines)),
    ("dense", 0.8, lambda: of_graph(nx.watts_strogatz_graph(240, 60, 0.3, 0))),
    ("tight", 0.03, lambda: with_weights(random_sets(2000, 200, 40), 1, 100)),
    ("compact", 0.7, lambda: of_graph(nx.random_regular_graph(3, 170, 0))),
    ("sparse", 2.4, lambda: of_graph(nx.random_geometric_graph(4500, 0.0243, seed=1))),
    ("costly", 1.3, lambda: with_weights(of_graph(nx.barabasi_albert_graph(2500, 3, 0)), 1, 200)),
]


@pytest.mark.parametrize(("kind", "effort", "instance"), INSTANCES)
def test_an_instance_is_proven_within_its_effort(kind, effort, instance):
    def limited(self, search):
        """As a run without a limit plans, which a limit on the budget would change."""
        return spend_on(replace(self, effort=effort), search)

    log, run, spend_on = [], Run(), Budget.spend_on
    run.report.log = log.append
    with patch.object(Budget, "spend_on", limited):
        assert stages.solve(instance(), run).is_optimal
    assert f"of the class {kind}:" in " ".join(log)


def test_every_class_has_such_an_instance():
    assert {kind for kind, *_ in INSTANCES} == set(plan.CLASSES)


def test_verbose_prints_the_plan():
    log = pace("solve", "instances/dense.gr", "-v", status=0).stderr
    assert re.search(r"^c plan for a piece of \d+ candidates.* dense 1", log, re.MULTILINE)


def test_an_option_changes_the_plan():
    flags = "-v", "--option", "lead=2", "--option", "FALLBACK=0.25"
    log = pace("solve", "instances/dense.gr", *flags, status=0).stderr
    assert re.search(r"^c plan for a piece.* cores 0.25, dense 2", log, re.MULTILINE)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("SPEED=1", "'SPEED' is none of"),
        ("LEAD", "takes 0.001 to 1000, not ''"),
        ("LEAD=0", "not '0'"),
        ("LEAD=nan", "not 'nan'"),
    ],
)
def test_a_bad_option_is_named(text, cause):
    with pytest.raises(InputError, match=cause):
        thresholds.parsed(text)


def test_each_option_is_in_its_range_and_has_a_user():
    source = "".join(path.read_text(encoding="utf-8") for path in ROOT.glob("pace/**/*.py"))
    for name, option in thresholds.TABLE.items():
        assert option.least <= option.default <= option.most
        assert re.search(rf"\b(at|thresholds)\.{name}\b", source), name


@pytest.mark.parametrize(("demands", "is_map"), [(250, True), (5372, False)])
def test_a_crowd_of_similar_demands_is_no_map(demands, is_map):
    """MIPLIB's iis-glass-cov is such a crowd, on which Ryan-Foster branching is far slower."""
    piece = Features(211, demands, 10 * demands, 0, 100 * demands, picks=25, overlap=0.67)
    assert piece.overlapping == is_map


def test_the_manual_has_the_table_of_classes():
    page = plan_table.PAGE.read_text(encoding="utf-8")
    assert plan_table.updated(page) == page
    stale = page.replace("| compact |", "| round |")
    assert plan_table.updated(stale) == page != stale
