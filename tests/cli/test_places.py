"""Points and streets on the command line."""

import csv
import json

import networkx as nx
import pytest
from support import pace, solve_with_flags

import pace as library
from pace import InputError

LINE = "id,x,y,population,cost\na,0,0,5,2\nb,3,4,1,1\n=c,6,8,1,1\nd,60,80,30,2.5\n"
CENTER = ("--problem", "center", "--budget")


def feature(x, y, **properties):
    geometry = {"type": "Point", "coordinates": [x, y]}
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def collection(*features, **more):
    return json.dumps({"features": features, "type": "FeatureCollection", **more})


@pytest.fixture
def file(tmp_path):
    def written(text, name="input.csv"):
        (path := tmp_path / name).write_text(text)
        return path

    return written


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    ("text", "flags", "radius"),
    [
        ("id,x,y\n1,0,0\n2,3,4\n", (), 5),
        ("Name;Y;X\nA;0,5;0\nB;4,5;3\n", (), 5),
        ("x,y\n0,0\n3,4\n", (), 5),
        ("site,demand,x,y\na,7,0,0\nb,9,3,4\n", (), 5),
        ("id,name,lat,lon,time\n1,a,60,0,9\n2,b,60,1,9\n", (), 55_597),
        ("0 0\n3 4\n", ("--format", "points"), 5),
        ("1 0 0\n2 3 4\n", ("--format", "points"), 5),
        ("a,b,c,d\n9,0,0,u\n9,3,4,v\n", ("--format", "points", "--columns", "d,b,c"), 5),
        ("id,lat,lon\n1,60,0\n2,60,1\n", (), 55_597),
        ("id,lon,lat\n1,0,60\n2,1,60\n", (), 55_597),
        ("id,lat,lon\n1,60,0\n2,60,1\n", ("--columns", "lat,lon"), 55_597),
        ("id,x,y,lat,lon\n1,0,0,60,0\n2,3,4,60,1\n", ("--columns", "x,y"), 5),
        (collection(feature(0, 60, lat=5), feature(1, 60)), (), 55_597),
        (
            collection(feature(0, 0), feature(3, 4), crs={"properties": {"name": "EPSG:25832"}}),
            (),
            5,
        ),
        ("from,to,km\na,b,2\nb,c,3\na,b,9\n", ("--length", "km"), 3),
        ("from,to,km\na,b,2\nb,c,3\n", ("--length", "km", "--directed"), 5),
        ("1 2 2\n2 3 3\n", ("--length", "3"), 3),
        ("p ds 5 4\n1 2\n2 3\n3 4\n4 5\n", (), 2),
        ("site,client,minutes\na,u,2\na,v,7\nb,u,5\nb,v,6\n", (), 6),
        (",u,v\na,2,7\nb,5,6\n", ("--rows", "sites"), 6),
        (",u,v\na,2,7\nb,5,6\n", ("--rows", "clients"), 5),
    ],
)
def test_each_way_to_give_distances(file, text, flags, radius):
    assert round(solve_with_flags(file(text), *CENTER, 1, *flags)) == radius


@pytest.mark.parametrize(
    ("text", "flags", "words"),
    [
        ("id,x,y\n1,0,NaN\n", (), "line 2: a coordinate is missing"),
        ("id,x,y\n1,0,0\n2,0,north\n", (), "line 3: 'north' is no coordinate"),
        ("id,lat,lon\n1,-122,37\n", (), "line 2: the latitude -122 is beyond 90: is it swapped"),
        ("id,x,y\n1,0,0\n1,0,1\n", (), "the name 1 occurs twice"),
        ("id,x,y\na,1,2\nTotal,1,2\n", (), "line 3: a total is no point"),
        ("id,lat,east\n1,0,0\n", ("--format", "points"), "one latitude and one longitude"),
        ("1,2,3,4\n", ("--format", "points"), "unclear which columns"),
        (collection({"geometry": {"type": "Polygon"}}), (), "feature 1 is a 'Polygon'"),
        (collection(feature(0, 0))[:-1], (), "not valid GeoJSON"),
        ("from,to,km\na,b,-2\n", ("--length", "km"), "line 2: the length is missing or negative"),
        ("from,to,km\na,b,2\n", ("--length", "miles"), "no column 'miles'"),
        (LINE, ("--radius", 5), "finds the radius itself"),
    ],
)
def test_bad_input_is_named(file, text, flags, words):
    with pytest.raises(InputError, match=words):
        solve_with_flags(file(text), *CENTER, 1, *flags)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    ("text", "flags", "value"),
    [
        ("site,X,Y,Z\na,1,9,9\nb,9,1,9\nc,9,9,1\nd,2,2,2\n", ("--radius", 3), 1),
        (",Malcolm X Blvd,Y Street\na,1,9\nb,9,1\nc,2,2\n", ("--radius", 3, "--rows", "sites"), 1),
        ("x,y,distance\n1,2,1\n2,1,1\n", ("--radius", 2), 2),
        ("source,target,weight\nA,X,1\nY,X,1\n", (), 1),
        ("y,x,weight\n1,2,1\n3,2,1\n", (), 1),
        ("site,client,distance\nSite X,Zone Y,1\n", ("--radius", 2), 1),
        ("station,village,lat,lon\na,u,1,2\na,v,1,3\n", ("--problem", "set-cover"), 1),
        (
            "depot,shop,d,lat,lon\na,p,1,5,5\na,q,1,6,6\n",
            ("--radius", 2, "--columns", "depot,shop,d"),
            1,
        ),
    ],
)
def test_other_tables_may_name_axes_too(file, text, flags, value):
    assert solve_with_flags(file(text), *flags) == value


