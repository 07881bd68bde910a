"""`Distances` of each kind against a full matrix that is computed from the definition."""

import math
import random
import warnings
from collections import namedtuple
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
import scipy.sparse

import pace
from pace import Distances, InputError
from pace.distances import nearby, points, reach, streets

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def agrees(distances, matrix, rng, tolerance=0.0):
    """`matrix[client][site]`. Exactly at a distance, and between two."""
    matrix = np.array(matrix, float)
    radii = np.unique(np.append(matrix[matrix < np.inf], 0))
    for radius in rng.choices(radii.tolist(), k=4):
        radius *= 1 + tolerance
        expected = {
            site: set(np.flatnonzero(column <= radius)) for site, column in enumerate(matrix.T)
        }
        assert dict(distances.within(radius)) == expected
    for count in {0, 1, rng.randint(0, matrix.shape[1]), matrix.shape[1]}:
        sites = rng.sample(range(matrix.shape[1]), count)
        for client, (site, distance) in distances.nearest(set(sites)).items():
            assert distance == pytest.approx(
                min(matrix[client, sites], default=math.inf), tolerance, 0
            )
            assert site is None if distance == math.inf else site in sites
            assert site is None or matrix[client, site] == pytest.approx(distance, tolerance, 0)


@pytest.mark.parametrize("seed", range(30))
def test_points_with_ties_and_duplicates(seed, monkeypatch):
    rng = random.Random(seed)
    monkeypatch.setattr(points, "_BATCH", rng.choice([5, 10**6]))
    monkeypatch.setattr(nearby, "FEW_SITES", rng.choice([0, 48]))
    scale = rng.choice([1, 10, 100])
    clients, sites = (
        [(rng.randint(-4, 4), rng.randint(0, 6)) for _ in range(rng.randint(1, 30))] for _ in "cs"
    )
    own = [
        [(Fraction(x, scale) + 700, Fraction(y, scale)) for x, y in side]
        for side in (clients, sites)
    ]
    matrix = [
        [math.sqrt((x - u) ** 2 + (y - v) ** 2) / scale for u, v in sites] for x, y in clients
    ]
    floats = [np.array(side, float) for side in own]
    agrees(Distances.from_points(*floats), matrix, rng, tolerance=1e-15)


def test_a_decimal_distance_equal_to_the_radius_counts():
    distances = Distances.from_points([(0.1, 0), (0.4, 0), (0.7, 0.4)])
    assert distances.within(0.3)[0] == {0, 1}
    assert distances.within(Decimal("0.5"))[1] == {0, 1, 2}
    assert distances.within(math.nextafter(0.3, 0))[0] == {0}
    narrow = Distances(np.array([[0.1, 0.3]], np.float32))
    assert dict(narrow.within(0.1)) == {0: {0}, 1: set()}


@pytest.mark.parametrize("seed", range(10))
def test_great_circles_over_the_whole_earth(seed):
    rng = random.Random(seed)
    places = [(rng.uniform(-90, 90), rng.uniform(-180, 180)) for _ in range(25)]
    places += [(90, 0), (90, 50), (0, 179.9), (0, -179.9), (0, 0.1)]

    def angle(one, other):
        (a, b), (c, d) = np.radians([one, other])
        u, v = (
            np.array([math.cos(x) * math.cos(y), math.cos(x) * math.sin(y), math.sin(x)])
            for x, y in ((a, b), (c, d))
        )
        return math.atan2(np.linalg.norm(np.cross(u, v)), u @ v)

    found = Distances.from_points(pd.DataFrame(places, columns=["Latitude", "lng"]))
    matrix = np.array([[6_371_008.8 * angle(one, other) for other in places] for one in places])
    for site in range(len(places)):
        own = [distance for _, distance in found.nearest([site]).values()]
        assert own == pytest.approx(matrix[:, site], abs=1e-5)
        assert found.within(own[7])[site] == {at for at, one in enumerate(own) if one <= own[7]}


