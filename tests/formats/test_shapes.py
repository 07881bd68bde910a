"""The formats without a signature, and Matrix Market: how they are read and told apart."""

import io
import random
from decimal import Decimal

import numpy as np
import pytest
import scipy.io
import scipy.sparse
from support import pace, parsed

from pace.core.errors import InputError

SETS, MATRIX = {"accepts": ("sets", "pairs")}, {"format": "matrix"}

pytestmark = pytest.mark.filterwarnings("ignore")


def read(content, name="a.txt", **options):
    return parsed(content.encode(), name, **options)


def edges(graph):
    pairs = zip(graph.tails, graph.heads, strict=True)
    ends = {"-".join(sorted(str(graph.labels[end]) for end in pair)) for pair in pairs}
    return " ".join(sorted(ends))


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        (",a,b,c\na,0.0,2.5,0.0\nb,2.5,0.0,1.0\nc,0.0,1.0,0.0\n", {}, "a-b b-c"),
        (",0,1,2\n0,False,True,False\n1,True,False,True\n2,False,True,False\n", {}, "0-1 1-2"),
        ("id,c,a,b\na,0,0,1\nb,1,1,0\nc,0,0,1\n", {}, "a-b b-c"),
        ('"a" "b" "c"\n"a" 0 1 0\n"b" 1 0 1\n"c" 0 1 0\n', {}, "a-b b-c"),
        ("Links;;;;\n;;a;b;c\n;a;;x;\n;b;x;;x\n;c;;x;\n", {}, "a-b b-c"),
        ('"","V1","V2","V3"\n"1",0,1,0\n"2",1,0,1\n"3",0,1,0\n', MATRIX, "1-2 2-3"),
        ("a,b,c\n0,1,0\n1,0,1\n0,1,0\n", MATRIX, "a-b b-c"),
        ("a,0,1,0\nb,1,0,1\nc,0,1,0\n", MATRIX, "a-b b-c"),
        ("0 5 7\n5 0 0\n7 0 0\n", {**MATRIX, "zero_based": True}, "0-1 0-2"),
        ("a: b c\nd:\n", {"format": "adjlist"}, "a-b a-c"),
        ("#\n# GMT Mon\n# \na b c\nb\nc\n", {}, "a-b a-c"),
        ("% lone 2 and 5\n5 2\n3\n\n% x\n1 4\n3\n", {"name": "-"}, "1-3 3-4"),
        ("3 3\n2 3\n1 3\n1 2\n\n\n", {}, "1-2 1-3 2-3"),
        ("2 1 1\n2 0.5\n1 0.5\n", {"name": "a.graph"}, "1-2"),
        ("2 1 111 2\n9 8 7 2 6\n9 8 7 1 6\n", {"format": "metis"}, "1-2"),
        ("2 1\n1\n0\n", {"format": "metis", "zero_based": True}, "0-1"),
        ("1 2\n2 3\n", {"name": "a.graph"}, "1-2 2-3"),
        ("1,2,5\n2,3,4\n3,1,2\n", {}, "1-2 1-3 2-3"),
        ("a,b,road\nb,c,\n", {}, "a-b b-c"),
    ],
)
def test_graphs(content, options, expected):
    assert edges(read(content, **options)) == expected


@pytest.mark.parametrize(
    ("content", "options", "weights"),
    [
        ("3 2 10\n4 2\n0 1 3\n6 2\n", {}, [4, 0, 6]),
        ("2 1 110\n9 4 2\n9 5 1\n", {"format": "metis"}, [4, 5]),
        ("p edge 3 1\nn 3 0.1\ne 1 2\n", {}, [1, 1, Decimal("0.1")]),
        ("1 2 0.1 12345678901 2 1 2", {"format": "orlib"}, [Decimal("0.1"), 12345678901]),
        ("2 2\n7 1 1\n8 2 1 2\n", {"format": "rail"}, [7, 8]),
    ],
)
def test_weights(content, options, weights):
    assert read(content, **options).weights.tolist() == weights


