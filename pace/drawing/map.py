"""Draws points as a map: the chosen sites with their circles, and the clients by population."""

import math
from collections.abc import Hashable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from pace.compiled.jit import Array
from pace.core.metric import Metric
from pace.distances.points import EARTH_RADIUS
from pace.drawing.style import CHOSEN, EDGE, MISSED, OTHER, save

_MOST_NAMES, _MOST_SITES = 30, 12  # with more clients, only so few chosen sites get their names
_MOST_SHAPES = 20_000  # in an SVG; more clients become an image within it
_WASH: dict[str, Any] = {"facecolor": (CHOSEN, 0.08), "edgecolor": (CHOSEN, 0.7), "linewidth": 0.7}
_TURN = np.linspace(0, 2 * math.pi, 121)


def draw_map(
    metric: Metric,
    chosen: Array,
    reached: Array,
    radius: float,
    population: Array | None,
    title: str,
    path: Path,
) -> None:
    """`chosen` is a mask of the sites, and `reached` one of the clients."""
    assert metric.clients.coordinates is not None and metric.sites.coordinates is not None
    clients, sites = metric.clients.coordinates, metric.sites.coordinates
    if metric.geographic:
        clients, sites = _beside_each_other(clients, sites)
    figure = Figure((9, 9))
    axes = figure.add_subplot()
    axes.set_title(title, parse_math=False)
    _set_scale(axes, np.vstack((clients, sites)), metric.geographic)

    rings = [_circle(site, radius, metric.geographic) for site in sites[chosen]]
    axes.add_collection(PolyCollection(rings, **_WASH))
    within = f"within {radius:,.6g}{' m' * metric.geographic}"
    legend = [_key("chosen site", CHOSEN, "^", 9), Patch(label=within, **_WASH)]
    has_own_sites = metric.sites is not metric.clients
    if has_own_sites and not chosen.all():
        _scatter(axes, sites[~chosen], 25, EDGE, "^")
        legend.append(_key("other site", EDGE, "^", 6))
    legend += _draw_clients(axes, clients, reached, population)
    area = np.clip(2500 / (1 + chosen.sum()), 25, 110)
    _scatter(axes, sites[chosen], area, CHOSEN, "^", edgecolors="white", linewidths=0.6)

    few_clients = len(clients) <= _MOST_NAMES
    if few_clients:
        _name(axes, metric.clients.names, clients)
    if chosen.sum() <= _MOST_SITES and (has_own_sites or not few_clients):
        _name(
            axes, [metric.sites.names[at] for at in np.flatnonzero(chosen).tolist()], sites[chosen]
        )
    axes.legend(handles=legend, loc="upper left", bbox_to_anchor=(1.02, 1), frameon=False)
    axes.autoscale_view()
    save(figure, path)


def _draw_clients(
    axes: Axes, clients: Array, reached: Array, population: Array | None
) -> list[Line2D]:
    """A dot's area is in proportion to its population. Returns the entries of the legend."""
    area = float(np.clip(25_000 / max(len(clients), 1), 0.1, 70))
    areas, legend = np.full(len(clients), area), []
    if population is not None and population.any():
        per_head = min(area / population.mean(), 400 / population.max())
        areas = np.maximum(per_head * population, area / 15)
        step = 10 ** math.floor(math.log10(population.max()))
        for amount in (step, step / 10):
            label = f"population {amount:,.12g}"
            legend.append(_key(label, EDGE, "o", math.sqrt(per_head * amount)))
    for name, mask, colour, marker in (
        ("not reached", ~reached, MISSED, "X"),
        ("reached", reached, OTHER, "o"),
    ):
        if mask.any():
            _scatter(axes, clients[mask], areas[mask], colour, marker, alpha=0.75, linewidths=0)
            legend.insert(0, _key(f"{name} ({mask.sum():,})", colour, marker, 7))
    return legend


def _scatter(axes: Axes, points: Array, area: Any, colour: str, marker: Any, **style: Any) -> None:
    is_large = len(points) > _MOST_SHAPES
    axes.scatter(
        points[:, 0], points[:, 1], area, colour, marker=marker, rasterized=is_large, **style
    )


def _name(axes: Axes, names: Sequence[Hashable], points: Array) -> None:
    for name, (x, y) in zip(names, points, strict=True):
        text = str(name)[:30]
        axes.annotate(text, (x, y), (8, 8), textcoords="offset points", size=8, parse_math=False)


def _key(label: str, colour: str, marker: Any, size: float) -> Line2D:
    return Line2D([], [], linestyle="", color=colour, marker=marker, markersize=size, label=label)


def _set_scale(axes: Axes, points: Array, geographic: bool) -> None:
    """True proportions: a degree of longitude shrinks with the cosine of the latitude."""
    middle = (points[:, 1].min() + points[:, 1].max()) / 2 if len(points) else 0.0
    axes.set_aspect(1 / max(math.cos(math.radians(middle)), 0.02) if geographic else 1)
    axes.set(xlabel="longitude" if geographic else "x", ylabel="latitude" if geographic else "y")
    axes.ticklabel_format(style="plain", useOffset=False)
    axes.locator_params(axis="x", nbins=5)


def _beside_each_other(clients: Array, sites: Array) -> tuple[Array, Array]:
    """The points, with longitudes that do not jump in the middle of the map."""
    around = np.unique(np.append(clients[:, 0], sites[:, 0]) % 360)
    west = around[np.diff(around, prepend=around[-1] - 360).argmax()]

    def moved(points: Array) -> Array:
        east = points[:, 0] % 360
        return np.column_stack((east + 360 * (east < west) - 360 * (west >= 180), points[:, 1]))

    return moved(clients), moved(sites)


def _circle(centre: Array, radius: float, geographic: bool) -> Array:
    if not geographic:
        return centre + radius * np.column_stack((np.cos(_TURN), np.sin(_TURN)))
    angle, latitude = min(radius / EARTH_RADIUS, math.pi), math.radians(centre[1])
    sine = math.sin(latitude) * math.cos(angle) + math.cos(latitude) * math.sin(angle) * np.cos(
        _TURN
    )
    east = np.arctan2(
        np.sin(_TURN) * math.sin(angle) * math.cos(latitude),
        math.cos(angle) - math.sin(latitude) * sine,
    )
    return np.column_stack(
        (centre[0] + np.degrees(east), np.degrees(np.arcsin(np.clip(sine, -1, 1))))
    )
