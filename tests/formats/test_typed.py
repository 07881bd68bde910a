"""One table gives one instance, whatever holds it."""

import json
import random
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from pyarrow import feather
from support import noted

import pace
from pace.problems.catalog import PROBLEMS

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def random_table(rng):
    """A frame, the keywords that read it, and its problem."""
    size, first = rng.randint(4, 30), rng.choice([1, 10**11])
    pool = rng.choice([[*range(first, first + 9)], [f"a, {n} é" for n in range(9)]])

    def names():
        return [rng.choice(pool) for _ in range(size)]

    def numbers():
        return np.array([rng.randrange(60) / 10 for _ in range(size)], rng.choice("efd"))

    ids = rng.sample(range(first, first + 99), size)
    columns, keywords, problem = rng.choice(
        [
            ({"source": names(), "target": names()}, {}, "ds"),
            ({"site": names(), "client": names()}, {}, "set-cover"),
            ({"site": names(), "client": names(), "km": numbers()}, {"radius": 0.3}, "set-cover"),
            ({"id": ids, "x": numbers(), "y": numbers()}, {"radius": 1.3}, "set-cover"),
            ({"id": ids, "lat": numbers(), "lon": numbers()}, {"radius": "200km"}, "set-cover"),
            (
                {"u": names(), "v": names(), "m": numbers(), "oneway": numbers() < 3},
                {"length": "m", "radius": 3.3},
                "set-cover",
            ),
        ]
    )
    order = rng.sample([*columns, "mode"], len(columns) + 1)
    frame = pd.DataFrame(columns | {"mode": "car"})[order]
    return (
        frame.set_index("id") if "id" in frame and rng.random() < 0.5 else frame,
        keywords,
        problem,
    )


def instance(given, keywords, problem):
    source = pace.read(given, problem=problem, **keywords).posed(PROBLEMS[problem])[0]
    links = source.sets.lists() if hasattr(source, "sets") else [*source.tails, *source.heads]
    return list(source.labels), list(source.demand_labels), links


@pytest.mark.parametrize("seed", range(40))
def test_csv_parquet_arrow_and_frames_agree(seed, tmp_path):
    frame, keywords, problem = random_table(random.Random(seed))
    frame.to_csv(text := tmp_path / "table.csv", index=frame.index.name is not None)
    frame.to_parquet(parquet := tmp_path / "table.parquet")
    table = pa.Table.from_pandas(frame)
    with pa.ipc.new_stream(stream := tmp_path / "table.arrows", table.schema) as writer:
        writer.write_table(table, max_chunksize=3)
    expected = instance(text, keywords, problem)
    for given in (parquet, stream, frame, table):
        assert instance(given, keywords, problem) == expected
    if "radius" in keywords and "length" not in keywords:
        build = pace.Distances.from_table if "km" in frame else pace.Distances.from_points
        sites, clients, sets = expected
        pairs = {(sites[at], name) for name, row in zip(clients, sets, strict=True) for at in row}
        for given in (frame, table):
            near = build(given).within(keywords["radius"])
            assert {(site, client) for site in near for client in near[site]} == pairs


@pytest.mark.parametrize("name", [None, "id"])
def test_a_range_index_names_the_points(name, tmp_path):
    frame = pd.DataFrame({"x": [0, 9, 20], "y": 0}, pd.RangeIndex(5, 11, 2, name=name))
    frame.to_parquet(tmp_path / "points.parquet")
    frame.to_csv(tmp_path / "points.csv")
    sets = [pace.read(path, radius=1) for path in tmp_path.iterdir()]
    sets.append(pace.Distances.from_points(pa.Table.from_pandas(frame)).within(1))
    assert [pace.set_cover(one).vertices for one in sets] == [{5, 7, 9}] * 3


def test_ids_that_a_gap_has_made_floats(tmp_path):
    frame = pd.DataFrame({"u": [10**12 + 1, 10**12 + 2, 7], "v": [10**12 + 2, 7, None]})
    frame.to_parquet(tmp_path / "edges.parquet")
    frame.to_csv(tmp_path / "edges.csv", index=False)
    for path in tmp_path.iterdir():
        assert pace.dominating_set(pace.read(path)).vertices == {10**12 + 2}


@pytest.mark.filterwarnings("ignore::DeprecationWarning", "ignore::FutureWarning")
def test_the_first_version_of_feather(tmp_path):
    feather.write_feather(pa.table({"u": [1, 2], "v": [2, 3]}), tmp_path / "old", version=1)
    assert pace.dominating_set(pace.read(tmp_path / "old")).vertices == {2}


def test_lists_stay_lists_and_narrow_weights_their_decimals(tmp_path):
    sets = pl.DataFrame({"test": ["a", "a", "b"], "line": [[1, 2], [2, 3], [4, 5]]})
    sets.write_parquet(tmp_path / "sets.parquet")
    costs = pd.DataFrame({"test": ["a", "b"], "cost": np.array([0.1, 0.2], np.float16)})
    costs.to_parquet(tmp_path / "costs.parquet")
    given = pace.read(tmp_path / "sets.parquet", weights=tmp_path / "costs.parquet")
    assert pace.set_cover(given).value == Decimal("0.3")
    assert "5 to cover" in repr(given)
    assert pace.set_cover({"a": [1], "b": [2]}, weight=costs).value == 0.3


@pytest.mark.parametrize("layout", ["lines", "sequence", "multipoint", "collection"])
def test_geojson_in_its_other_layouts(layout, tmp_path):
    points = [{"type": "Point", "coordinates": [x, 60]} for x in (9.40, 9.42, 9.50)]
    features = [json.dumps({"type": "Feature", "geometry": point}) for point in points]
    (path := tmp_path / "points.json").write_text(
        {
            "lines": "\n".join(features),
            "sequence": "".join(f"\x1e{feature}\n" for feature in features),
            "multipoint": json.dumps(
                {"type": "MultiPoint", "coordinates": [one["coordinates"] for one in points]}
            ),
            "collection": json.dumps({"type": "GeometryCollection", "geometries": points}),
        }[layout]
    )
    assert pace.set_cover(pace.read(path, radius=1200)).value == 2


def test_a_negative_distance_in_a_frame_is_no_route():
    frame = pd.DataFrame({"site": ["A", "A"], "client": ["x", "y"], "km": [2, -1]})
    distances, told = noted(lambda: pace.Distances.from_table(frame))
    assert dict(distances.within("2000m")) == {"A": {"x"}} and "no route" in told


def test_a_tables_own_column_follows_its_rows(tmp_path):
    town = pd.DataFrame({"id": [2, 0, 1], "x": [0, 1, 9], "y": 0, "people": [10, 20, 25]})
    town.to_csv(tmp_path / "town.csv", index=False)
    for near in (
        pace.Distances.from_points(town).within(1),
        pace.read(tmp_path / "town.csv", radius=1),
    ):
        assert pace.max_coverage(near, 1, town["people"]).value == 30
        with pytest.raises(pace.InputError, match="ids or rows"):
            pace.max_coverage(near, 1, town["people"] * 2)


def test_a_client_without_a_weight_is_named(tmp_path):
    (tmp_path / "homes.csv").write_text("id,x,y\nAsh,0,0\nElm,3,4\nOak,9,9\n")
    (tmp_path / "people.csv").write_text("id,population\nAsh,100\nElm,200\n")
    near = pace.read(tmp_path / "homes.csv", radius=5, demand_weights=tmp_path / "people.csv")
    assert "'Oak' has no weight" in noted(lambda: pace.max_coverage(near, 1))[1]