def test_the_command_agrees_on_the_weights_of_a_file():
    path = "tests/formats/cases/weighted.col"
    answer = pace("solve", path, status=0).stdout
    assert answer == "c value 2\n2\n1\n3\n"
    assert pace("verify", path, "-", stdin=answer, status=0).stdout == "valid: value 2\n"
    assert "offset 2\n" in pace("reduce", path, "--to", "lp", status=0).stdout


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        ("0 1 0\n1 0 1\n0 1 0\n", {"name": "-"}, "--format matrix.*--format edges"),
        ("0 5 7\n5 0 2\n7 2 0\n", {}, "--format matrix.*--format edges"),
        ("a,b,c\n0,1,0\n1,0,1\n0,1,0\n", {}, "--format matrix.*--format edges"),
        ("0 0 2.5\n3 0 0\n", SETS, "--format matrix.*--format sets"),
        ("1,2,3\n2,1,3\n3,1,2\n4,5,6\n5,4,6\n6,4,5\n", {}, "--format adjlist.*--format edges"),
        ("a,b,c,d\nb,e,,\n", {}, "--format adjlist.*--format edges"),
        ("1 2 3\n2\n3\n", {"name": "-"}, "--format adjlist"),
        ("3 2\n2\n1 3\n2\n", SETS, "--format metis.*--format sets"),
        ("9 9\n1 1 1 1 2 2 2 2 2\n2 1 2\n", SETS, "--format orlib.*--format sets"),
        ("2 3\n1 1 1\n2 1 2\n", {"format": "orlib"}, "ends after 1 of the 2 rows"),
        ("1 2\n1 1\n1 3\n", {"format": "orlib"}, "row 1 lists a column that is not among 1 to 2"),
        ("1 1\n1 1 1\n7\n", {"format": "rail"}, "more numbers follow"),
        ("1 60000000\n", {"format": "rail"}, "too large"),
        ("3 2\n2\n1 3\n", {"name": "a.graph"}, "ends after 2 of the 3 vertices"),
        ("3 3\n2\n1 3\n2\n", {"name": "a.graph"}, "announces 3 edges.*--ignore-count"),
        (",a,b,c\na,0,n/a,0\nb,1,0,1\nc,0,1,0\n", {}, "--format matrix.*--format edges"),
        (",a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0\nSum,1,2,1\n", {}, "--format matrix"),
        ("#N/A,0,1\n0,1,0\n0,0,1\n", {**MATRIX, **SETS}, "'#N/A' is no number"),
        ("3 1\n2\n3\n\n", {"format": "metis"}, "only one of its ends"),
        ("2 1 1\n2\n1\n", {"format": "metis"}, "lacks a weight"),
        ("p edge 2 0\nn 3 1\n", {}, "line 2: expected 'n VERTEX WEIGHT'"),
        ("0,1,0\n1,0,1\n", MATRIX, "2 rows and 3 columns.*--problem hs"),
        (",a,b\nc,0,1\nd,1,0\n", MATRIX, "different names"),
        (",a,b\na,0,inf\nb,1,0\n", MATRIX, "line 2: 'inf' is no number"),
        ("a 1\nb {}\n", {"format": "adjlist"}, "line 2: expected only"),
        ("digraph G {\n a -> b\n}\n", {}, "DOT, which is not read"),
        ("[[1, 2],\n [2, 3]]\n", {}, "JSON array"),
    ],
)
def test_refusals(content, options, cause):
    with pytest.raises(InputError, match=cause):
        read(content, **options)


def test_set_cover_is_recognised_when_all_its_counts_fit():
    rng = random.Random(0)
    sets = [sorted(rng.sample(range(20), rng.randint(2, 6))) for _ in range(15)]
    costs = [rng.randint(1, 99) for _ in range(20)]
    columns = [[row for row in range(15) if column in sets[row]] for column in range(20)]

    def listed(items):
        return [len(items), *(item + 1 for item in items)]

    by_rows = [costs, *map(listed, sets)]
    by_columns = [[cost, *listed(rows)] for cost, rows in zip(costs, columns, strict=True)]
    for lines in (by_rows, by_columns):
        source = read("15 20\n" + "\n".join(" ".join(map(str, line)) for line in lines), "-")
        assert (source.sets.lists(), source.weights.tolist()) == (sets, costs)


@pytest.mark.parametrize("form", [np.array, scipy.sparse.coo_array])
@pytest.mark.parametrize(
    "rows",
    [
        [[1, 0, 0, 2], [0, 0, 3, 0]],
        [[0, 1, 0], [1, 1, 4], [0, 4, 0]],
        [[0, 1, 2], [-1, 0, 0], [-2, 0, 0]],
        [[0, 1j], [2.5, 0]],
    ],
)
def test_matrix_market_as_scipy_writes_it(form, rows):
    scipy.io.mmwrite(stream := io.BytesIO(), form(np.array(rows)))
    sets = read(stream.getvalue().decode(), **SETS).sets.lists()
    assert [sorted(set(row)) for row in sets] == [np.flatnonzero(row).tolist() for row in rows]


def test_a_stored_zero_is_in_no_set():
    text = "%%MatrixMarket matrix coordinate real general\n1 3 3\n1 1 0.0\n1 2 0.01\n1 3 10\n"
    assert read(text, **SETS).sets.lists() == [[1, 2]]
