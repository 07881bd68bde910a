"""Compares a tree's forecast after 5% of its run with the effort that it then takes.

python scripts/forecasts.py dense 300,60,0.3 400,40,0.1    # Watts-Strogatz: size, degree, rewiring
"""

import argparse

import networkx as nx
import numpy as np

from pace.compiled.csr import from_lists
from pace.core.bounds import Bounds
from pace.core.budget import Budget
from pace.core.instance import Instance, from_options
from pace.core.run import Run
from pace.strategy.schedule import start
from pace.strategy.state import PieceState

EARLY = 0.05
SWAP_SECONDS = 0.5  # to find the optimum first


def ratio(engine: str, piece: Instance) -> tuple[float, float]:
    """The effort, and the early forecast over what was then left. That is 0 if there was none."""
    state = PieceState(piece, Bounds(piece, np.arange(piece.candidates)), Run(engine=engine))
    Budget.of(SWAP_SECONDS).spend_on(start("swaps", state))
    spent, forecasts = 0.0, []
    for effort in start(engine, state):
        forecasts.append((spent := spent + effort, state.race.forecasts.get(engine, 0.0)))
    then, forecast = next(pair for pair in forecasts if pair[0] >= EARLY * spent)
    return spent, forecast / max(spent - then, 1e-9)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("engine", choices=["dense", "lagrange"])
    parser.add_argument("shapes", nargs="+")
    options = parser.parse_args()
    for seed, shape in enumerate(options.shapes):
        size, degree, rewiring = shape.split(",")
        graph = nx.watts_strogatz_graph(int(size), int(degree), float(rewiring), seed)
        sets = from_lists([sorted([vertex, *graph[vertex]]) for vertex in graph])
        effort, factor = ratio(options.engine, from_options(sets, len(graph)))
        print(f"{shape}: effort {effort:.1f} s, forecast {factor:.2f} of the rest", flush=True)


if __name__ == "__main__":
    main()
