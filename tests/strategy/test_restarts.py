import networkx as nx
import numpy as np
import pytest
from support import covers, of_graph, run_engine

from pace.core.bounds import Bounds
from pace.core.run import Run
from pace.strategy import restarts
from pace.strategy.state import PieceState


def raced(lucks, growth=3.0):
    """Each start climbs to 20, and each step takes `growth` times the last. Gives their efforts."""
    piece, efforts = of_graph(nx.empty_graph(20)), []

    def engine(_, bounds):
        number = len(efforts)
        efforts.append(0.0)
        for step in range(1, 21):
            for _ in range(20):
                effort = lucks[min(number, len(lucks) - 1)] * growth ** (step - 17) / 20
                efforts[number] += effort
                yield effort
            bounds.prove(step)

    state = PieceState(piece, Bounds(piece, np.arange(20)), Run())
    assert sum(restarts.search(engine, state)) == pytest.approx(sum(efforts))
    assert state.bounds.lower == 20
    return efforts


def test_the_luckiest_start_goes_on():
    efforts = raced([20, 30, 4, 10])
    assert np.argmax(efforts) == 2
    assert sum(efforts) < 0.4 * 20 * 40


def test_a_lucky_first_start_loses_little():
    assert raced([4, 10])[0] > 0.8 * sum(raced([4, 10]))


@pytest.mark.parametrize(("luck", "growth"), [(1, 3.0), (20, 1.1)])
def test_a_short_or_even_rise_has_no_race(luck, growth):
    assert len(raced([luck], growth)) == 1


@pytest.mark.parametrize("seed", range(6))
def test_starts_under_other_numbers_agree(monkeypatch, seed):
    piece, numbers = of_graph(nx.random_regular_graph(3, 70, seed)), []
    optimum, renumbered = run_engine("lagrange", piece).upper, restarts.renumbered
    for name, value in {"_LEAST_EFFORT": 0, "_STEEP": 0, "_FIRST_SHARE": 0, "_RACE": 20}.items():
        monkeypatch.setattr(restarts, name, value)
    monkeypatch.setattr(restarts, "_left", lambda start, _: start.spent)
    monkeypatch.setattr(
        restarts, "renumbered", lambda *given: numbers.append(1) or renumbered(*given)
    )
    bounds = Bounds(piece, np.arange(70))
    bounds.cap(optimum + 1)
    run_engine("cores", piece, bounds=bounds)
    assert (bounds.lower, bounds.upper, covers(piece, bounds.best)) == (optimum, optimum, True)
    assert numbers
