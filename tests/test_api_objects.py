"""Each reading of an argument is the only one, or comes with a warning; and advice is right."""

import subprocess
import sys
from collections import Counter
from itertools import groupby

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from scipy import sparse
from support import ROOT

import pace
from pace import dominating_set, hitting_set, max_coverage, partial_dominating_set, set_cover

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

T, F, NAN = True, False, float("nan")
SITES = {"Mill": ["Ash", "Birch"], "Quay": ["Birch", "Cedar"], "Park": ["Cedar"]}
REACH = np.array([[1, 0, 0, 0], [1, 1, 0, 0], [0, 1, 0, 1]], bool)
MINUTES = np.array([[5.5, 22.1], [8.25, -1], [30.7, 6.9]])
LONG = pd.DataFrame({"site": [*"aabb"], "client": [*"xyxy"], "km": [1.5, 20, 30, 2]})
STAR, PATH = nx.star_graph(4), nx.path_graph(4)
SHUFFLED = nx.Graph([(2, 0), (0, 1)])
ADJACENT = nx.to_numpy_array(PATH, dtype=bool)
TRUTHS = nx.Graph([(T, F)])
STORED_ZERO = sparse.csr_array(([1, 1, 0], ([0, 0, 2], [1, 2, 1])), shape=(3, 3))


def within(distances, radius):
    return (distances >= 0) & (distances <= radius)


def series(values, index):
    return pd.Series(values, index=list(index))


def cover_pairs(**columns):
    return set_cover(pd.DataFrame(columns))


@pytest.mark.parametrize(
    ("call", "value"),
    [
        (lambda: pace.power_dominating_set(nx.path_graph(9), non_propagating=np.ones(9, bool)), 3),
        (lambda: hitting_set(REACH, include=np.array([F, F, T, T])), 3),
        (lambda: dominating_set(STAR, exclude=np.arange(5) > 2), 1),
        (lambda: dominating_set(nx.path_graph(2), include=[T, F]), 1),
        (lambda: dominating_set(TRUTHS, include={T, F}), 2),
        (lambda: dominating_set(TRUTHS, include={T: T, F: F}), 1),
        (lambda: dominating_set(STAR, include=STAR[0]), 4),
        (lambda: dominating_set(STAR, include=pa.array([1, 2]), total=np.True_), 3),
        (lambda: dominating_set(STAR, weight={np.int8(0): 9}, distance=np.int64(1)), 4),
        (lambda: set_cover(pd.Series(SITES), weight=pd.Series({"Mill": 2, "Park": 5})), 3),
        (lambda: max_coverage(pd.Series(SITES), 1, pd.Series({"Birch": 20, "Cedar": 70})), 90),
        (lambda: max_coverage(SITES, 1, {"Elm": 9}, universe=["Ash", "Birch", "Cedar", "Elm"]), 2),
        (lambda: set_cover([[1], [2]], weight=pl.Series([0.1, 0.2], dtype=pl.Float32)), 0.3),
        (lambda: set_cover([[1], [2]], weight=pd.Series([0.1, 0.2], dtype="float32")), 0.3),
        (lambda: set_cover([[5], [6]], weight=pl.DataFrame({"id": [1, 0], "cost": [3, 4]})), 7),
        (lambda: set_cover({"a": [T, F, F], "b": [F, T, T]}), 2),
        (lambda: set_cover(row for _, row in groupby([2, 4, 5], lambda item: item % 2)), 2),
        (lambda: set_cover(pl.DataFrame({"set": [], "element": []})), 0),
        (lambda: set_cover(pd.Series([], dtype=object)), 0),
        (lambda: set_cover(series([[1], [2, 3]], ["nodes", "columns"])), 2),
        (lambda: hitting_set(TRUTHS.edges), 1),
        (lambda: hitting_set(nx.MultiGraph([(1, 2), (3, 4)]).edges), 2),
        (lambda: hitting_set([[0.5, 1.5], [1.5]]), 1),
        (lambda: hitting_set([["a"], ["b"]], weight={"a": 2, "b": 3, "c": NAN}), 5),
        (lambda: partial_dominating_set(nx.empty_graph(3), coverage=np.float32(2 / 3)), 2),
        (lambda: partial_dominating_set([[7], [], [8]], coverage=0.5, demand_weight=[2, 2, 1]), 2),
        (lambda: partial_dominating_set(pd.DataFrame(REACH, [*"xyz"]), 1, demand_weight={2: 5}), 6),
    ],
)
def test_the_only_reading(call, value):
    assert call().value == value