def test_points_are_no_edges(file):
    with pytest.raises(InputError, match="points need --radius"):
        solve_with_flags(file(LINE))
    assert solve_with_flags(file(LINE), "--radius", 5) == 2
    assert solve_with_flags(file(LINE), "--radius", 90, "--problem", "connected") == 1


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_weights_are_columns_of_the_same_files(file):
    points = file(LINE)
    flags = points, "--radius", 5, "--problem", "partial", "--budget", "2.4"
    assert solve_with_flags(*flags, "--weights", "cost", "--demand-weights", "population") == 7
    assert solve_with_flags(*flags, "--weights", points, "--demand-weights", points) == 7
    sites = file("x,y,cost\n0,0,1\n60,80,2.4\n", "sites.csv")
    assert (
        solve_with_flags(*flags, "--sites", sites, "--weights", "cost", "--demand-weights", points)
        == 30
    )
    with pytest.raises(InputError, match="the points have no names"):
        solve_with_flags(*flags, "--sites", sites, "--weights", sites)
    with pytest.raises(InputError, match="whole number"):
        solve_with_flags(*flags)
    towns = file(
        collection(feature(0, 0, id="a", pop=1.5), feature(9, 9, id="b", pop=2.25)), "t.json"
    )
    for given in ("pop", towns):
        assert solve_with_flags(towns, *flags[1:-1], 1, "--demand-weights", given) == 2.25


def test_a_street_graph_with_few_sites(file, tmp_path):
    streets = nx.MultiDiGraph(
        [("a", "b", {"length": "1.5"}), ("b", "c", {"length": "2"}), ("c", "a", {"length": "9"})]
    )
    nx.write_graphml(streets, path := tmp_path / "town.graphml")
    flags = path, "--length", "length", *CENTER, 1
    assert solve_with_flags(*flags) == 3.5
    assert solve_with_flags(*flags, "--sites", file("b\nc\n")) == 10.5
    assert library.k_center(library.read(path, length="length"), 1).vertices == {"a"}


def test_read_serves_every_question(file):
    assert library.k_center(library.read(file(LINE)), 2).value == 5
    within = library.read(file(LINE), radius=5)
    assert library.k_center(within, 2).value == 5
    assert [one.value for one in library.coverage_curve(within, [1, 2], "population")] == [30, 37]


def test_assignments_verify_and_a_map(file, tmp_path):
    flags = file(LINE), *CENTER, 2
    answer = pace("solve", *flags, "--assignments", tmp_path / "who.csv", status=0).stdout
    assert answer == "c value 5.0\n2\nb\nd\n"
    with open(tmp_path / "who.csv") as table:
        assert list(csv.reader(table)) == [
            ["client", "site", "distance"],
            ["a", "b", "5.0"],
            ["b", "b", "0.0"],
            ["'=c", "b", "5.0"],
            ["d", "d", "0.0"],
        ]
    assert pace("verify", flags[0], "-", *flags[1:], stdin=answer).stdout == "valid: value 5.0\n"
    assert (
        "exceed the budget"
        in pace("verify", flags[0], "-", *CENTER, 1, stdin=answer, status=1).stderr
    )
    pace("draw", flags[0], "-", *flags[1:], "-o", tmp_path / "map.svg", stdin=answer, status=0)
    assert "within 5" in (tmp_path / "map.svg").read_text()
    assert (
        "overwrite the input" in pace("solve", *flags, "--assignments", flags[0], status=2).stderr
    )


def test_assignments_as_geojson(file, tmp_path):
    towns, path = file("id,lat,lon\na,60,0\nb,60,1\nc,60,2\n"), tmp_path / "who.geojson"
    pace("solve", towns, *CENTER, 1, "--assignments", path, status=0)
    first = json.loads(path.read_text())["features"][0]
    assert first["geometry"]["coordinates"] == [0, 60]
    assert first["properties"] == {
        "client": "a",
        "site": "b",
        "distance": pytest.approx(55_597, 1e-4),
    }


def test_a_range_of_budgets(file, tmp_path):
    flags = (
        "--radius",
        5,
        "--problem",
        "partial",
        "--budget",
        "0..2",
        "--demand-weights",
        "population",
    )
    table = pace("solve", file(LINE), *flags, status=0).stdout
    assert [line.split() for line in table.splitlines()[1:]] == [
        ["0", "0", "0", "0.00%", "yes"],
        ["1", "30", "30", "81.08%", "yes"],
        ["2", "37", "37", "100.00%", "yes"],
    ]
    lines = pace("solve", file(LINE), *flags, "--json", status=0).stdout
    assert [json.loads(line)["vertices"] for line in lines.splitlines()] == [[], ["d"], ["b", "d"]]
    for solution in (["-"], []):
        pace(
            "draw",
            file(LINE),
            *solution,
            *flags,
            "-o",
            tmp_path / "curve.svg",
            stdin=lines,
            status=0,
        )
        assert "proven upper bound" in (tmp_path / "curve.svg").read_text()
    assert "LOW..HIGH" in pace("solve", file(LINE), *flags[:5], "5..1", status=2).stderr


def test_a_tournament_allows_for_a_rounded_radius(file, tmp_path):
    file("id,x,y\n1,0,0\n2,1,1\n")
    for best, status in ((1.41, 0), (1.39, 1)):
        row = f"input.csv\t--problem center --budget 1\t{best}"
        file(f"file\toptions\tbest_known\n{row}\n", "expected.tsv")
        pace("bench", tmp_path, "--out", tmp_path / str(status), "--timeout", 100, status=status)
