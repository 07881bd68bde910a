import itertools
from collections import Counter

import networkx as nx
import numpy as np
import pytest
from support import of_graph

from pace.core.bounds import Bounds
from pace.strategy.race import Entry, Race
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


def entry(share, raises_bound=False):
    return Entry(iter(()), lambda: share, raises_bound=raises_bound)


def test_a_stalled_bound_yields_to_a_small_tree_and_the_reverse(bounds):
    stalled, brisk = Race(bounds), Race(bounds)
    for step in range(1, 99):
        stalled.follow("cores", 0.01, min(step, 5))
        brisk.follow("cores", 0.01, step)
    for race in (stalled, brisk):
        race.tell("tree", 100.0)
    assert stalled.share("cores", entry(1, True)) < 0.1 < 1 == stalled.share("tree", entry(1))
    assert brisk.share("tree", entry(1)) < 0.2 < 1 == brisk.share("cores", entry(1, True))


def test_a_better_solution_voids_the_forecast(bounds):
    race = Race(bounds)
    race.tell("tree", 1e9)
    assert race.best == 1e9
    bounds.offer(np.arange(50))
    race.follow("local search", 0.01)
    assert race.forecasts == {}


def test_losers_have_under_three_percent_after_a_minute(bounds):
    race, log = Race(bounds), Counter()
    race.tell("first", 150.0)
    race.tell("second", 200.0)
    shares = {"first": lambda: 1, "second": lambda: 1, "unknown": lambda: 0.03}
    entries = {name: Entry(endless(name, log), share) for name, share in shares.items()}
    list(itertools.islice(race.run(entries), 6000))
    assert 0 < log["unknown"] < log["second"] < 0.03 * 6000 - log["unknown"]


def test_an_fallback_whose_bound_rises_takes_the_lead(bounds):
    def rising():
        for step in range(1, 101):
            bounds.prove(step)
            yield 0.01

    log = Counter()
    entries = {
        "favourite": Entry(endless("favourite", log), lambda: 1),
        "fallback": Entry(rising(), lambda: 0.03, raises_bound=True),
    }
    list(itertools.islice(Race(bounds).run(entries), 10_000))
    assert bounds.closed
    assert log["favourite"] < 2000  # at its first share, the fallback would need 20,000


def test_a_tree_that_seems_done_keeps_its_share(bounds):
    race = Race(bounds)
    race.tell("first", 0.0)
    race.tell("second", 1.0)
    assert race.share("second", entry(1)) < race.share("first", entry(1)) == 1