def test_names_decide_which_is_the_latitude():
    lat, lon = [0.0, 0.0, 60.0, 60.0], [0.0, 1.0, 0.0, 1.0]
    Place = namedtuple("Place", "lat lon")
    for given in (
        pd.DataFrame({"lat": lat, "lon": lon}),
        pl.DataFrame({"stop_lon": lon, "stop_lat": lat}),
        {"longitude": lon, "latitude": lat},
        list(map(Place, lat, lon)),
        pd.DataFrame({"lat": lat, "lon": lon}).to_dict(),
        [row for _, row in pd.DataFrame({"lat": lat, "lon": lon}).iterrows()],
        [{"lon": x, "lat": y} for x, y in zip(lon, lat, strict=True)],
    ):
        served = Distances.from_points(given).nearest([0, 2])
        assert [round(served[at].distance) for at in (1, 3)] == [111_195, 55_597]
    assert Distances.from_points(list(zip(lat, lon, strict=True))).nearest([2])[3].distance == 1


def test_degrees_are_never_guessed_but_doubted():
    distances = Distances.from_points([(40.71, -73.98), (40.75, -73.99)])
    with pytest.warns(UserWarning, match="call the columns lat and lon"):
        assert distances.within(400)[0] == {0, 1}


def test_a_table_names_its_points_and_lends_its_columns():
    table = pd.DataFrame(
        {"id": [7, 8, 9], "x": [0, 5, 9], "y": 0, "people": [1, 2, 40], "rent": [1, 1, 5]}
    )
    sets = Distances.from_points(table).within(1)
    for people in ("people", table["people"], [1, 2, 40], table.set_index("id")["people"]):
        assert pace.max_coverage(sets, 1, people).vertices == {9}
    assert pace.max_coverage(sets, 4, "people", weight="rent").vertices == {7, 8}
    assert set(Distances.from_points(table.set_axis([*"abc"])).within(0)) == {*"abc"}
    assert set(Distances.from_points({"a": (0, 0), "b": (1, 1)}).within(0)) == {*"ab"}


def test_ids_stay_the_names_of_a_filtered_table():
    table = pd.DataFrame({"id": [1, 2, 3], "x": [0, 10, 20], "y": 0})
    with pytest.warns(UserWarning, match="go by the column 'id'"):
        assert set(Distances.from_points(table[1:]).within(0)) == {2, 3}


@pytest.mark.parametrize("header", ["tract", "GEOID", "Unnamed: 0", "id"])
def test_a_column_of_ids_is_no_site(header):
    with pytest.warns(UserWarning, match="names of the clients"):
        distances = Distances(
            pd.DataFrame({header: [1, 2, 3], "A": [10, 90, 90], "B": [90, 10, 20]})
        )
    assert pace.k_center(distances, 2).value == 20


def test_geopandas():
    geopandas = pytest.importorskip("geopandas")
    shapes = geopandas.points_from_xy([0, 1], [60, 60], crs=4326)
    towns = geopandas.GeoDataFrame({"people": [1, 5]}, [*"ab"], geometry=shapes, crs=4326)
    for given in (towns, towns.geometry):
        assert round(Distances.from_points(given).nearest(["a"])["b"].distance) == 55_597
    assert round(Distances.from_points(shapes).nearest([0])[1].distance) == 55_597
    projected = towns.to_crs(32631)
    assert Distances.from_points(projected).nearest(["a"])["b"].distance == pytest.approx(
        55_800, 1e-3
    )
    assert pace.max_coverage(Distances.from_points(towns).within(9), 1, "people").vertices == {"b"}
    for clients, sites in ((towns, projected), (projected, towns)):
        apart = Distances.from_points(clients, sites).nearest(["a"])
        assert apart["a"].distance < 1e-3 and apart["b"].distance == pytest.approx(55_700, 3e-3)
    with pytest.raises(InputError, match="not a Polygon"):
        Distances.from_points(projected.buffer(5))


