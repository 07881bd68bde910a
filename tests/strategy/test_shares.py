import itertools
from collections import Counter

import networkx as nx
import numpy as np
import pytest
from support import of_graph

from pace.core.bounds import Bounds
from pace.strategy.outlook import Outlook
from pace.strategy.turns import Runner, fading, share_out


def endless(name, log):
    while True:
        log[name] += 1
        yield 0.01


def test_efforts_follow_shares_handicaps_and_fading():
    log = Counter()
    runners = [
        Runner(endless("lead", log), lambda: 1.0),
        Runner(endless("support", log), lambda: 0.25),
        Runner(endless("late", log), lambda: 1.0, handicap=5),
        Runner(endless("idle", log), lambda: 0.0),
        fading(endless("fading", log), lambda: 1.0, 0.05),
    ]
    list(itertools.islice(share_out(runners), 1850))
    assert dict(log) == pytest.approx(
        {"lead": 1000, "support": 250, "late": 500, "fading": 95}, 0.05
    )


@pytest.fixture
def bounds():
    return Bounds(of_graph(nx.empty_graph(100)), np.arange(100))


def test_a_stalled_climb_yields_to_a_small_tree_and_the_reverse(bounds):
    stalled, brisk = Outlook(bounds), Outlook(bounds)
    for step in range(1, 99):
        stalled.follow("cores", 0.01, min(step, 5))
        brisk.follow("cores", 0.01, step)
    for outlook in (stalled, brisk):
        outlook.tell("lagrange", 100.0)
    assert stalled.share("cores", 1, climbs=True) < 0.1 < 1 == stalled.share("lagrange", 1)
    assert brisk.share("lagrange", 1) < 0.2 < 1 == brisk.share("cores", 1, climbs=True)


def test_a_better_solution_voids_the_forecast(bounds):
    outlook = Outlook(bounds)
    outlook.tell("lagrange", 1e9)
    assert outlook.best == 1e9
    bounds.offer(np.arange(50))
    outlook.follow("local search", 0.01)
    assert outlook.of("lagrange") is None


def test_losers_have_under_three_percent_after_a_minute(bounds):
    outlook, log = Outlook(bounds), Counter()
    outlook.tell("dense", 150.0)
    outlook.tell("lagrange", 200.0)

    def runner(name, planned):
        def search():
            for effort in endless(name, log):
                outlook.follow(name, effort)
                yield effort

        return Runner(search(), lambda: outlook.share(name, planned) * outlook.fade(name))

    runners = [runner("dense", 1), runner("lagrange", 1), runner("cores", 0.03)]
    list(itertools.islice(share_out(runners), 6000))
    assert 0 < log["cores"] < log["lagrange"] < 0.03 * 6000 - log["cores"]


def test_a_tree_that_seems_done_keeps_its_share(bounds):
    outlook = Outlook(bounds)
    outlook.tell("dense", 0.0)
    outlook.tell("lagrange", 1.0)
    assert outlook.share("lagrange", 1) < outlook.share("dense", 1) == 1
    assert outlook.best > 0  # the plan divides by it
