"""Tables of sites and clients, and their weights, as the command reads them."""

import csv
import itertools
import random
import re
import shlex
import sys
from decimal import Decimal
from pathlib import Path

import pandas as pd
import polars as pl
import pytest
from support import noted, pace, parsed, solve_with_flags

from pace import Infeasible, InputError
from pace.formats.options import Radius
from pace.formats.tables import arrow
from pace.formats.tables import text as text_table
from pace.formats.tables.weights import WeightOptions, parse_weights

CASES = Path(__file__).parent / "cases/tables"
ROWS = list(csv.DictReader((CASES / "index.tsv").read_text().splitlines(), delimiter="\t"))


def covers(text, radius=None, name="table.csv", **options):
    """For each client its sites, as in `x:AB y:`, and the notes."""
    options |= {"radius": radius and Radius.parsed(str(radius)), "accepts": ("pairs", "sets")}
    sets, notes = noted(lambda: parsed(text.encode(), name, **options))
    rows = ("".join(sorted({str(sets.labels[site]) for site in row})) for row in sets.sets.lists())
    return " ".join(f"{name}:{row}" for name, row in zip(sets.names, rows, strict=True)), notes


@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row['file']} {row['flags']}")
def test_the_right_value_or_a_flag_that_leads_to_it(row, monkeypatch):
    monkeypatch.chdir(CASES)
    arguments, right = [row["file"], *row["flags"].split()], Decimal(row["value"])
    try:
        value, told = noted(lambda: solve_with_flags(*arguments))
        assert value == right or row["also_right"] == "note"
    except InputError as error:
        value, told = None, str(error)
        assert row["also_right"] == "refusal"
    if value != right:
        orders = [",".join(order) for order in itertools.permutations("1234", 3)]
        advice = re.findall(r"(--[a-z-]+) ([a-z]+)", told)
        advice += [("--columns", order) for order in orders if "--columns" in told]
        assert right in (value_or_none(*arguments, *flags) for flags in advice)


def value_or_none(*arguments):
    try:
        return noted(lambda: solve_with_flags(*arguments))[0]
    except (InputError, Infeasible):
        return None