@pytest.mark.parametrize("seed", range(30))
def test_streets_with_one_way_and_parallel_edges(seed, monkeypatch):
    rng = random.Random(seed)
    if seed % 2:
        monkeypatch.setattr(streets, "_CELLS", 8)
        monkeypatch.setattr(streets, "_NEIGHBOURS", 3)
    size, scale = rng.randint(1, 14), rng.choice([1, 10, 7])
    graph = nx.empty_graph(size, rng.choice([nx.MultiDiGraph, nx.MultiGraph, nx.Graph]))
    for _ in range(2 * size):
        steps = rng.choice([0, 1, 2, 3, 5, math.inf])
        graph.add_edge(rng.randrange(size), rng.randrange(size), steps=steps, length=steps / scale)
    paths = dict(nx.all_pairs_dijkstra_path_length(graph, weight="steps"))
    matrix = [[paths[site].get(client, math.inf) / scale for site in graph] for client in graph]
    agrees(Distances.from_graph(graph), matrix, rng, tolerance=1e-12 * (scale == 7))


def test_a_path_has_one_length_from_either_end():
    rng, graph = random.Random(1), nx.path_graph(60)
    nx.set_edge_attributes(graph, {edge: rng.random() for edge in graph.edges}, "length")
    distances = Distances.from_graph(graph, clients=[0, 59], sites=[59, 0])
    whole = distances.nearest([0])[59].distance
    assert whole == distances.nearest([59])[0].distance
    assert distances.within(whole)[0] == {0, 59} != distances.within(math.nextafter(whole, 0))[0]


@pytest.mark.parametrize("seed", range(10))
def test_matrices_and_long_tables(seed):
    rng = random.Random(seed)
    matrix = [[rng.choice([0, 1, 2.5, 4, math.inf]) for _ in range(4)] for _ in range(6)]
    rows = [
        (client, site, one) for client, row in enumerate(matrix) for site, one in enumerate(row)
    ]
    rows += [(client, site, one + 1) for client, site, one in rows[::3]]
    table = pd.DataFrame(rows, columns=["client", "site", "minutes"])
    for distances in (
        Distances(matrix),
        Distances(pd.DataFrame(matrix)),
        Distances.from_table(rows),
        Distances.from_table(table[["minutes", "site", "client"]]),
        Distances.from_table(pl.from_pandas(table.set_axis([*"abc"], axis=1)), "a", "b", "c"),
    ):
        agrees(distances, matrix, rng)


def test_a_matrix_keeps_its_labels_and_its_unreached_clients():
    given = pd.DataFrame([[1, 9], [9, 9]], ["Ada", "Bo"], ["north", "south"])
    distances = Distances(given)
    given.iloc[1, 0] = 0
    result = pace.max_coverage(distances.within(1), 1)
    assert (result.vertices, result.coverage) == ({"north"}, 0.5)
    assert distances.nearest(result) == {"Ada": ("north", 1), "Bo": ("north", 9)}
    with pytest.raises(pace.Infeasible, match="'Bo'"):
        pace.set_cover(distances.within(1))


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: Distances([[1, math.nan]]), "no route"),
        (lambda: Distances(scipy.sparse.csr_array([[1, 0]])), "does not store"),
        (lambda: Distances.from_table({"a": [1], "b": [2], "c": [3]}), "client='a', site='b'"),
        (lambda: Distances.from_points(pd.DataFrame({"a": [1], "b": [2]})), "read as x and y"),
    ],
)
def test_a_guess_is_told(call, words):
    with pytest.warns(UserWarning, match=words):
        call()


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: Distances([[1, -1]]), "from 1 to 0 is negative"),
        (lambda: Distances([[1, 2], [3]]), "rows of one length"),
        (lambda: Distances([["1"]]), "plain numbers"),
        (lambda: Distances([[True]]), "plain numbers"),
        (lambda: Distances([1, 2]), "a row for each client"),
        (lambda: Distances(pd.DataFrame({"x": [1], "y": [2]})), "from_points"),
        (lambda: Distances.from_points([(0, math.nan)]), "point 0: a coordinate is missing"),
        (lambda: Distances.from_points([(0, None)]), "a coordinate is missing"),
        (lambda: Distances.from_points([(0, 1, 2)]), "two coordinates"),
        (lambda: Distances.from_points({"lat": [120], "lon": [30]}), "beyond 90: is it swapped"),
        (lambda: Distances.from_points(pd.DataFrame({"lat": [1], "b": [3]})), "one longitude"),
        (
            lambda: Distances.from_points({"lat": [1], "lon": [3]}, [(1, 3)]),
            "the sites have x and y",
        ),
        (lambda: Distances.from_points({"id": [1, 1], "x": [0, 1], "y": [0, 1]}), "occurs twice"),
        (lambda: Distances.from_table({"a": [1], "b": [1], "c": [1], "d": [1]}), "say which"),
        (lambda: Distances.from_table([(None, 1, 1)]), "lacks its client"),
        (lambda: Distances.from_graph(nx.path_graph(2)), "has no 'length'"),
        (lambda: Distances.from_graph(nx.Graph([(0, 1, {"length": -1})])), "negative"),
        (lambda: Distances([[1]]).within(-1), "at least 0"),
        (lambda: Distances([[1]]).nearest([5]), "5"),
        (lambda: pace.set_cover(Distances([[1]])), r"\.within\(radius\)"),
        (lambda: pace.k_center([[1]], 1), r"pace\.Distances\(matrix\)"),
    ],
)
def test_bad_input_is_named(call, words):
    with pytest.raises(InputError, match=words), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        call()


