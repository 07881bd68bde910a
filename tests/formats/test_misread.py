"""Files that look like something else, each with its right value or the cause of its refusal."""

import csv
import re
import subprocess
import sys
from pathlib import Path

import pytest
from support import ROOT, noted, pace, parsed, solve_with_flags

import pace as library
from pace.core.errors import InputError
from pace.core.notes import Flag, Note, in_keywords

CASES = Path(__file__).parent / "cases" / "misread"
ROWS = list(csv.DictReader((CASES / "index.tsv").read_text().splitlines(), delimiter="\t"))
REFUSED = {"town_net.tntp", "negative_ring.graph"}
SETS = ("sets", "pairs")


@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row['file']} {row['flags']}")
def test_the_right_value_or_the_true_cause(row, monkeypatch):
    monkeypatch.chdir(CASES)
    arguments = [row["file"], *row["flags"].split()]
    if row["file"] in REFUSED:
        with pytest.raises(InputError, match=row["names"]):
            solve_with_flags(*arguments)
        return
    value, told = noted(lambda: solve_with_flags(*arguments))
    if row["file"] == "corners_xy.csv":
        assert re.search(row["names"], told)
    else:
        assert float(value) == pytest.approx(float(row["value"]), rel=1e-6)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("* #variable= 2 #constraint= 1\nsoft: 9 ;\n[2] +1 x1 +1 x2 >= 1 ;\n", "WBO"),
        ("c a comment\np cnf 2 1\n1 -2 0\n", "CNF"),
        ("<NUMBER OF NODES> 2\n<END OF METADATA>\n1 2 3 ;\n", "TNTP"),
        ("NAME: a\nNODE_COORD_SECTION\n1 0 0\n", "TSPLIB"),
        ('<?xml version="1.0"?>\n<kml xmlns="x"></kml>', "KML"),
        ("<!DOCTYPE html>\n<html></html>", "web page"),
        ("p max 2 1\na 1 2 3\n", "DIMACS of another kind"),
        ("SQLite format 3\0" + "\0" * 52 + "GPKG", "GeoPackage"),
        ("SQLite format 3\0" + "\0" * 60, "SQLite"),
        ("\0\0\x27\x0a" + "\0" * 20, "shapefile"),
    ],
)
def test_a_known_format_is_refused_by_name_whatever_its_suffix(text, name, tmp_path):
    (path := tmp_path / "input.txt").write_text(text)
    with pytest.raises(InputError, match=f"{name}.*not read"):
        solve_with_flags(path, "--problem", "hs")


def test_names_like_the_words_of_a_model_stay_names():
    assert len(parsed(b"Max Anna\nAnna St\nMax End\n", "friends.txt").labels) == 4


@pytest.mark.parametrize(
    ("text", "sets", "weights"),
    [
        ("% nets\n2 3\n1 2\n3\n", [[0, 1], [2]], None),
        ("2 3 1\n9 1 2\n7 3\n", [[0, 1], [2]], None),
        ("2 3 11\n9 1 2\n7 3\n4\n5e-1\n6\n", [[0, 1], [2]], [4, 0.5, 6]),
    ],
)
def test_hmetis(text, sets, weights):
    read, told = noted(lambda: parsed(text.encode(), "nets.hgr", SETS))
    assert read.sets.lists() == sets and (weights is None) == (read.weights is None)
    assert weights is None or read.weights.tolist() == weights
    assert ("hyperedges are ignored" in told) == ("9" in text)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("3 3\n1 2\n", "announces 3 lines"),
        ("1 2\n1 3\n", "outside"),
        ("1 1 10\n1\n1 2\n", "single"),
    ],
)
def test_broken_hmetis_is_an_error_in_that_format(text, cause):
    with pytest.raises(InputError, match=f"{cause}.*hMETIS"):
        parsed(text.encode(), "nets.hgr", SETS)


