"""The plan as a table: a kind of piece, and who gets it."""

import ast
import re
from dataclasses import replace

import pytest
from support import ROOT, pace

from pace.strategy.catalog import ENGINES
from pace.strategy.features import Features
from pace.strategy.plan import Limits, Progress, able, described, plan


def piece(candidates, demands, options, picks, pairs=0, **weights):
    arcs = demands * options
    return Features(candidates, demands, arcs, pairs, arcs * options, picks, **weights)


ROAD, MESH = piece(2000, 2000, 4, 600), piece(20_000, 20_000, 7, 3000)
DENSE, COVER = piece(400, 400, 70, 11), piece(200, 900, 2, 140, pairs=900)
FORMULA = piece(1200, 3000, 3, 620, pairs=600)
CREW = piece(50_000, 500, 600, 100, weighted=True, heaviest=2)
COSTLY = replace(ROAD, weighted=True, heaviest=100)
SHORT, PLAIN_TREE = piece(800, 4000, 6, 220), {"tree_forecast": 600.0, "best_forecast": 600.0}
AUCTION = piece(2000, 10**6, 2, 1980, pairs=10**6, weighted=True, heaviest=10**9)
OTHERS = "crossover/regions/diving"
TEAM, LARGE_TEAM = f"swaps/symmetric/{OTHERS}", f"local search/{OTHERS}"
PLAIN = Limits()
CLOSE_TREES = "lagrange 1, cores 0.03, dense 1"
BOTH_TREES = {"cutoff": 14, "tree_forecast": 50.0, "best_forecast": 50.0}


@pytest.mark.parametrize(
    ("features", "limits", "progress", "provers", "improvers", "tree"),
    [
        (ROAD, PLAIN, {}, "packing 0.03, lagrange 0.15, cores 1", f"{TEAM} 0.3 fading", None),
        (ROAD, PLAIN, {"tree_forecast": 1e9}, "packing 0.03, lagrange 0.015, cores 1", "", None),
        (DENSE, PLAIN, {}, "lagrange 0, cores 0.03, dense 1", "swaps 1 fading", "dense"),
        (DENSE, PLAIN, {"cutoff": 14}, CLOSE_TREES, "", None),
        (DENSE, PLAIN, {**BOTH_TREES, "dense_forecast": None}, CLOSE_TREES, "", None),
        (DENSE, PLAIN, {**BOTH_TREES, "dense_forecast": 90.0}, CLOSE_TREES, "", "lagrange"),
        (DENSE, PLAIN, {**BOTH_TREES, "dense_forecast": 40.0}, CLOSE_TREES, "", "dense"),
        (DENSE, Limits("lagrange"), {}, "lagrange 0, cores 0.03, dense 1", "", "lagrange"),
        (COVER, PLAIN, {}, "packing 1, lagrange 0, cover 1, cores 0.03", "", "cover"),
        (
            COVER,
            PLAIN,
            {"large_cliques": True},
            "packing 1, lagrange 0, cover 1, cores 0.03",
            "",
            None,
        ),
        (
            AUCTION,
            PLAIN,
            {},
            "packing 0.15, lagrange 0.15, mip 0.15, maxsat 0.15, cover 1",
            "local search 1 fading",
            "cover",
        ),
        (
            replace(COVER, weighted=True),
            PLAIN,
            {},
            "blow-up 1, packing 1, lagrange 1, cuts 0.15, mip 0.15, maxsat 0.15, cover 0.15",
            "",
            None,
        ),
        (SHORT, PLAIN, PLAIN_TREE, "packing 0.03, lagrange 0.5, cuts 0.15, cores 1", "", None),
        (
            SHORT,
            PLAIN,
            {**PLAIN_TREE, "cuts_failed": True},
            "packing 0.03, lagrange 0.5, cuts 0.15, cores 1",
            "",
            "lagrange",
        ),
        (
            SHORT,
            PLAIN,
            {**PLAIN_TREE, "cuts_forecast": 9.0, "best_forecast": 9.0},
            "packing 0.03, lagrange 0.5, cuts 1, cores 1",
            "",
            "cuts",
        ),
        (FORMULA, PLAIN, {}, "packing 1, lagrange 0.03, cores 0.03", f"surplus/{TEAM}", None),
        (FORMULA, PLAIN, {"packing_failed": True}, "packing 1, lagrange 0.15, cores 1", "", None),
        (
            CREW,
            PLAIN,
            {},
            "packing 0.03, lagrange 1, mip 1, maxsat 0.15",
            "diving/swaps/local search 1",
            None,
        ),
        (COSTLY, PLAIN, {}, "packing 0.03, lagrange 0.15, mip 1, maxsat 0.15", "0.15 fading", None),
        (
            replace(COSTLY, heaviest=2**30),
            PLAIN,
            {},
            "packing 0.03, lagrange 0.15, mip 1, maxsat 0.15",
            "",
            None,
        ),
        (replace(COSTLY, long_weights=True), PLAIN, {}, "maxsat 1", "", None),
        (
            MESH,
            Limits(seconds=60),
            {},
            "packing 0.03, lagrange 0.15, cores 1",
            f"{LARGE_TEAM} 0.5",
            None,
        ),
        (MESH, Limits(seconds=1), {"best_forecast": 1e4}, "lagrange 0.15", f"{LARGE_TEAM} 2", None),
        (
            DENSE,
            Limits(heuristic=True),
            {},
            "lagrange 0, cores 0.03, dense 1",
            "swaps/symmetric 33.3",
            None,
        ),
    ],
)
def test_plans(features, limits, progress, provers, improvers, tree):
    made = plan(features, limits, Progress(**{"cutoff": features.picks, **progress}))
    own_provers, *teams = described(made).split("narrow; ")[-1].split("; ")
    assert (own_provers, made.tree) == (provers, tree)
    assert improvers in "".join(teams)


@pytest.mark.parametrize(
    ("forecast", "head_start", "waits"),
    [(None, 0.0, [0, 1.0]), (0.1, 0.3, [0.5, 1.0]), (9.0, 0.0, [0, 0.15])],
)
def test_the_tables_wait_for_a_search_that_promises_more(forecast, head_start, waits):
    tables = plan(ROAD, PLAIN, Progress(600, forecast, forecast or float("inf"))).tables
    assert (tables.head_start, [tables.wait(0.5), tables.wait(1.0)]) == (head_start, waits)


def test_the_plan_and_the_catalog_have_the_same_engines_and_the_schedule_names_none():
    assert set().union(*(able(one, PLAIN) for one in (DENSE, COVER))) == set(ENGINES)
    nodes = ast.walk(ast.parse((ROOT / "pace/strategy/schedule.py").read_text()))
    assert {node.value for node in nodes if isinstance(node, ast.Constant)}.isdisjoint(ENGINES)


def test_verbose_prints_the_plan():
    log = pace("solve", "instances/dense.gr", "-v", status=0).stderr
    assert re.search(r"^c plan for a piece of \d+ candidates.* dense 1", log, re.MULTILINE)


@pytest.mark.parametrize(("demands", "is_map"), [(250, True), (5372, False)])
def test_a_crowd_of_similar_demands_is_no_map(demands, is_map):
    """MIPLIB's iis-glass-cov is such a crowd, on which Ryan-Foster branching is far slower."""
    piece = Features(211, demands, 10 * demands, 0, 100 * demands, picks=25, overlap=0.67)
    assert piece.overlapping == is_map
