import itertools

import networkx as nx
import numpy as np
import pytest
from support import as_piece, brute_force, of_graph, of_sets, run_engine

from pace.core.bounds import Bounds
from pace.core.budget import finished
from pace.core.subtree import WHOLE
from pace.engines import dense
from pace.engines.dense import frames, tree
from pace.engines.dense.lists import ID, ID_BITS


def capped(piece, cutoff):
    bounds = Bounds(piece, np.arange(piece.candidates))
    bounds.cap(cutoff)
    return bounds


def planted(picks, size, demands, rng):
    """Random sets that are too small to help much, and a partition among them."""
    covers = rng.random((size, demands)) < 0.8 / picks
    covers[rng.choice(size, picks, replace=False)] = (
        rng.permutation(demands) % picks == np.arange(picks)[:, None]
    )
    return as_piece(of_sets([np.flatnonzero(options) for options in covers.T], size))


@pytest.mark.parametrize("seed", range(12))
def test_dense_finds_a_planted_cover_on_every_level(seed):
    """The optimum is a partition. Over 512 candidates need a second vector of bits."""
    rng, picks, size = np.random.default_rng(seed), 2 + seed % 6, 540
    covers = rng.random((size, 120)) < 0.7 / picks
    planted = rng.choice(size, picks, replace=False) if seed < 6 else np.arange(size - picks, size)
    covers[planted] = np.arange(120) % picks == np.arange(picks)[:, None]
    piece = as_piece(of_sets([np.flatnonzero(options) for options in covers.T], size))
    bounds = Bounds(piece, np.arange(piece.candidates))
    bounds.offer(np.append(planted, np.setdiff1d(np.arange(9), planted)[0]))
    assert run_engine("dense", piece, bounds=bounds).upper == bounds.lower == picks


@pytest.mark.parametrize("demands", [700, 4096])
def test_dense_with_gains_near_their_limit(demands):
    rng = np.random.default_rng(0)
    piece = of_sets([rng.choice(14, 7, replace=False) for _ in range(demands)])
    assert piece.covers.sizes().max() > 255
    bounds = run_engine("dense", piece)
    assert bounds.lower == bounds.upper == brute_force(piece)[0]


@pytest.mark.parametrize("batch", [2, 63])
@pytest.mark.parametrize("style", range(len(tree.STYLES)))
def test_every_style_finds_the_optimum_and_refutes_one_less(monkeypatch, style, batch):
    monkeypatch.setattr(frames, "_LONGEST_BATCH", batch)
    monkeypatch.setattr(tree, "_WORK_PER_SLICE", 20_000)
    reopened = False
    for seed in range(4):
        piece = of_graph(nx.watts_strogatz_graph(110, 16, 0.5, seed))
        optimum = run_engine("lagrange", piece).upper
        for cutoff in (optimum, optimum + 1):
            search = dense.Tree(piece, bounds := capped(piece, cutoff))
            for _ in search.search(WHOLE._replace(style=style)):
                reopened |= search._state.nodes["reopens"].any()
            assert bounds.cutoff == optimum
    assert reopened == (style > 0)


def test_a_screened_branch_is_in_no_solution():
    """A branch is refuted without the earlier ones, which brute force checks."""
    screened = 0
    for seed in range(40):
        rng = np.random.default_rng(seed)
        covers = rng.random((26, 40)) < 0.3
        piece = as_piece(of_sets([np.flatnonzero(row) for row in covers.T if row.any()], 26))
        search = dense.Tree(piece, capped(piece, 5))
        next(search.search())
        state, sets = search._state, [frozenset(row) for row in piece.covers.lists()]
        node, allowed = state.nodes[4], set(range(piece.candidates))
        for entry in state.branches[4, : node["branches"]].tolist():
            allowed.remove(pick := state.candidates.names[node["frame"], entry & ID])
            if not entry >> ID_BITS:
                screened += 1
                for others in itertools.combinations(allowed, 3):
                    assert len(sets[pick].union(*(sets[one] for one in others))) < piece.demands
    assert screened > 20


@pytest.mark.parametrize("style", range(len(tree.STYLES)))
def test_split_subtrees_keep_the_one_solution(monkeypatch, style):
    monkeypatch.setattr(tree, "_PARTS", 3)
    piece = planted(7, 70, 90, np.random.default_rng(style))
    search = dense.Tree(piece, bounds := capped(piece, 8))
    waiting, splits = [WHOLE._replace(style=style)], 0
    while waiting and bounds.upper > 7:
        if next(search.search(whole := waiting.pop()), None) is not None:
            parts = search.rest()
            assert sum(part.share for part in parts) <= whole.share * (1 + 1e-9)
            waiting, splits = waiting + parts, splits + 1
    assert (bounds.upper, splits > 1) == (7, True)


@pytest.mark.parametrize("style", range(len(tree.STYLES)))
def test_samples_tell_the_effort(style):
    piece, whole = of_graph(nx.watts_strogatz_graph(180, 36, 0.4, 1)), WHOLE._replace(style=style)
    search, rng = dense.Tree(piece, capped(piece, 8)), np.random.default_rng(0)
    effort, counts = sum(search.search(whole)), search.new_counts()
    estimates = [finished(search.sample(whole, counts, rng))[0] for _ in range(150)]
    assert np.mean([one for one in estimates if one is not None]) == pytest.approx(effort, 0.4)


def test_a_long_search_is_forecast():
    piece, told = of_graph(nx.watts_strogatz_graph(240, 48, 0.35, 1)), []
    bounds = run_engine("swaps", piece, 20)
    spent = sum(dense.search(piece, bounds, 0, lambda left, _: told.append(left)))
    assert bounds.closed
    assert spent / 3 < told[0] < 3 * spent
    assert min(told) < told[0] / 2


@pytest.mark.filterwarnings("error")
def test_samples_go_on_after_a_better_solution():
    piece, rng = of_graph(nx.watts_strogatz_graph(180, 36, 0.4, 1)), np.random.default_rng(0)
    search = dense.Tree(piece, bounds := capped(piece, 10))
    bounds.cap(8)
    counts = search.new_counts()
    assert any(finished(search.sample(WHOLE, counts, rng))[0] for _ in range(20))
