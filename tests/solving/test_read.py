"""`pace.read` gives the library what the command reads."""

import csv
import shlex
import warnings
from decimal import Decimal

import pandas as pd
import pytest
from support import ROOT, solve_with_flags

import pace
from pace.cli.arguments import parser

CASES = ROOT / "tests/formats/cases"
ROWS = [
    (folder, f"{row['file']} {row['flags']}")
    for folder in (CASES, CASES / "tables")
    for row in csv.DictReader((folder / "index.tsv").read_text().splitlines(), delimiter="\t")
]
FUNCTIONS = {
    None: pace.dominating_set,
    "ds": pace.dominating_set,
    "hs": pace.hitting_set,
    "set-cover": pace.set_cover,
    "power": pace.power_dominating_set,
    "partial": pace.partial_dominating_set,
}


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(("folder", "line"), ROWS, ids=[line for _, line in ROWS])
def test_the_library_agrees_with_the_command(folder, line, monkeypatch):
    def outcome(call):
        try:
            return Decimal(call())
        except pace.InputError:
            return "refused"

    monkeypatch.chdir(folder)
    flags, plain = (vars(parser().parse_args(["solve", *shlex.split(one)])) for one in (line, "-"))
    options = {name: value for name, value in flags.items() if value != plain[name]}
    path, function = options.pop("instance"), FUNCTIONS[options.pop("problem", None)]
    budget = [options.pop("budget")] if "budget" in options else []
    expected = outcome(lambda: solve_with_flags(*shlex.split(line)))
    found = outcome(lambda: function(pace.read(path, **options), *budget).value)
    if found == "refused" != expected and flags["problem"] is None:  # the file holds sets
        found = outcome(lambda: pace.hitting_set(pace.read(path, **options)).value)
    assert found == expected


def test_one_file_serves_several_functions_and_takes_further_arguments():
    sites = pace.read(ROOT / "instances/sites.csv", radius=500.0, columns=["site", 2, "metres"])
    assert pace.set_cover(sites, weight={"Market": 2}).value == 3
    assert pace.max_coverage(sites, 1, {"Dock Lane": 900}).vertices == {"Harbour"}
    assert pace.partial_dominating_set(sites, coverage=0.5).value == 1
    with pytest.raises(pace.Infeasible, match="'Yew'"):
        pace.set_cover(
            sites, universe=["Abbey Road", "Baker Street", "Canal Side", "Dock Lane", "Yew"]
        )
    with pytest.raises(pace.InputError, match="holds sets"):
        pace.vertex_cover(sites)
    lines = pace.read(ROOT / "instances/sets.hgr", problem="hs")
    assert pace.set_cover(lines).value == solve_with_flags(
        ROOT / "instances/sets.hgr", "--problem", "set-cover"
    )
    assert pace.hitting_set(lines).value == 30


def test_notes_and_errors_name_keywords_and_only_the_reading_that_is_used():
    with pytest.raises(pace.InputError, match="say rows='sites' or rows='clients'"):
        pace.read(CASES / "tables/od_wide.csv", radius=15)
    with pytest.raises(pace.InputError, match="say format='matrix'"):
        pace.read(CASES / "matrix_bare.csv")
    with pytest.warns(UserWarning, match="columns=A,B,C") as notes:
        pace.read(CASES / "tables/od_two_measures.csv", radius=15)
    assert notes[0].filename == __file__
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        table = pace.read(CASES / "tables/sensor_scenarios.csv", header=True)
        assert pace.max_coverage(table, 1).value == 3
    with pytest.warns(UserWarning, match="format='pairs'"):
        assert pace.partial_dominating_set(table, 1).value == 6


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"path": "nowhere.gr"}, "nowhere.gr: No such file"),
        ({"path": 3}, "path: expected"),
        ({"format": "xml"}, "format: expected one of"),
        ({"radius": float("nan")}, "radius"),
        ({"header": "no"}, "header"),
        ({"label": "name"}, "label= does not apply"),
    ],
)
def test_bad_options(options, cause):
    with pytest.raises(pace.InputError, match=cause):
        pace.read(**{"path": ROOT / "instances/small.gr", **options})


def test_a_pandapower_net_in_memory():
    net = {
        "name": "chain",
        "bus": pd.DataFrame({"in_service": [True] * 7 + [False]}, index=range(10, 18)),
        "line": pd.DataFrame({"from_bus": range(10, 17), "to_bus": range(11, 18)}),
        "load": pd.DataFrame({"bus": range(10, 17), "in_service": True}),
    }
    assert pace.power_dominating_set(net).value == 3
    assert pace.power_dominating_set(pace.read(net, all_propagating=True)).value == 1
