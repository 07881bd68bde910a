"""Where should a town's ambulance stations go? Writes ambulances.png.

The town is made up. For a real one, take the streets and their travel times from OSMnx.
"""

import math
import random

import matplotlib.pyplot as plt
import networkx as nx
from matplotlib.ticker import PercentFormatter

import pace

RESPONSE = 240  # seconds of driving
STATIONS = 3  # that the town can pay for


def make_town() -> nx.Graph:
    """Corners with a place and their people, and streets with their seconds. A river parts it."""
    rng, town = random.Random(1), nx.grid_2d_graph(36, 24)
    for (column, row), corner in town.nodes.items():
        east, north = 0.2 * column + 0.1 * rng.random(), 0.2 * row + 0.1 * rng.random()
        corner["km"] = east + 0.3 * (column > 21), north
        corner["people"] = round(10 + 300 * rng.random() * 0.4 ** math.dist(corner["km"], (3, 2.6)))
    town.remove_edges_from(((21, row), (22, row)) for row in range(24) if row not in (4, 20))
    for (one, other), street in town.edges.items():
        is_main_road = any(a == b and a % 8 == 4 for a, b in zip(one, other, strict=True))
        km = math.dist(town.nodes[one]["km"], town.nodes[other]["km"])
        street["seconds"] = round(3600 * km / (50 if is_main_road else 25))
    return town


def draw(town: nx.Graph, stations: pace.Result, drives: dict, curve: list[pace.Result]) -> None:
    figure, (left, right) = plt.subplots(1, 2, figsize=(11, 4.2), width_ratios=(5, 3))
    places = dict(town.nodes(data="km"))
    nx.draw_networkx_edges(town, places, ax=left, edge_color="#dddddd")
    late = {corner for corner in town if drives[corner].distance > RESPONSE}
    for label, corners, colour, shape in (
        ("reached in time", [*{*town} - late], "#0072b2", "o"),
        ("not reached", [*late], "#222222", "X"),
    ):
        sizes = [8 + town.nodes[corner]["people"] / 4 for corner in corners]
        nx.draw_networkx_nodes(
            town, places, corners, sizes, colour, shape, ax=left, label=label, linewidths=0
        )
    nx.draw_networkx_nodes(
        town, places, [*stations.vertices], 170, "#d55e00", "^", ax=left, label="station"
    )
    left.set(title=f"{STATIONS} stations that reach the most people", aspect=1, frame_on=False)
    left.legend(loc="upper center", bbox_to_anchor=(0.5, 0.02), ncols=3, frameon=False)
    right.plot(range(1, len(curve) + 1), [one.coverage for one in curve], "o-", color="#0072b2")
    right.set(title="What each station brings", xlabel="stations", ylabel="people reached in time")
    right.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    right.grid(alpha=0.25)
    figure.savefig("ambulances.png", dpi=100, bbox_inches="tight")


town = make_town()
people = dict(town.nodes(data="people"))
plots = [(column, row) for column, row in town if column % 2 == row % 2 == 0]  # free to build on

distances = pace.Distances.from_graph(town, "seconds", sites=plots)
near = distances.within(RESPONSE)
fewest = pace.set_cover(near)
with_backup = pace.set_cover(near, times=2)
curve = pace.coverage_curve(near, range(1, fewest.value + 1), people)
fairest = pace.k_center(distances, STATIONS)

best = curve[STATIONS - 1]
print(f"{fewest.value} stations reach all {sum(people.values())} people within {RESPONSE} s")
print(f"{with_backup.value} give everyone a backup station too")
print(f"{STATIONS} stations reach at most {best.coverage:.1%} of them")
print(f"{STATIONS} stations can keep every drive within {fairest.value} s")
print("all proven:", all(result.optimal for result in (fewest, with_backup, fairest, *curve)))
draw(town, best, distances.nearest(best), curve)
