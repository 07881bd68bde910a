from contextlib import closing
from unittest.mock import patch

import networkx as nx
import numpy as np
import pytest
from fuzzing import oracles

from pace.compiled import csr
from pace.core.budget import Budget
from pace.core.instance import mask_of
from pace.core.run import Run
from pace.problems.implicit import cores, improving, rounds
from pace.problems.implicit.known import Known


class Hidden:
    """A vertex cover that shows one missed edge at a time."""

    def __init__(self, graph):
        self.weights, self.allowed = np.ones(len(graph), np.int64), np.ones(len(graph), np.bool_)
        self.edges = [list(edge) for edge in graph.edges]

    def missed(self, selection):
        return csr.from_lists([edge for edge in self.edges if not selection[edge].any()][:1])

    def repaired(self, selection):
        return self.allowed if self.missed(selection).height else selection


def cases():
    for seed in range(20):
        graph = nx.gnm_random_graph(11, 20, seed)
        lines = tuple((tail + 1, head + 1) for tail, head in graph.edges)
        known = Known(Hidden(graph), seed)
        known.learn_from(np.zeros(11, np.bool_))
        yield known, oracles.optimum(oracles.Case("vc", 11, lines))


def test_the_lasting_cores_alone_prove_the_optimum():
    for known, optimum in cases():
        Budget().spend_on(cores.search(known, Run()))
        assert known.bounds.lower == known.bounds.upper == optimum


def test_the_searchs_alone_find_the_optimum():
    for known, optimum in cases():
        with closing(improving.search(known)) as search:
            assert any(known.bounds.upper == optimum for _ in zip(range(999), search, strict=False))
        assert not known.problem.missed(mask_of(known.bounds.best, 11)).height


def test_crossing_keeps_only_the_changes_that_miss_no_set():
    known = Known(Hidden(nx.Graph([(0, 1), (0, 2), (3, 4), (4, 5), (3, 5)])), 0)
    known.bounds.offer(np.array([1, 2, 3, 4]))
    for end in (1, 2):  # so both edges at 0 are known, and no other
        known.learn_from(mask_of(np.array([end]), 6))
    Budget().spend_on(improving.cross(known, known.instance(), mask_of(np.array([0, 5]), 6)))
    assert known.bounds.upper == 3
    assert not known.problem.missed(mask_of(known.bounds.best, 6)).height


class Wordy(Hidden):
    """As in redundant power domination, a missed set comes with some that are hit."""

    def missed(self, selection):
        missed = super().missed(selection)
        return csr.from_lists(self.edges) if missed.height else missed


def test_crossing_copes_with_sets_that_the_selection_hits():
    known = Known(Wordy(nx.Graph([(0, 1), (2, 3)])), 0)
    known.bounds.offer(np.array([0, 2]))
    with patch.object(improving, "solve_among", wraps=improving.solve_among) as solve:
        Budget().spend_on(improving.cross(known, known.instance(), mask_of(np.array([0]), 4)))
    instance, free = solve.call_args.args
    assert instance.options.lists() == [[2, 3]]
    assert free.tolist() == [2]


def test_mending_copes_with_sets_that_others_add():
    solve, rng = rounds.solve_any_weights, np.random.default_rng(0)

    def checked(instance, run):
        if not instance.options.sizes().all():
            pytest.fail("a set has lost all its members")
        return solve(instance, run)

    with patch.object(rounds, "solve_any_weights", side_effect=checked) as spy:
        for known, optimum in cases():
            for _ in rounds.search(known, Run()):
                known.learn_from(rng.random(11) < 0.7)
            assert known.bounds.upper == optimum
    assert spy.called