@pytest.mark.parametrize(
    ("call", "value", "words"),
    [
        (lambda: hitting_set(["ab", "bc"]), 1, "its letters"),
        (lambda: hitting_set([b"ab", b"bc"]), 1, "its letters"),
        (lambda: set_cover(pd.Series({"p": "ab", "q": "b"})), 1, "its letters"),
        (lambda: dominating_set(nx.path_graph("abc"), include="ac"), 2, "its letters"),
        (lambda: hitting_set([[1, None], [2, None]]), 1, "None is read as an element"),
        (lambda: hitting_set(np.array([[5, 7], [7, 9]])), 1, "radius"),
        (lambda: set_cover([[5.0, 7.0], [7.0, 9.0]]), 2, "radius"),
        (lambda: hitting_set([[0, 4, 7], [4, 0, 5], [7, 5, 0]]), 1, "radius"),
        (lambda: set_cover(dict(pd.DataFrame([[3, 40], [30, 4]]).iterrows())), 2, "radius"),
        (lambda: set_cover([("a", (1, 2)), ("b", (2,))]), 2, r"dict\(rows\)"),
        (lambda: dominating_set(SHUFFLED, exclude=pd.Series([T, F, F])), 2, "by their index"),
        (lambda: hitting_set([[3, 3, 7], [4, 2, 5]]), 2, "radius"),
        (lambda: hitting_set([[0, 1], [1, 0]]), 1, "the elements 0 and 1"),
        (lambda: hitting_set([["a", T], ["b", T]]), 1, "True and False"),
        (lambda: hitting_set([["a", 2.5], ["b", 2.5]]), 1, "column of floats"),
        (lambda: hitting_set(sparse.csr_array(MINUTES)), 1, "every number but 0"),
        (lambda: hitting_set(np.ma.array([[T, T], [T, F]], mask=[[T, F], [F, F]])), 2, "masked"),
        (lambda: set_cover({"a": {"x": 3.5}, "b": {"x": 1, "y": 99}}), 1, "all its keys"),
        (lambda: set_cover(series([[1], [2], [3]], "aab")), 2, "merged"),
        (lambda: hitting_set(series([[1], [2], [3]], "aab")), 2, "merged"),
        (lambda: set_cover(pd.DataFrame(np.eye(2, dtype=bool), ["a", "a"])), 1, "merged"),
        (lambda: hitting_set(pd.DataFrame(np.eye(2, dtype=bool), ["a", "a"])), 2, "index repeats"),
        (lambda: set_cover(pd.Series(SITES).explode()), 2, "one element"),
        (lambda: cover_pairs(a=[7, 7], b=[8, 9]), 1, "'a' is read as the sets"),
        (lambda: cover_pairs(b=[8, 9], site=[7, 7]), 1, "'site' is read as the sets"),
        (lambda: cover_pairs(site=["a", "b"], client=["x", None]), 1, "a gap"),
        (lambda: cover_pairs(site=["a", "a"], client=["Bend, OR", "x"]), 1, "one element"),
        (lambda: cover_pairs(set=["a", "b"], element=[(1, 2), (2,)]), 2, "each tuple"),
        (lambda: cover_pairs(id=[7, 8], x=[T, F], y=[F, T]), 2, "'id' is read as the names"),
        (lambda: set_cover([[5, 6], [6], [7]], weight=series([1, 3, 4], [1, 0, 2])), 7, "index"),
        (lambda: set_cover([[5], [6]], weight=pa.table({"a": [0, 1], "b": [1, 0]})), 1, "'a' is"),
        (lambda: set_cover([[5], [6]], weight=pa.table({"a": [7, 8], "b": [1, 0]})), 15, "'b' is"),
        (lambda: set_cover([[5], [6]], weight=Counter([0, 0])), 3, "default"),
        (lambda: hitting_set([{1}, {2}], weight=pd.Series([5, 7])), 8, "0 is in no set"),
        (lambda: max_coverage(SITES, 1, {"Ash": 5, "cedar": 9}), 6, "'cedar' is in no set"),
        (lambda: hitting_set([{1, 2}, {2, 3}], exclude=["2", 1]), 1, "'2' is in no set"),
        (lambda: set_cover(SITES, universe=["Ash"]), 2, "lacks 'Birch'"),
        (lambda: dominating_set(nx.path_graph("bac"), exclude=[F, T, F]), 2, "G.nodes"),
        (lambda: dominating_set(TRUTHS, include=[T, F]), 2, "read as vertices"),
        (lambda: dominating_set(STAR, include=[0, 1, 0]), 2, "not read as a mask"),
        (lambda: dominating_set(STAR, include={1: 0, 2: 7}), 3, "all keys"),
        (lambda: dominating_set(STAR, include=series([0], [3])), 1, "Series' values"),
        (lambda: dominating_set(nx.empty_graph([1, 2, (1, 2)]), include=(1, 2)), 3, "members"),
        (lambda: dominating_set(nx.Graph([(1, NAN), (2, NAN)])), 1, "read as a node"),
        (lambda: partial_dominating_set(sparse.csr_array(ADJACENT), 1), 3, "as a graph"),
        (
            lambda: partial_dominating_set(pd.DataFrame(REACH, [2, 1, 0]), 0, demand_weight={0: 5}),
            0,
            "positions of rows",
        ),
    ],
)
def test_a_choice_is_told_at_the_line_of_the_call(call, value, words):
    with pytest.warns(UserWarning, match=words) as told:
        assert call().value == value
    assert [warning.filename for warning in told] == [__file__]


