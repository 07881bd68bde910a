"""Coordinates in all their forms, coordinate systems, units and one-way streets."""

import itertools
import math
import random
import re
import sys

import networkx as nx
import pytest
from support import noted, parsed

import pace
from pace import Distances, InputError
from pace.formats.options import Radius

geopandas = pytest.importorskip("geopandas")
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
LONS, LAT, APART = [-7.5, -7.25], 42.25, 20_577  # metres


def measured(text, **options):
    options["radius"] = Radius.parsed("1")
    return parsed(text.encode(), "table.csv", ("pairs", "sets"), **options).distances


def apart(metric):
    return metric.nearest([0])[1][1]


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [
        ("lat,lon", "42°15′00″N,7°30′W", "42° 15' N,7° 15' 0.0\" W"),  # noqa: RUF001
        ("lat,lon", "N 42 15 0,W 7 30 0", "42:15:00N,-7°15'"),
        ("lat,lon", "42.25N,7.5W", "42.25,-7.25"),
        ("location", '"(42.25, -7.5)"', '"42.25,-7.25"'),
        ("lon_lat", '"-7.5,42.25"', "-7.25 42.25"),
        ("where", "42°15'N 7°30'W", "42°15'N 7°15'W"),
        ("geometry", "POINT (-7.5 42.25)", "Point Z (-7.25 42.25 9)"),
        ("shape", '"SRID=4326;POINT(-7.5 42.25)"', '"SRID=4326;MULTIPOINT((-7.25 42.25))"'),
        (
            "geom",
            "0101000020E61000000000000000001EC00000000000204540",
            "0101000020E61000000000000000001DC00000000000204540",
        ),
    ],
)
def test_one_pair_of_places_in_every_notation(header, first, second):
    assert round(apart(measured(f"name,{header},people\na,{first},5\nb,{second},7\n"))) == APART


@pytest.mark.parametrize(
    ("header", "cells", "cause"),
    [
        ("lat,lon", "7°30'W,42°15'N", "is no l"),
        ("lat,lon", "42°75'N,7°30'W", "no angle"),
        ("geometry", '"LINESTRING (0 0, 1 1)"', "LineString"),
        ("geometry", "POINT EMPTY", "no coordinates"),
    ],
)
def test_a_faulty_place_is_named(header, cells, cause):
    with pytest.raises(InputError, match=f"line 2.*{cause}"):
        measured(f"name,{header}\na,{cells}\n")


@pytest.mark.parametrize(
    ("crs", "suffix"),
    [
        *itertools.product([4326, 4490, 4807, 32629, 4797], ["geojson", "parquet"]),
        ("+proj=utm +zone=29 +units=us-ft", "feather"),
    ],
)
def test_a_radius_with_a_unit_is_the_same_in_any_system(crs, suffix, tmp_path):
    lons = [114.0, 114.25] if crs == 4797 else LONS
    towns = geopandas.GeoDataFrame(geometry=geopandas.points_from_xy(lons, [LAT] * 2, crs=4326))
    towns, path = towns.to_crs(crs), tmp_path / f"towns.{suffix}"
    getattr(towns, "to_file" if suffix == "geojson" else f"to_{suffix}")(path)
    for radius, value in (("20km", 2), ("13.2 miles", 1)):
        assert pace.set_cover(pace.read(path, radius=radius)).value == value
        assert pace.set_cover(Distances.from_points(towns).within(radius)).value == value


def test_without_pyproj_a_guess_is_told_and_two_systems_are_refused(tmp_path, monkeypatch):
    towns = geopandas.GeoSeries.from_xy(LONS, [LAT] * 2, crs=4326)
    for code in (4490, 32629, 32630):
        towns.to_crs(code).to_file(tmp_path / f"{code}.geojson")
    monkeypatch.setitem(sys.modules, "pyproj", None)
    assert (
        "read as longitude and latitude"
        in noted(lambda: pace.read(tmp_path / "4490.geojson", radius=1))[1]
    )
    with pytest.raises(InputError, match=r"EPSG:32630.*EPSG:32629.*pip install pyproj"):
        pace.read(tmp_path / "32629.geojson", radius=1, sites=tmp_path / "32630.geojson")