@pytest.mark.parametrize(
    ("text", "radius", "expected", "note"),
    [
        ("site,client\nA,x\nB,y\nA,y\n", None, "x:A y:AB", "^$"),
        ("Client ID;SiteID\nx;A\ny;B\n", None, "x:A y:B", "^$"),
        ("district,fire_station\n1,A\n2,A\n", None, "1:A 2:A", "^$"),
        ("site,client\nA,\n,x\n", None, "x:", "^$"),
        ("site,demand,km\nA,1,2\nA,2,9\n", "5", "1:A 2:", "^$"),
        ("Plan\n,site,client,km\n0,A,x,0.3\n1,B,x,0.31\n2,B,y,inf\n", "0.3", "x:A y:", "^$"),
        ("site,client,km\nA,x,0.30000000000000000001\nB,x,0.30\n", "0.3", "x:B", "^$"),
        ("# site client km\nA x 1\nB y 9\n", "5", "x:A y:", "^$"),
        ("site;client;m\nA;x;1.400,5\nB;x;2.100\n", "1500", "x:A", "^$"),
        ("site;client;m\nA;x;1.400\nB;x;2.5\n", "2", "x:A", "^$"),
        ("site;client;m\nA;x;1 400\nB;x;2\xa0100,5\n", "1500", "x:A", "^$"),
        ('site,client,m\nA,x,"1,200"\nB,x,7\n', "9", "x:B", "mark of thousands.*--decimal comma"),
        ("site\tclient\tm\nA\tx\t1.200\nB\tx\t7\n", "2", "x:A", "decimal mark.*--decimal comma"),
        ("site,client,km\nA,x,NULL\nB,x,-1\nA,y,\nB,y,0\n", "5", "x: y:B", "3 distances.*line 2"),
        ("site;client;km\nA;x;1.250\nB;x;7.125\n", "5", "x:A", "decimal mark.*--decimal comma"),
        ("A x\nA y\nB y\n", None, "x:A y:AB", "column 1 is read as what is chosen.*--columns"),
        ("von;nach;weg\nA;x;1,5\nB;x;2,5\n", "2", "x:A", "'von' is read as what is chosen"),
        ("5,A,x\n9,B,x\n", "6", "x:A", "at the distance column 1"),
        ("store,demand,tract\nA,40,x\nB,40,y\n", None, "x:A y:B", "'tract' as what is covered"),
        ("site,client,km,cost\nA,x,1,9\n", "5", "x:A", "at the distance 'km'.*--columns"),
        ("site,client\nA,x;y\nB,y\n", None, "x:A y:AB", "read as lists.*--split none"),
        ('site,client\nA,"x, y"\nB,y\n', None, "x:A y:AB", "read as lists"),
        ("site,client\nA,[1 2]\nB,[]\n", None, "1:A 2:A", "read as lists"),
        ("client,sites\nx,\"{'A', 'B'}\"\ny,set()\n", None, "x:AB y:", "read as lists"),
        ('site,client\nA,"Li, Bo"\nB,"Wu, An"\n', None, "Li, Bo:A Wu, An:B", "^$"),
        ("site,client\nA,x y\nB,y\n", None, "x y:A y:B", "one name.*--split ' '"),
        ("site,x,z,w\nA,1,9,9\nB,9,1,1\n", "5", "w:B x:A z:B", "--rows clients"),
        (",a,b\na,0,9\nb,9,0\n", "5", "a:a b:b", "^$"),
        ("Sensor,Coverage,Remarks\nA,x,new\n", None, "x:A", "'Coverage' as what is covered"),
        ("site,zone,coverage\nA,x,0.5\n", None, "x:A", "'zone' as what is covered"),
        ("site|client|km\nA|x|1\nB|x|9\n", "5", "x:A", "^$"),
        ("site;client;km\nA;x;#NV\nB;x;1\nC;x;.\n", "5", "x:B", "2 distances"),
        ("distance,name,DestinationName,demand\n1,A,7.01,40\n", "5", "7.01:A", "'name' is read"),
        ("site,GEOID10,total_demand,km\nA,7,40,1\n", "5", "7:A", "'GEOID10' as what is covered"),
        ("OID,Name,FacilityID,IncidentID,km\n1,A-x,3,7,1\n", "5", "7:3", "'IncidentID' as"),
        ("distance,to_index,from_index\n1,7,3\n", "5", "7:3", "'from_index' is read"),
        ("store,warehouse\nx,A\n", None, "A:x", "'store' is read as what is chosen.*--columns"),
        ("hub,store\nA,7\n", None, "A:7", "'store' is read as what is chosen.*--columns"),
        ('"site" "client"\n"8" 1 7\n"3" 2 7\n', None, "7:12", "^$"),
        ("  site client km\n8 A x 1\n3 B x 9\n5 B y 1\n", "5", "x:A y:B", "^$"),
        ("level_0,level_1,0\nA,x,1\n", "5", "x:A", "--columns"),
        ("0,1,2\nA,x,1\nA,y,9\n", "5", "x:A y:", "--no-header"),
        ("Plan;;\nStand:;Mai;\nvon;nach;weg\nA;x;1\nA;y;9\n", "5", "x:A y:", "'von' is read"),
        ("1.0 7.0 1.5\n1.0 8.0 9.5\n1.0 9.0 9.5\n", "5", "7.0:1.0 8.0: 9.0:", "--columns"),
        ("site,client,km\nA,x,1\n,y,1\n", "5", "x:A y:", "line 3 has a distance but lacks a name"),
        ("site,client,km\na,b,1\nb,c,1\nc,a,1\n", "5", "a:c b:a c:b", "write 0.*one way"),
        ("site,a,b,c\na,,1,9\nb,1,,1\nc,9,1,\n", "5", "a:b b:ac c:b", "none covers itself"),
        ("test,line\nA|run,x\nB|run,y\nA|run,y\n", None, "x:A|run y:A|runB|run", "^$"),
        ("site,client\nA,x/y\nB,y\n", None, "x/y:A y:B", "one name.*--split /"),
        ("A\t\tx,1.0\ty,0.5\t\nB\t\ty,1.0\t\n", None, "x:A y:AB", "--format gmt"),
    ],
)
def test_readings_and_their_notes(text, radius, expected, note):
    found, notes = covers(text, radius)
    assert found == expected
    assert re.search(note, notes)


