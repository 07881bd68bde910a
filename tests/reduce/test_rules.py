import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from support import brute_force, covers, highs_optimum, instances, of_graph, of_sets

from pace.core.budget import Budget
from pace.core.report import Report
from pace.reduce import local
from pace.reduce.contract import contract
from pace.structure.components import components


def reduce_and_check(instance, rules):
    """Apply the rules, and return whether they changed anything."""
    rest, step = local.apply_local_rules(instance, Budget(), Report(), frozenset(rules))
    optimum, chosen = brute_force(rest)
    lifted = step.lift(chosen)
    assert covers(instance, lifted)
    assert instance.cost(lifted) == optimum + step.offset == brute_force(instance)[0]
    return (rest.candidates, rest.demands) != (instance.candidates, instance.demands)


@pytest.mark.parametrize(
    "rule", sorted(local.COMPARING | local.COUNTING), ids=local.NAMES.__getitem__
)
def test_each_rule_alone_keeps_the_optimum_and_fires(rule):
    fired = []

    @given(instances())
    def check(instance):
        fired.append(reduce_and_check(instance, [rule]))

    check()
    assert sum(fired) >= 3


def test_all_rules_together_keep_the_optimum():
    fired = set()

    @given(instances() | instances(weighted=True) | instances(pairs=True))
    def check(instance):
        if reduce_and_check(instance, local.EVERY_RULE):
            fired.add(instance.unweighted)

    check()
    assert fired == {True, False}


@given(instances(most=30))
def test_one_call_reaches_the_fixpoint(instance):
    once, _ = local.apply_local_rules(instance, Budget(), Report())
    twice, _ = local.apply_local_rules(once, Budget(), Report())
    assert (twice.candidates, twice.demands) == (once.candidates, once.demands)


def test_rule_8_counts_a_partner_once():
    assert reduce_and_check(of_sets([[0, 1], [0, 1], [1, 2]]), [local.PARTNER])


def test_nested_folds_lift_in_reverse():
    assert reduce_and_check(of_sets(nx.cycle_graph(13).edges), [local.FOLD])


@pytest.mark.parametrize("seed", range(6))
def test_hubs_on_both_sides(seed):
    rng = np.random.default_rng(seed)
    sets = [rng.choice(400, 2, replace=False) for _ in range(330)]
    sets += [[hub, other] for hub in range(3) for other in rng.integers(3, 400, 90)]
    sets += [[hub, *rng.integers(3, 400, 300)] for hub in range(3) for _ in range(3)]
    instance = of_sets(sets, 400)
    rest, step = local.apply_local_rules(instance, Budget(), Report())
    assert rest.demands < instance.demands / 2
    assert highs_optimum(rest) + step.offset == highs_optimum(instance)


@given(instances())
def test_contraction_leaves_no_mergeable_pair(instance):
    merged = contract(instance)
    hosts = merged.hosts[merged.hosts >= 0].tolist()
    assert len(hosts) == len(set(hosts))
    for host, options in zip(merged.hosts, instance.options.lists(), strict=True):
        assert host in options if host >= 0 else set(options) <= set(hosts)


@given(instances(weighted=True))
def test_components_add_up(instance):
    parts = components(instance)
    pieces = [parts.piece(index) for index in range(parts.number)]
    assert sum(brute_force(piece)[0] for piece in pieces) == brute_force(instance)[0]
    assert all(components(piece).number == 1 for piece in pieces)


def test_the_report_names_the_rule():
    report = Report()
    local.apply_local_rules(
        of_graph(nx.empty_graph(5)), Budget(), report, frozenset([local.ONLY_OPTION])
    )
    assert report.rules["3 in-degree 1"]["demands"] == 5


def test_contraction_finds_the_centres_of_neighbourhoods():
    graph = nx.convert_node_labels_to_integers(nx.hexagonal_lattice_graph(4, 4))
    sets = of_sets([sorted([vertex, *graph[vertex]]) for vertex in graph])
    assert contract(sets).hosts.tolist() == list(graph)