@pytest.mark.parametrize(
    ("refused", "advice", "followed", "value"),
    [
        (
            lambda: hitting_set(MINUTES[[0, 2]]),
            r"\(0 <= A\) & \(A <= radius\)",
            lambda: hitting_set(within(MINUTES[[0, 2]], 15)),
            2,
        ),
        (
            lambda: max_coverage(MINUTES.T.tolist(), 1, exclude=[0]),
            "max_coverage choose rows",
            lambda: max_coverage(within(MINUTES.T, 15), 1, exclude=[0]),
            1,
        ),
        (
            lambda: hitting_set([[0.5, 1.5], [1.5, 2.5]]),
            "each as a set",
            lambda: hitting_set([{0.5, 1.5}, {1.5, 2.5}]),
            1,
        ),
        (
            lambda: set_cover({"a": [1, 0, 0], "b": [0, 1, 1]}),
            r"numpy.array\(row, dtype=bool\)",
            lambda: set_cover({"a": np.array([1, 0, 0], bool), "b": np.array([0, 1, 1], bool)}),
            2,
        ),
        (
            lambda: hitting_set(pd.DataFrame(REACH * 1)),
            "A == 1",
            lambda: hitting_set(pd.DataFrame(REACH * 1) == 1),
            2,
        ),
        (
            lambda: set_cover(LONG),
            "pivot it",
            lambda: set_cover(within(LONG.pivot(index="site", columns="client", values="km"), 5)),
            2,
        ),
        (
            lambda: set_cover(LONG.set_index(["site", "client"]).km),
            r"\.unstack\(\)",
            lambda: set_cover(within(LONG.set_index(["site", "client"]).km.unstack(), 25)),
            1,
        ),
        (
            lambda: hitting_set(pl.DataFrame({"a": [7, 7], "b": [8, 9]})),
            "'set' and 'element'",
            lambda: hitting_set(pl.DataFrame({"set": [7, 7], "element": [8, 9]})),
            1,
        ),
        (
            lambda: set_cover({"p1": "G12; G34", "p2": "G13", "p3": "G24"}),
            r"\['G12', 'G34'\]",
            lambda: set_cover({"p1": ["G12", "G34"], "p2": ["G13"], "p3": ["G24"]}),
            3,
        ),
        (
            lambda: set_cover({"a": {"x": 1, "y": 9}, "b": {"x": 9, "y": 1}}),
            "the keys that count",
            lambda: set_cover({"a": {"x"}, "b": {"y"}}),
            2,
        ),
        (
            lambda: hitting_set(pd.DataFrame([[T, None], [F, T]], dtype="boolean")),
            "fill the gaps",
            lambda: hitting_set(pd.DataFrame([[T, None], [F, T]], dtype="boolean").fillna(F)),
            2,
        ),
        (
            lambda: dominating_set(SHUFFLED, exclude=[T, F, F]),
            r"dict\(zip\(names, values\)\)",
            lambda: dominating_set(SHUFFLED, exclude=dict(zip(range(3), [T, F, F], strict=True))),
            2,
        ),
        (
            lambda: dominating_set(STAR, exclude=[0, 0, 0, 1, 1]),
            "pass truth values",
            lambda: dominating_set(STAR, exclude=[F, F, F, T, T]),
            1,
        ),
        (
            lambda: hitting_set([{(0, 1), (2, 3)}, {(0, 1), 4}], exclude=(0, 1)),
            r"pass \[\(0, 1\)\]",
            lambda: hitting_set([{(0, 1), (2, 3)}, {(0, 1), 4}], exclude=[(0, 1)]),
            2,
        ),
        (
            lambda: partial_dominating_set(ADJACENT, 1),
            r"map\(set, \(scipy.sparse.lil_array\(A\) != 0\).tolil\(\).rows\)",
            lambda: partial_dominating_set(
                map(set, (sparse.lil_array(ADJACENT) != 0).tolil().rows), 1
            ),
            2,
        ),
        (
            lambda: partial_dominating_set(pd.DataFrame(ADJACENT).iloc[:, ::-1], 1),
            "from_pandas_adjacency",
            lambda: partial_dominating_set(
                nx.from_pandas_adjacency(pd.DataFrame(ADJACENT).iloc[:, ::-1]), 1
            ),
            3,
        ),
        (
            lambda: dominating_set(STORED_ZERO),
            r"csr_array\(A\) != 0, create_using=networkx.DiGraph",
            lambda: dominating_set(
                nx.from_scipy_sparse_array(STORED_ZERO != 0, create_using=nx.DiGraph), exclude=[1]
            ),
            1,
        ),
        (
            lambda: dominating_set(LONG[["site", "client"]]),
            r"Graph\(zip\(tails, heads\)\)",
            lambda: dominating_set(nx.Graph(zip(LONG.site, LONG.client, strict=True))),
            2,
        ),
    ],
)
def test_advice_leads_to_the_answer(refused, advice, followed, value):
    with pytest.raises(pace.InputError, match=advice):
        refused()
    assert followed().value == value


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: hitting_set([["a", NAN], ["b", NAN]]), "missing value"),
        (lambda: hitting_set([["a", pd.NA], [pd.NaT]]), "missing value"),
        (lambda: hitting_set([[T, None], [F, T]]), "truth value is missing"),
        (lambda: hitting_set([[T, F], [T]]), "one length"),
        (lambda: hitting_set([[T, 0], [0, 1]]), "ambiguous"),
        (lambda: hitting_set(np.ma.array([[2, 3], [4, 5]], mask=[[T, F], [F, F]])), "masked"),
        (lambda: hitting_set([b"a,b"]), "separators"),
        (lambda: hitting_set(pl.Series([[1, None], [2]])), "missing value"),
        (lambda: hitting_set(pa.array([[1], None])), "missing value"),
        (lambda: hitting_set(pd.DataFrame([[T, F]], columns=["a", "a"])), "same name"),
        (lambda: hitting_set(pl.DataFrame({"a": [T]}).lazy()), "collect"),
        (lambda: set_cover(pd.DataFrame(MINUTES)), "radius"),
        (lambda: set_cover(pd.DataFrame([[5, 7], [8, 2]], ["a", "b"])), "radius"),
        (lambda: set_cover(series([[1], [2]], ["a", None])), "for its name"),
        (lambda: cover_pairs(cost=[1.5, 2], x=[T, F]), "neither names nor"),
        (lambda: cover_pairs(site=["a", "b"], client=["x;y", "z"]), "separators"),
        (lambda: cover_pairs(a=[[1]], b=[[2]]), "one of their names"),
        (lambda: set_cover(SITES, weight=series([1, 2], ["Mill", "Mill"])), "'Mill' is repeated"),
        (lambda: set_cover(SITES, weight=pd.Series([1, 2, 3])), "0 is no vertex"),
        (lambda: set_cover(SITES, weight=pl.Series([1, 2, 3])), "by name"),
        (lambda: set_cover(SITES, weight=pd.Series({"Mill": NAN})), "'Mill' is None"),
        (lambda: set_cover(SITES, weight=LONG), "one column"),
        (lambda: set_cover([[5], [6]], weight={3, 4}), "a mapping"),
        (lambda: set_cover(REACH, universe=["a", "b", "c", "d"]), "count from 0"),
        (lambda: set_cover(SITES, universe=[T, F]), "truth values"),
        (lambda: set_cover(SITES, universe=pd.Series(["Ash", None])), "missing"),
        (lambda: set_cover(SITES, universe=3), "iterable"),
        (lambda: hitting_set([{0, 1}, {2}], exclude=[T, F, F]), "no order"),
        (lambda: hitting_set([{"a"}], exclude=pd.Series([T])), "none of the vertices"),
        (lambda: hitting_set([{"a"}], include={"a": T, "b": T}), "'b' is no vertex"),
        (lambda: dominating_set(STAR, include=[T]), "1 values for 5"),
        (lambda: dominating_set(STAR, include={T}), "no mask"),
        (lambda: dominating_set(STAR, include=[T, 3]), "not both"),
        (lambda: dominating_set(STAR, include=pl.Series([T, None, F, F, F])), "is missing"),
        (lambda: dominating_set(STAR, include=dict.fromkeys(STAR, 0)), "ambiguous"),
        (lambda: dominating_set(STAR, include=np.nonzero([0, 1, 1])), "flat"),
        (lambda: dominating_set(STAR, total="no"), "total: expected True or False"),
        (lambda: dominating_set(STAR, redundant=3), "redundant"),
        (lambda: dominating_set(STAR, distance=T), "distance"),
        (lambda: max_coverage(SITES, T), "k: expected"),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(pace.InputError, match=cause):
        call()


@pytest.mark.parametrize(
    ("call", "name"),
    [
        (lambda: set_cover(REACH), "2"),
        (lambda: set_cover(pd.DataFrame(REACH, columns=[*"abcd"])), "'c'"),
        (lambda: set_cover({"p": {"x": T, "y": F}}), "'y'"),
        (lambda: set_cover(SITES, universe=pl.Series(["Ash", "Birch", "Cedar", "Elm"])), "'Elm'"),
        (lambda: hitting_set(pd.Series({"p": [1], "q": []})), "'q'"),
    ],
)
def test_what_cannot_be_covered_is_named(call, name):
    with pytest.raises(pace.Infeasible, match=f"^{name} is not covered"):
        call()


def test_plain_objects_load_no_table_library():
    program = """
import sys, networkx as nx, pace
pace.dominating_set(nx.path_graph(3), weight={0: 2}, exclude=[True, False, False])
pace.set_cover([[1, 2], [3]], weight=[1, 2], universe=[1, 2, 3])
print(*{"narwhals", "pandas", "polars", "pyarrow"} & set(sys.modules))
"""
    assert subprocess.check_output([sys.executable, "-c", program], cwd=ROOT).strip() == b""