@pytest.mark.parametrize(
    ("crs", "words"),
    [(3395, "Mercator"), ("ESRI:102100", "Mercator"), (2263, "feet"), (32629, "^$")],
)
def test_a_system_that_does_not_measure_metres_is_told(crs, words):
    towns = geopandas.GeoSeries.from_xy(LONS, [LAT] * 2, crs=4326).to_crs(crs)
    assert re.search(words, noted(lambda: Distances.from_points(towns))[1])


def test_doubtful_coordinates_are_told():
    degrees = Distances.from_points({"X": [9.40, 9.42, 9.5, 9.52], "Y": [60.0] * 4})
    assert "degrees" in noted(lambda: pace.k_center(degrees, 2))[1]
    failed = {"lon": [9.4, 9.5, 0], "lat": [60, 60, 0]}
    assert "point 2 is at 0,0" in noted(lambda: Distances.from_points(failed))[1]
    merged = {"id": [1], "visits_x": [3], "visits_y": [4]}
    assert "'visits_x'" in noted(lambda: Distances.from_points(merged))[1]


def test_a_unit_needs_distances():
    minutes = Distances.from_table({"site": ["A"], "client": ["x"], "minutes": [3]})
    with pytest.raises(InputError, match="kilometres, but the distances are units of time"):
        minutes.within("2km")
    plain = Distances([[1609.344]])
    near, told = noted(lambda: plain.within("1mi"))
    assert near[0] == {0} and "read as metres" in told
    for text in ("2 parsecs", "km", "-1m", "nan"):
        with pytest.raises(InputError, match="radius"):
            plain.within(text)


@pytest.mark.parametrize("seed", range(24))
def test_one_way_streets_in_every_convention(seed):
    """The marks are for one way, for the other way, and for both."""
    rng, truth = random.Random(seed), nx.MultiDiGraph()
    marks = [("yes", "-1", "no"), ("F", "T", "B"), ("FT", "TF", ""), None][seed % 4]
    lines = [f"u,v,cost,{'oneway' if marks else 'reverse_cost'}"]
    for tail in range(9):
        head, length, way = (tail + rng.randint(1, 3)) % 9, rng.randint(1, 9), tail % 3
        truth.add_weighted_edges_from([(tail, head, length)] * (way != 1))
        truth.add_weighted_edges_from([(head, tail, length)] * (way != 0))
        costs = f"{-1 if way == 1 else length},{-1 if way == 0 else length}"
        lines.append(f"{tail},{head},{f'{length},{marks[way]}' if marks else costs}")
    metric = measured("\n".join(lines), length="cost")
    for site, paths in nx.all_pairs_dijkstra_path_length(truth):
        assert metric.nearest([site])[1].tolist() == [paths.get(at, math.inf) for at in range(9)]


def test_a_direction_is_never_dropped_in_silence():
    text = b"u,v,length,oneway\n1,2,5,maybe\n2,3,5,no\n"
    with pytest.raises(InputError, match=r"'maybe'.*--undirected"):
        measured(text.decode(), length="length")
    assert not measured(text.decode(), length="length", directed=False).directed
    assert "'oneway' is ignored" in noted(lambda: parsed(text, "streets.csv"))[1]


def test_a_graph_as_osmnx_saves_it():
    graph = nx.MultiDiGraph([(1, 2, {"length": "5.5", "oneway": "no"})])
    graph.add_edge(2, 3, length="1", oneway="yes")
    distances, told = noted(lambda: Distances.from_graph(graph, clients=[1, 1, 3]))
    assert "both ways" in told and "1 is repeated" in told
    assert [one.distance for one in distances.nearest([2]).values()] == [5.5, 1]
    assert distances.nearest([3])[1].site is None


def test_a_last_row_of_totals_is_skipped():
    points, told = noted(lambda: measured("name,x,y,n\na,0,0,1\nb,3,4,2\nTotal,,,3\n,,,\n"))
    assert points.clients.names == ["a", "b"] and "skipped as a total" in told
    streets = measured("u,v,m\n1,2,5\n2,3,4\nTotal,,9\n", length="m")
    assert streets.clients.names == [1, 2, 3]


def test_a_header_of_two_rows():
    rows = "".join(f"{name},POINT ({x} 0),5\n" for x, name in enumerate("abc"))
    assert apart(measured(f"about,about,people\nname,geometry,number\n{rows}")) == 1
