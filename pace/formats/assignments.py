"""Writes who serves whom: each client, its nearest chosen sites, and their distance."""

import csv
import heapq
import io
import json
from collections.abc import Hashable, Iterator, Sequence
from itertools import zip_longest
from operator import itemgetter
from pathlib import Path
from typing import Any

import numpy as np

from pace.compiled.jit import Array
from pace.core.errors import InputError
from pace.core.metric import Metric, Pairs
from pace.core.notes import note
from pace.formats.text.spreadsheet import inert

_COLUMNS = ("client", "site", "distance")


def check(path: Path, metric: Metric | None) -> None:
    """Refuse an unusable path or format before the solver starts."""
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


def write(
    path: Path, metric: Metric, clients: Sequence[Hashable], chosen: Array, backups: Pairs
) -> None:
    """`clients` may have more at its end than the metric knows."""
    served = list(_served(metric, len(clients), chosen, backups))
    rows = (
        (clients[client], metric.sites.names[site], metric.shown(distance))
        if site >= 0
        else (clients[client], None, None)
        for client, site, distance in served
    )
    if _is_geojson(path):
        assert metric.clients.coordinates is not None
        text = _as_geojson(rows, metric.clients.coordinates[[client for client, _, _ in served]])
    else:
        text = _as_csv(rows, path)
    try:
        path.write_bytes(text.encode(errors="backslashreplace"))
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None


def backups_of(metric: Metric, chosen: Array, needs: Array, radius: float) -> Pairs:
    """For each client that needs several sites, the further ones by their distance."""
    wanting = np.flatnonzero(needs[: len(metric.clients.names)] > 1)
    if not (len(wanting) and len(chosen)):
        return Pairs.joined([])
    pairs = Pairs.joined(list(metric.pairs(radius, wanting, chosen)))
    pairs = pairs.where(pairs.sites != metric.nearest(chosen)[0][pairs.clients])
    pairs = pairs.where(np.lexsort((pairs.sites, pairs.lengths, pairs.clients)))
    ranks = np.arange(len(pairs.clients)) - np.searchsorted(pairs.clients, pairs.clients)
    return pairs.where(ranks < needs[pairs.clients] - 1)


def _served(metric: Metric, clients: int, chosen: Array, backups: Pairs) -> Iterator[Any]:
    """A client, a site or -1, and their distance, by client."""
    serving, distances = (column.tolist() for column in metric.nearest(chosen))
    nearest = zip_longest(range(clients), serving, distances, fillvalue=-1)
    further = zip(*(column.tolist() for column in backups), strict=True)
    return heapq.merge(nearest, further, key=itemgetter(0))


def _as_csv(rows: Iterator[tuple[Any, ...]], path: Path) -> str:
    text = io.StringIO()
    delimiter = "\t" if path.suffix.lower() == ".tsv" else ","
    writer = csv.writer(text, delimiter=delimiter, lineterminator="\n")
    writer.writerow(_COLUMNS)
    writer.writerows(map(inert, row) for row in rows)
    return text.getvalue()


def _as_geojson(rows: Iterator[tuple[Any, ...]], coordinates: Array) -> str:
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": at},
            "properties": dict(zip(_COLUMNS, row, strict=True)),
        }
        for row, at in zip(rows, coordinates.tolist(), strict=True)
    ]
    lines = ",\n".join(json.dumps(feature, ensure_ascii=False) for feature in features)
    return f'{{"type": "FeatureCollection", "features": [\n{lines}\n]}}\n'


def _is_geojson(path: Path) -> bool:
    return path.suffix.lower() in (".geojson", ".json")