def test_too_many_pairs_are_refused_before_they_are_listed(monkeypatch):
    distances = Distances.from_points(np.random.default_rng(0).random((40_000, 2)))
    monkeypatch.setattr(points.Points, "pairs", None)
    with pytest.raises(InputError, match="over 500 million pairs"):
        distances.within(0.6)


def test_pairs_are_counted_where_a_sample_leaves_a_doubt(monkeypatch):
    monkeypatch.setattr(reach, "MAX_PAIRS", 99)
    with pytest.raises(InputError, match="too large"):
        Distances(np.zeros((10, 10))).within(0)


@pytest.mark.parametrize("seed", range(8))
def test_a_dropped_site_is_dominated_by_one_that_stays(seed):
    rng = np.random.default_rng(seed)
    places = rng.integers(0, 60, (3000, 2)) if seed % 2 else rng.random((3000, 2)) * 60
    metric = Distances.from_points(places)._metric
    clients, sites = rng.choice(3000, [20, 150][seed // 4], replace=False), np.arange(0, 3000, 2)
    kept = metric.undominated(25, clients, sites)
    reached = np.linalg.norm(places[:, None] - places[clients], axis=2) <= 25
    assert set(kept) < set(sites)
    assert all((reached[site] <= reached[kept]).all(axis=1).any() for site in sites)


@pytest.mark.parametrize("stray", [100 / 3, 33.123456789012, 1e12, 1e-30])
def test_an_unrelated_point_or_road_loses_no_tie(stray):
    rng = random.Random(0)
    for _ in range(40):
        x, y, step = (Decimal(rng.randrange(1, 10**size)) / 100 for size in (9, 4, 2))
        pair = [(float(x), float(y)), (float(x + 3 * step), float(y + 4 * step))]
        distances = Distances.from_points([*pair, (-stray, -9)])
        assert distances.within(float(5 * step))[0] == {0, 1}
        assert distances.within(math.nextafter(float(5 * step), 0))[0] == {0}
        roads = nx.Graph()
        roads.add_weighted_edges_from([(0, 1, float(step)), (1, 2, float(y)), (3, 4, stray)])
        streets = Distances.from_graph(roads, "weight") if stray < 1e9 else None
        assert not streets or streets.within(float(step + y))[0] == {0, 1, 2}


def test_sites_at_one_address_are_compared_once(monkeypatch):
    metric = Distances.from_points(np.repeat([[0.0, 0.0], [1.0, 2.0]], 50, axis=0))._metric
    sizes, between = [], metric._between
    monkeypatch.setattr(metric, "_between", lambda a, b: sizes.append(len(b)) or between(a, b))
    assert metric.nearest(np.arange(1, 100))[0].tolist() == [1] * 50 + [50] * 50
    assert max(sizes) == 100
