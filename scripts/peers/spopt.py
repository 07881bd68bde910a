"""Peer: PySAL's spopt with HiGHS, for the three questions of facility location.

python scripts/peer_spopt.py --problem center --budget K < points.csv

It reads a CSV file with a header: points, or with --length edges. Nothing comes from the package.
"""

import argparse
import sys
from typing import Any

import numpy as np
import pandas
import pulp
from scipy.sparse import csgraph
from scipy.spatial.distance import cdist
from spopt.locate import LSCP, MCLP, PCenter

_EARTH_RADIUS = 6_371_008.8


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--problem", choices=["set-cover", "partial", "center"], required=True)
    parser.add_argument("--format", choices=["points"])
    parser.add_argument("--length", help="a column of an edge list")
    parser.add_argument("--radius", type=float)
    parser.add_argument("--budget", type=int)
    parser.add_argument("--demand-weights", help="a column of the points")
    options, table = parser.parse_args(), pandas.read_csv(sys.stdin)
    names, matrix = _paths(table, options.length) if options.length else _points(table)
    if options.problem == "center":
        model = PCenter.from_cost_matrix(matrix, options.budget)
    elif options.problem == "partial":
        worth = table[options.demand_weights] if options.demand_weights else [1] * len(names)
        model = MCLP.from_cost_matrix(matrix, np.array(worth), options.radius, options.budget)
    else:
        model = LSCP.from_cost_matrix(matrix, options.radius)
    model.solve(pulp.HiGHS(msg=False, threads=1, gapRel=0), results=False)
    chosen = [name for name, site in zip(names, model.fac_vars, strict=True) if site.value() > 0.5]
    print(len(chosen), *chosen, sep="\n")


def _points(table: Any) -> tuple[Any, Any]:
    if "lat" not in table:
        return table["id"], cdist(table[["x", "y"]], table[["x", "y"]])
    lat, lon = np.radians(table[["lat", "lon"]].to_numpy().T)
    space = np.column_stack((np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)))
    return table["id"], 2 * _EARTH_RADIUS * np.arcsin(cdist(space, space) / 2)


def _paths(table: Any, length: str) -> tuple[Any, Any]:
    names, ends = np.unique(table.iloc[:, :2].to_numpy().ravel(), return_inverse=True)
    lengths = np.full((len(names), len(names)), np.inf)
    np.minimum.at(lengths, (ends[::2], ends[1::2]), table[length])
    graph = csgraph.csgraph_from_dense(lengths, null_value=np.inf)
    return names, csgraph.shortest_path(graph, directed=False)
