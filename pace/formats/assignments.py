"""Writes who serves whom: each client, its nearest chosen site, and their distance."""

import csv
import io
import json
from collections.abc import Hashable, Iterator, Sequence
from itertools import zip_longest
from pathlib import Path
from typing import Any

from pace.compiled.jit import Array
from pace.core.errors import InputError
from pace.core.metric import Metric
from pace.core.notes import note
from pace.formats.text.spreadsheet import inert

_COLUMNS = ("client", "site", "distance")


def check(path: Path, metric: Metric | None) -> None:
    """Before the solver starts."""
    if metric is None:
        raise InputError("--assignments needs distances: points, --length, or a table of them")
    if path.is_dir() or not path.parent.is_dir():
        raise InputError(f"{path}: {'this is a folder' if path.is_dir() else 'no such folder'}")
    if _is_geojson(path) and metric.clients.coordinates is None:
        raise InputError(f"{path}: GeoJSON needs points: for this input, name a .csv file")
    if _is_geojson(path) and not metric.geographic:
        note(f"{path} gets x and y as they are: tell the program that opens it their system")
    if path.suffix.lower() in (".xlsx", ".xls", ".parquet", ".shp", ".gpkg"):
        raise InputError(f"{path}: assignments are written as .csv or .geojson")


def write(path: Path, metric: Metric, clients: Sequence[Hashable], chosen: Array) -> None:
    """`clients` may have more at its end than the metric knows."""
    rows = _rows(metric, clients, chosen)
    text = _as_geojson(rows, metric) if _is_geojson(path) else _as_csv(rows, path)
    try:
        path.write_bytes(text.encode(errors="backslashreplace"))
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None


def _rows(metric: Metric, clients: Sequence[Hashable], chosen: Array) -> Iterator[tuple[Any, ...]]:
    serving, distances = (column.tolist() for column in metric.nearest(chosen))
    for client, site, distance in zip_longest(clients, serving, distances, fillvalue=-1):
        if site < 0:
            yield client, None, None
        else:
            yield client, metric.sites.names[site], metric.shown(distance)


def _as_csv(rows: Iterator[tuple[Any, ...]], path: Path) -> str:
    text = io.StringIO()
    delimiter = "\t" if path.suffix.lower() == ".tsv" else ","
    writer = csv.writer(text, delimiter=delimiter, lineterminator="\n")
    writer.writerow(_COLUMNS)
    writer.writerows(map(inert, row) for row in rows)
    return text.getvalue()


def _as_geojson(rows: Iterator[tuple[Any, ...]], metric: Metric) -> str:
    assert metric.clients.coordinates is not None
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": at},
            "properties": dict(zip(_COLUMNS, row, strict=True)),
        }
        for row, at in zip(rows, metric.clients.coordinates.tolist(), strict=True)
    ]
    lines = ",\n".join(json.dumps(feature, ensure_ascii=False) for feature in features)
    return f'{{"type": "FeatureCollection", "features": [\n{lines}\n]}}\n'


def _is_geojson(path: Path) -> bool:
    return path.suffix.lower() in (".geojson", ".json")