@pytest.mark.parametrize(
    ("text", "radius", "advice", "expected"),
    [
        ("A,x\nB,y\n", None, "--no-header", "x:A y:B"),
        ("A x y\nB y\n", None, "--format adjlist", "x:A y:AB"),
        ("A\tabout\tx\ty\nB\tabout\ty\n", None, "--format gmt", "x:A y:AB"),
        ("5 2 3\n4 3 6\n", None, "--format sets", "2:1 3:12 4:2 5:1 6:2"),
        ("site,client,a,b\nA,x,9,2\n", "5", "--columns site,client,b", "x:A"),
        ("site;client;m\nA;x;1.400\nB;x;5\n", "9", "--decimal comma", "x:B"),
        ("site;client;m\nA;x;1,400\nB;x;5\n", "2", "--decimal comma", "x:A"),
        ("ID,A,B\nx,1.5,9.5\ny,9.5,1.5\n", "5", "--rows clients", "x:A y:B"),
        (",x,z,w\nA,1,0,0\nB,0,1,1\n", None, "--rows sites", "w:B x:A z:B"),
        (",x,z,w\nA,1,0,0\nB,0,1,1\n", None, "--rows clients", "A:x B:wz"),
    ],
)
def test_advice_leads_to_the_right_reading(text, radius, advice, expected):
    flag, _, value = advice.partition(" ")
    with pytest.raises(InputError, match=flag if "," in value else advice):
        covers(text, radius)
    option = {"header": False} if flag == "--no-header" else {flag[2:]: value}
    assert covers(text, radius, **option)[0] == expected


@pytest.mark.parametrize(
    ("text", "radius", "options", "cause"),
    [
        ("site,client\nA,x\n", "1", {}, "no third column"),
        ("site,client,km\nA,x,1\nA,y,2 km\n", "1", {}, "line 3: '2 km' is no distance"),
        ("site,client,km\nA,x,1,5\n", "1", {}, "line 2: more cells than the header"),
        ("site;client;km\nA;x;1,5\nA;y;2.5\n", "1", {}, "line 2: '1,5' .* '2.5' in line 3"),
        ("site,client\nA,x\nsite,client\n", None, {}, "line 3: the header again"),
        ("site,client\nA,[1 ... 9]\nB,[1]\n", None, {}, "cut short"),
        ("site,client\nA,x\n", None, {"columns": "site,town"}, "no column 'town'.*'client'"),
        ("site,client\nA,x\n", None, {"columns": "1,1"}, "twice"),
        ("site,client,km\nA,x,1\n", None, {"columns": "1,2,3"}, "--radius"),
        ("site,client,a\nA,x,3\n", None, {"columns": "1,2,3"}, "line 2: .*--radius"),
        ('test,lines\nA,"1-3,7"\nB,2\n', None, {}, "'1-3' seems to be a range"),
        (",x,y\nA,1,9\nMinimum,1,9\n", "5", {"rows": "sites"}, "'Minimum' seems"),
        ("OID,IN_FID,NEAR_FID,NEAR_DIST\n1,1,2,.5\n", "5", {}, "unclear.*--columns"),
        ("t,a,b\nA,x:y,z\nA,x,y:z\n", None, {"columns": "t,a+b"}, "same name 'x:y:z'"),
        ("ID,A,B,population\nx,1,2,700\n", "5", {"rows": "clients"}, "'population' seems"),
        ("ID,A,B\nx,1,2\ny,1\n", "5", {"rows": "clients"}, "line 3: expected 3 cells"),
        ("1,5,6\n2,7,8\n3,9,9\n", "5", {"rows": "sites"}, "--row-names or --no-row-names"),
        ("0,1,2\n4.5,5,6\n", "5", {"rows": "sites"}, "--header or --no-header"),
    ],
)
def test_refusals(text, radius, options, cause):
    with pytest.raises(InputError, match=cause):
        covers(text, radius, **options)


@pytest.mark.parametrize(
    ("text", "radius", "note"),
    [
        (",7,8,Summe\n3,1,9,10\n5,9,1,10\nGesamt,10,10,20\n", "15e-1", "'Summe' is skipped"),
        (",7,8,All\n3,1,9,1\n5,9,1,1\nAll,1,1,1\n", "5", "'All' is skipped"),
        ("test,7,8,Total\n3,1,0,1\n5,0,1,1\nTotal,1,1,2\n", None, "'Total' is skipped"),
        ("Wache;7;8\n3;1;9\n5;9;1\n", "5", "^$"),
        ("Times, in minutes\nkm,7,8,Total\n3,1,9,10\n5,9,1,10\n", "5", "'Total' is skipped"),
    ],
)
def test_matrices_with_numbers_for_labels_and_with_totals(text, radius, note):
    found, notes = covers(text, radius, rows="sites")
    assert found == "7:3 8:5"
    assert re.search(note, notes)


