"""Files as users bring them, each with its right value."""

import csv
from pathlib import Path

import pytest
from support import solve_with_flags

from pace.core.errors import InputError

CASES = Path(__file__).parent / "cases"
ROWS = list(csv.DictReader((CASES / "index.tsv").read_text().splitlines(), delimiter="\t"))
REFUSALS = {
    "matrix_bare.csv": "--format matrix.*--format edges",
    "incidence.csv --problem hs": "--format matrix.*--format sets",
    "adjlist_gephi.csv": "--format adjlist.*--format edges",
    "orlib.txt --problem hs": "--format orlib.*--format sets",
    "path.dot": "DOT, which is not read",
    "space_ids.graphml": "'a '",
    "three_phase.m --problem power": "three-phase",
}

pytestmark = pytest.mark.filterwarnings("ignore")


@pytest.fixture(autouse=True)
def among_the_cases(monkeypatch):
    monkeypatch.chdir(CASES)


def command(row):
    return f"{row['file']} {row['flags']}".strip()


def value(arguments):
    return solve_with_flags(*arguments.split())


@pytest.mark.parametrize("row", ROWS, ids=command)
def test_the_right_value_or_a_refusal_that_names_the_cause(row):
    if cause := REFUSALS.get(command(row)):
        assert row["may_refuse"]
        with pytest.raises(InputError, match=cause):
            value(command(row))
    else:
        assert value(command(row)) == int(row["value"])


@pytest.mark.parametrize(
    ("arguments", "expected", "note"),
    [
        ("gephi_directed.csv", 1, "calls itself directed"),
        ("petersen.graph --format edges", 5, "--format metis"),
        ("matrix_pandas.csv --format csv", 1, "--format matrix"),
        ("weighted.col --weights /dev/null", 1, "--weights replaces them"),
        ("weighted.col --problem partial --budget 1", 3, "own weights are ignored"),
        ("weighted.col --problem relaxed-connected", 1, "own weights are ignored"),
        ("sites.txt --problem hs --exclude sites_ex.txt", 1, "no set has it: 'west'"),
    ],
)
def test_nothing_is_dropped_in_silence(arguments, expected, note):
    with pytest.warns(UserWarning, match=note):
        assert value(arguments) == expected


def test_several_excluded_names_on_a_line_are_not_skipped():
    with pytest.raises(InputError, match="'a b' is no vertex"):
        value("sites.txt --problem hs --exclude sites.txt")


def test_pairs_under_a_header_of_sets_get_a_way_out():
    with pytest.raises(InputError, match="--format gr"):
        value("hs_header.gr --problem ds")
    assert value("hs_header.gr --format gr") == 2