def test_a_short_list_whose_first_set_might_be_counts_stays_a_list():
    read, told = noted(lambda: parsed(b"4 5\n1 2\n2 3 4\n5\n1 3\n", "sets.txt", SETS))
    assert read.sets.height == 5 and "may count" in told


def test_binary_dimacs_that_is_cut_short(tmp_path):
    (path := tmp_path / "cut.b").write_bytes((CASES / "binary.clq.b").read_bytes()[:-1])
    with pytest.raises(InputError, match="14 bytes for 11 vertices, not 13"):
        solve_with_flags(path)


@pytest.mark.parametrize(
    "text", ["t[1,2] a\nt[1,3] b\n", "t[1,2],a\nt[1,3],b\n", '"t[1,2]",a\n"t[1,3]",b\n']
)
def test_a_comma_in_brackets_belongs_to_the_name(text):
    read = noted(lambda: parsed(text.encode(), "t.txt", ("pairs", "sets"), header=False))[0]
    assert read.labels == ["t[1,2]", "t[1,3]"]


@pytest.mark.parametrize(
    ("rows", "sites"),
    [
        ("A,x,1\nB,y,2\nTotal,,3\n", "AB"),
        ("A,x,1\nA,Total,1\nB,y,2\nB,Total,2\n", "AB"),
        ("A,x,1\nB,y,2\nsum,x,3\n", ["A", "B", "sum"]),
    ],
)
def test_totals_among_pairs(rows, sites):
    read = noted(lambda: parsed(f"site,client,n\n{rows}".encode(), "t.csv", ("pairs", "sets")))[0]
    assert (read.labels, read.names) == (list(sites), ["x", "y"])


def test_the_command_says_what_it_read_unless_the_format_is_its_own():
    done = pace("solve", CASES / "villages.csv", "--radius", "2km", status=0)
    assert done.stderr == (
        "pace: read CSV as points: 10 clients and 10 sites; longitude 'lon', latitude 'lat',"
        " name 'id'; great circles in metres\n"
    )
    assert not pace("solve", stdin="p ds 2 1\n1 2\n", status=0).stderr


def test_the_library_says_it_in_the_repr():
    streets = library.read(CASES / "streets_oneway.csv", length="length", radius=190)
    assert "one-way 'oneway'" in repr(streets) and "ignored 'key', 'highway'" in repr(streets)
    distances = library.Distances.from_points({"lat": [1.5], "lon": [2.5], "n": [3]})
    assert "great circles in metres; ignored 'n'" in repr(distances)


def test_a_note_is_rendered_for_whoever_asks():
    advice = Note("'x --no-y' is one name", Flag("split", ";"), "if it is a list")
    assert str(advice) == "'x --no-y' is one name (if it is a list: --split ';')"
    with in_keywords():
        assert str(advice) == "'x --no-y' is one name (if it is a list: split=';')"
        assert str(Flag("header", False)) == "header=False"
    assert [str(Flag(name, False)) for name in ("row_names", "directed")] == [
        "--no-row-names",
        "--undirected",
    ]


def test_no_reader_spells_a_flag_or_fixes_its_spelling_on_import():
    only_for_the_command = {"assignments.py", "reduced.py"}
    for path in (ROOT / "pace" / "formats").rglob("*.py"):
        source = path.read_text()
        assert path.name in only_for_the_command or not re.search(
            r'"[^"`\n]*(?<![\w`!-])--\w\w', source
        )
        assert not re.search(r"^\w+ = \(?\s*f\"[^\n]*Flag", source, re.MULTILINE), path


def test_a_pace_file_loads_no_reader_of_tables():
    program = (
        "import sys; from pace.formats.files import parse_instance as read, ReadOptions;"
        "read(b'p ds 1 0', '-', ReadOptions()); print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", program], cwd=ROOT, text=True)
    assert "numbered.pace" in loaded and not re.search(r"formats\.(tables|typed|shapes)", loaded)