@pytest.mark.parametrize("words", [("1", "0"), ("True", "False"), ("KILLED", "SURVIVED")])
def test_a_third_column_of_truth_values_picks_the_pairs(words):
    text = "test,mutant,killed\nA,x,{0}\nA,y,{1}\nB,x,{1}\nB,y,{0}\n".format(*words)
    assert "--columns A,B,C keeps only the rows where 'killed'" in covers(text)[1]
    assert covers(text, columns="test,mutant,killed") == ("x:A y:B", "")


def weights(text, labels=("Bad Ems", "b", 7), **options):
    (found, further), notes = noted(
        lambda: parse_weights(text.encode(), labels, WeightOptions(**options))
    )
    return " ".join(f"{[*labels, *further][at]}={found[at]}" for at in sorted(found)), notes


@pytest.mark.parametrize(
    ("text", "options", "expected", "note"),
    [
        ("Bad Ems 1,5\nb 2\n", {}, "Bad Ems=1.5 b=2", "^$"),
        ("People\nOrt;Einwohner\nb;1.200,5\n7;2.000\n", {}, "b=1200.5 7=2000", "^$"),
        ("b;1.400\n7;500\n", {"decimal": "comma"}, "b=1400 7=500", "^$"),
        ("7 1.400\n", {}, "7=1.400", "--decimal comma"),
        (",0\nb,3\n", {}, "b=3", "^$"),
        ("cost,site\n3,b\n7,Bad Ems\n", {}, "Bad Ems=7 b=3", "^$"),
        ("site,seats,cost\nb,9,3\n", {}, "b=3", "'cost' is read.*--weight-column"),
        ("site,seats,cost\nb,9,3\n", {"column": "seats"}, "b=9", "^$"),
        ("name pop price\nb 9 3\n", {"role": "demand_weights"}, "b=9", "'pop' is read"),
        ("b,1\nSumme,1\n", {"open_ended": True}, "b=1", "'Summe' is skipped"),
        ("town,2024\nb,3\n", {"open_ended": True}, "b=3", "^$"),
        ("town,2023,2024\nb,2,3\n", {"column": "2024"}, "b=3", "^$"),
        ("0,1\nb,3\n", {}, "b=3", "^$"),
        ('"x"\n"b" 3\n', {}, "b=3", "^$"),
        ("7.000000e+00 3.000000e+00\n", {}, "7=3.000000", "^$"),
        ("fid,site,cost\n7,b,2\n1,7,3\n", {}, "b=2 7=3", "weight of 'site'"),
        ("fid,site,cost\n7,1,2\n1,7,3\n", {"labels": (1, 7)}, "1=2 7=3", "weight of 'site'"),
        ("name,client_id,Leute\nb,1,3\n", {"role": "demand_weights"}, "b=3", "'Leute' is read"),
        ("NAME,GEOID,POP2020\nb,1,3\n", {"role": "demand_weights"}, "b=3", "'POP2020' is read"),
        ("# site,seats,cost\nb,9,3\n", {}, "b=3", "'cost' is read"),
        ("b,9,3\n", {"column": "3"}, "b=3", "^$"),
        ("b,9\nYew,5\n", {"open_ended": True}, "b=9 Yew=5", "'Yew'.*out of all reach"),
    ],
)
def test_weights(text, options, expected, note):
    found, notes = weights(text, **options)
    assert found == expected
    assert re.search(note, notes)


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("b;1.400\n7;500\n", {}, "--decimal point.*--decimal comma"),
        ("b,120,5\n7,40,5\n", {}, "--weight-column"),
        ("b 120 500\n", {}, "--weight-column"),
        ("town,cost\nb,1,5\n7,2,5\n", {}, "line 2: more cells"),
        ("town,a,z\nb,1,5\n", {}, "'a' or 'z': say --weight-column"),
        ("b,1\n7,NA\n", {}, "line 2: the weight 'NA' is missing"),
        ("site,seats,cost\nb,9,$3\n", {}, "line 2: '.3' is no weight"),
        ("site,cost\nb,3\n,3\n", {}, "line 3: the name is missing"),
        ("b,1\nb,2\n", {}, "line 2: a second"),
        ("b,1\n007,2\n", {"open_ended": True}, "'007' is spelled '7'"),
        ("Total,1\nb,1\n", {"open_ended": True}, "remove its row"),
        ("Yew,1\n", {"open_ended": True}, "'Yew' is no vertex"),
    ],
)
def test_weights_that_are_refused(text, options, cause):
    with pytest.raises(InputError, match=cause):
        weights(text, **options)


def test_a_client_that_only_the_weights_have_counts_in_the_total():
    flags = shlex.split("--problem partial --radius 15 --demand-weights")
    flags = [CASES / "od_cut.csv", *flags, CASES / "people_extra.csv", "--coverage"]
    assert value_or_none(*flags, "0.5") == 3  # 555 of 1110
    with pytest.raises(Infeasible, match="'Yew' is not covered"):
        noted(lambda: solve_with_flags(*flags, "0.6"))


def test_a_refusal_is_one_line_without_the_notes_before_it():
    done = pace("solve", CASES / "od_wide_bare.csv", "--problem", "set-cover", "--radius", 15)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert "say --rows sites" in done.stderr


def spelled(number, marks):
    return f"{number:,.1f}".translate(str.maketrans(dict(zip(",.", marks, strict=True))))


def renderings(frame, rng, folder):
    """One table of distances in many files, each with the flags that it needs."""
    near = frame[frame.metres <= 1500]
    wide = frame.pivot(index="site", columns="client", values="metres")
    for sep, marks in ((",", ("", ".")), (",", ",."), (";", ".,"), ("\t", ("", ",")), (";", "'.")):
        texts = frame.assign(metres=[spelled(one, marks) for one in frame.metres])
        texts.loc[frame.metres > 3000, "metres"] = rng.choice(["", "NA", "NULL", "-1", "inf"])
        texts = texts[rng.sample(list(texts), 3)]
        style = {"sep": sep, "quoting": rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])}
        yield texts.to_csv(index=rng.random() < 0.5, **style), "--radius 1500"
        order = ",".join(str(list(texts).index(name) + 1) for name in frame)
        yield texts.to_csv(index=False, header=False, **style), f"--radius 1500 --columns {order}"
        matrix = texts.pivot(index="site", columns="client", values="metres").rename_axis(None)
        yield matrix.to_csv(**style), "--radius 1500 --rows sites"
        yield matrix.T.to_csv(**style), "--radius 1500 --rows clients"
    yield wide.to_csv(index=False, header=False), "--radius 1500 --rows sites"
    yield wide.to_csv(index=False), "--radius 1500 --rows sites"
    yield (wide <= 1500).astype(int).rename_axis(None).to_csv(), "--rows sites"
    yield near[["client", "site"]].to_csv(index=False), ""
    lists = near.groupby("site").client.agg(list)
    yield lists.to_csv(), ""
    yield lists.map(";".join).to_csv(), ""
    yield "".join(f"{site}\tna\t" + "\t".join(row) + "\n" for site, row in lists.items()), ""
    for typed, flags in (
        (frame.set_index("site"), "--radius 1500"),
        (wide.rename_axis(None), "--radius 1500 --rows sites"),
        (lists.reset_index(), ""),
    ):
        yield typed.to_parquet(), flags
    pl.from_pandas(frame).cast({"site": pl.Categorical}).write_ipc(folder / "table.arrow")
    yield (folder / "table.arrow").read_bytes(), "--radius 1500"
    frame.set_index(["site", "client"]).sort_index().to_excel(folder / "merged.xlsx")
    yield (folder / "merged.xlsx").read_bytes(), "--radius 1500"
    yield wide.rename_axis(columns=None).reset_index().to_csv(), "--radius 1500 --rows sites"
    frame.to_excel(folder / "book.xlsx", index=False, startrow=1, startcol=1)
    yield (folder / "book.xlsx").read_bytes(), "--radius 1500"


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("seed", range(6))
def test_one_instance_in_every_shape_order_and_locale(seed, tmp_path):
    rng, sites = random.Random(seed), [f"S{number}" for number in range(6)]
    clients = [f"Lane {number}" if seed % 2 else f"{number}, Lane" for number in range(9)]
    metres = {(s, c): rng.randrange(3000, 40000) / 10 for s in sites for c in clients}
    metres |= {(rng.choice(sites), client): rng.choice([1500.0, 999.5]) for client in clients}
    best = min(
        len(some)
        for size in range(7)
        for some in itertools.combinations(sites, size)
        if all(any(metres[site, client] <= 1500 for site in some) for client in clients)
    )
    rows = rng.sample([(*pair, value) for pair, value in metres.items()], len(metres))
    frame = pd.DataFrame(rows, columns=["site", "client", "metres"])
    for content, flags in renderings(frame, rng, tmp_path):
        (tmp_path / "table").write_bytes(content.encode() if isinstance(content, str) else content)
        found = solve_with_flags(tmp_path / "table", "--problem", "set-cover", *flags.split())
        assert found == best, content


def test_workbooks_with_several_sheets_or_without_the_extra(tmp_path, monkeypatch):
    with pd.ExcelWriter(path := tmp_path / "book.xlsx") as book:
        pd.DataFrame({"from": [1, 2], "to": [2, 3]}).to_excel(book, sheet_name="a", index=False)
        pd.DataFrame({"from": [1, 3], "to": [2, 4]}).to_excel(book, sheet_name="b", index=False)
    with pytest.warns(UserWarning, match="'a' is read.*--sheet"):
        assert solve_with_flags(path) == 1
    assert solve_with_flags(path, "--sheet", "b") == 2
    monkeypatch.setitem(sys.modules, "python_calamine", None)
    with pytest.raises(InputError, match="extra 'xlsx'"):
        solve_with_flags(path)


def test_the_ticks_of_a_duration_are_no_distance(tmp_path):
    trips = pd.DataFrame({"site": ["A"], "client": ["x"], "time": [pd.Timedelta(seconds=5)]})
    trips.to_parquet(tmp_path / "trips")
    with pytest.raises(InputError, match="is no distance"):
        solve_with_flags(tmp_path / "trips", "--radius", 9)


ODD_LINES = ["", "   ", "# a remark", "#a|b|1", "||", '"" | ""|', " S1 | c1 | 3 ", 'S"1|c1|2']
ODD_LINES += ['"S1" |c1|2', '"S|1"|c2|1', '"S""1"|c2|1', '"S1"x|c1|1', "S1|c1", "S1", "S1|c1|1|"]
ODD_LINES += ["S1|c1|1|9", "S1||4", "|c99|4", "\xa0S1|c1\u3000|\xa04", "\ufeffS1|c1|4", "Kö|ß|+.5"]
ODD_NUMBERS = ["NA", "-1", "1e1", "1e999", "5.", "5.0", "5.00000000000000000001", "x", "1,5", "-0"]
ODD_NUMBERS += ["1.400", "0.125", "1 000", "1.000.000", '"4"', "inf", "٣", "0x1"]


@pytest.mark.parametrize("seed", range(4))
def test_large_tables_give_what_small_ones_do(seed, monkeypatch):
    def outcome(text, radius):
        try:
            return covers(text, radius, format="pairs")
        except InputError as error:
            return str(error)

    rng, read_block, plain, failed = random.Random(seed), arrow.read_block, [], []
    monkeypatch.setattr(text_table, "_HEAD_BYTES", 100)
    monkeypatch.setattr(text_table, "_BLOCK", 60)
    monkeypatch.setattr(arrow, "_CHUNK", 20)
    monkeypatch.setattr(arrow, "read_block", lambda *a: plain.append(read_block(*a)) or plain[-1])
    for _ in range(100):
        form = rng.choice(["S{}|c{}|{}", '"S{}"|"c {}"|{}', "S{}|{}|{}.5"])
        lines = [form.format(*rng.choices(range(12), k=3)) for _ in range(70)]
        for odd in rng.sample(ODD_LINES + [f"S1|c77|{one}" for one in ODD_NUMBERS], 2):
            lines.insert(rng.randrange(30, 71), odd)
        mark = rng.choice([",", ";", "\t", " ", "  "])
        text = "\n".join(["site|client|km", *lines]).replace("|", mark) + rng.choice(["", "\n\n"])
        radius = rng.choice([None, "5", "5"])
        monkeypatch.setattr(text_table, "_LARGE", 10**9)
        small = outcome(text, radius)
        monkeypatch.setattr(text_table, "_LARGE", 0)
        assert outcome(text, radius) == small, text
        failed.append(isinstance(small, str))
    assert 10 < sum(failed) < 90
    assert len(plain) > 2 * plain.count(None) > 20


def test_an_error_deep_in_a_large_table_has_its_line():
    lines = ["site,client,km", *(f"S{row % 99},c{row},1.5" for row in range(60_000))]
    lines[100], lines[55_000] = "# a remark", "S1,c1,far"
    with pytest.raises(InputError, match="line 55001: 'far' is no distance"):
        covers("\n".join(lines), "2")


@pytest.mark.parametrize("text", ["site,client\n", "site,client\nA,\nB,\n"])
def test_a_table_without_clients_says_so(text):
    found, notes = covers(text)
    assert found == ""
    assert "no row has a client" in notes
    assert "no row has a client" not in covers(text + "A,x\n")[1]
